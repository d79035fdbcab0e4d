#' Permutation tests of a least absolute deviations fit
#'
#' `anova(reduced, full)` tests whether the further terms of `full` lower the
#' objective by more than chance would; `anova(fit)` compares a fit with the
#' intercept alone. The statistic is the proportional drop, 1 less the ratio of
#' the two objectives. The reduced model's residuals are permuted, and both
#' models are fitted again each time.
#'
#' `agreement(fit)` measures the chance-corrected agreement \eqn{R} between the
#' observed and the fitted values, as in section 4.2 of Berry, Mielke and
#' Johnston (2016). Fitted values agree with the data even when the predictors
#' are useless, so for the p-value the response is permuted and the model is
#' fitted again each time.
#'
#' Both tests are exact for a comparison with the intercept alone. So is
#' `anova()` when the reduced model is just one set of blocks, for it then
#' permutes within them (unless the fit is weighted, or `strata` or the
#' permutations are given). Otherwise it is approximate, and can be liberal when
#' the reduced model has many coefficients for its rows: in simulations of
#' small designed experiments it rejected 3.2% to 8.8% of true null hypotheses at
#' the 5% level. For factor terms, [mrpp_lm()] holds its level better.
#'
#' In a weighted fit, the residuals times their weights are taken
#' to be exchangeable; rows with no weight are left out, and \eqn{R} counts the
#' others equally.
#'
#' @param object,x A fit from [lad()].
#' @param other A fit from [lad()] to the same rows. One of the two models must
#'   contain the other.
#' @param method String: `"auto"` or `"resample"`.
#' @param strata Vector or factor, looked up in the fit's data. Rows are
#'   permuted only within its levels.
#' @param distance String: `"euclidean"`, `"manhattan"`, `"maximum"` or
#'   `"minkowski"`.
#' @inheritParams mrpp
#' @return A test result, with the fields in [mrpp-results]. `null` holds values
#'   of `statistic`, and large ones are extreme. `anova()` adds `objective` and
#'   `rank`, each for the reduced and the full model.
#' @inherit lad references
#' @examples
#' set.seed(1)
#' full <- lad(stack.loss ~ Air.Flow + Water.Temp + Acid.Conc., data = stackloss)
#' anova(full)
#' anova(update(full, . ~ . - Acid.Conc.), full)
#' agreement(full)
#' @export
anova.mrpp_lad <- function(object, other = NULL, ..., method = "auto",
                           permutations = NULL, strata = NULL,
                           parallel = getOption("mrpp.threads", 2),
                           keep = "auto", progress = interactive()) {
  if (any(vapply(list(...), inherits, NA, "mrpp_lad"))) {
    fail("anova() compares two fits at a time.")
  }
  reject_dots(...)
  control <- test_control(method, permutations, parallel, keep, progress)
  models <- nested_models(object, other)
  call <- generic_call(match.call(), "anova")
  if (isTRUE(object$rank > other$rank)) call[c("object", "other")] <- list(call$other, call$object)
  full <- models$full
  reduced <- models$reduced
  input <- with_blocks(
    fit_input(models$fit, environment()),
    if (length(unique(full$weights)) < 2) reduced$x, reduced$span,
    matrix_columns(full$x), control
  )
  control <- follow_rows(control, input)

  solved <- solve_lad(reduced$span, full$y, full$weights)
  spec <- refit_spec("objective", solved, reduced$span, weights = full$weights)
  spec$wider <- solver_model(full$span, full$weights, spec$model$noise)
  spec$each <- spec$each + refit_steps(spec$wider, spec$responses, "lad")
  objective <- c(
    reduced = lad_objective(solved$residuals, full$weights),
    full = models$fit$objective
  )
  fields <- run_test(refit_problem(spec, input$strata, control), control)
  fixed <- is_model_fixed(full, reduced$span, control, input$strata)
  new_test(
    if (fixed) withhold(fields) else fields,
    "Permutation test of nested least absolute deviations fits",
    test_data(input, kept = list(response = full$y, strata = input$strata), nobs = spec$n),
    "mrpp_lad_anova",
    objective = objective, rank = c(reduced = reduced$span$rank, full = full$span$rank),
    statistic = c(
      "proportional drop" = proportional_drop(objective[[1]], objective[[2]])
    ),
    estimate = NULL, call = call,
    details = c(
      Reduced = detail(reduced$label, "reduced model: %s"),
      Full = detail(full$label, "full model: %s"), describe_rows(input, control),
      describe_refitting("both models, to each permutation of the reduced residuals"),
      describe_fixed("what is tested"[fixed], control)
    )
  )
}

#' @export
result_table.mrpp_lad_anova <- function(x) { # nolint: object_name_linter.
  data.frame(Model = c("Reduced", "Full"), Rank = x$rank, Objective = x$objective)
}

#' @rdname anova.mrpp_lad
#' @export
agreement.mrpp_lad <- function(x, ..., # nolint: object_name_linter.
                               distance = "euclidean", v = 1, p = 2,
                               commensurate = "none", method = "auto",
                               permutations = NULL, strata = NULL,
                               parallel = getOption("mrpp.threads", 2),
                               keep = "auto", progress = interactive()) {
  reject_dots(...)
  control <- test_control(method, permutations, parallel, keep, progress)
  options <- distance_options(distance, v, if (!missing(p)) p, commensurate)
  if (!is_measured_in_c(options)) {
    wanted <- quoted(c("euclidean", "manhattan", "maximum", "minkowski"), last = "or")
    stop_argument("distance", wanted, distance)
  }
  full <- tested_rows(x)
  if (nrow(full$y) < 2) fail("Agreement needs a fit to at least two rows.")
  input <- with_blocks(fit_input(x, environment()), NULL, NULL, matrix_columns(full$x), control)
  control <- follow_rows(control, input)
  observed <- weighted_rows(frame_response(x$model, offset = NULL), x$weights)
  pairs <- list(
    response = unname(rbind(observed, observed - full$residuals)),
    group = gl(nrow(observed), 1, 2 * nrow(observed)),
    block = gl(2, nrow(observed), labels = c("observed", "fitted"))
  )
  problem <- blocks_problem(
    pairs$response, pairs$group, pairs$block, options,
    test_control(permutations = 0, parallel = control$threads), "none"
  )

  solved <- solve_lad(null_model(full)$span, full$y, full$weights)
  spec <- refit_spec("agreement", solved, full$span, weights = full$weights)
  spec$base <- (observed - full$y) / spec$unit
  spec <- with_measure(spec, options, 2 * spec$n)
  fields <- run_test(refit_problem(spec, input$strata, control, options$v), control)
  fields[c("delta", "expected")] <- problem[c("delta", "expected")]
  if (fields$expected > 0) fields$R <- 1 - fields$delta / fields$expected
  fixed <- is_model_fixed(full, null_model(full)$span, control, input$strata)
  new_test(
    if (fixed) withhold(fields) else fields,
    "Chance-corrected agreement of observed and fitted values",
    test_data(input, "blocks", c(pairs, list(strata = input$strata)), spec$n, c("object", "rater")),
    "mrpp_lad_agreement",
    statistic = "R", effect = "R", call = generic_call(match.call(), "agreement"),
    details = c(
      Model = detail(full$label, "model: %s"), describe_distance(options, observed),
      describe_rows(input, control),
      describe_refitting("the model, to each permutation of the response; R is compared"),
      describe_fixed("the model"[fixed], control)
    )
  )
}

# lad_rows() of a fit that is to be tested, with its formula as `label`.
tested_rows <- function(fit) {
  if (!fit$converged) fail("The fit did not converge, so it cannot be tested.")
  if (fit$df.residual == 0) {
    fail("The model fits every row exactly, so it cannot be tested.")
  }
  c(lad_rows(fit), label = deparse1(stats::formula(fit)))
}

# Whether the permutations leave alone all the columns of `full`, from tested_rows(),
# that are not in the column_basis() `span` of the reduced model.
is_model_fixed <- function(full, span, control, strata) {
  if (control$method == "none" || (is.null(strata) && is.null(control$design))) {
    return(FALSE)
  }
  left <- full$x - span$basis %*% crossprod(span$basis, full$x)
  further <- colSums(left^2) > 1e-14 * colSums(full$x^2)
  any(further) && !can_move(matrix_columns(full$x[, further, drop = FALSE]), control, strata)
}

# The model without the predictors of `full`, which is from tested_rows().
null_model <- function(full) {
  span <- null_span(full$span)
  if (span$rank == full$span$rank) fail("The fit has no predictors to test.")
  list(span = span, label = if (span$rank) "the intercept alone" else "no terms")
}

# list(reduced, full, fit) for one fit or two; `fit` is the full one.
nested_models <- function(first, second) {
  if (is.null(second)) {
    full <- tested_rows(first)
    return(list(reduced = null_model(full), full = full, fit = first))
  }
  if (!inherits(second, "mrpp_lad")) {
    stop_argument("other", "a fit from lad()", second)
  }
  if (first$rank > second$rank) {
    return(nested_models(second, first))
  }
  reduced <- tested_rows(first)
  full <- tested_rows(second)
  if (nrow(reduced$y) != nrow(full$y)) {
    fail(
      "The fits use different rows: %d and %d. Fit both to the complete rows.",
      nrow(reduced$y), nrow(full$y)
    )
  }
  if (!identical(c(reduced$y), c(full$y)) ||
    !identical(reduced$weights, full$weights)) {
    fail("The fits must have the same response, offset and weights.")
  }
  together <- column_basis(cbind(full$span$basis, reduced$span$basis))
  if (together$rank > full$span$rank) {
    fail("Neither model contains the other: %s and %s.", reduced$label, full$label)
  }
  if (first$rank == second$rank) fail("The two fits are of the same model.")
  list(reduced = reduced, full = full, fit = second)
}

# What describe_rows() needs for a fit's rows, with the `strata` of the call
# whose environment() is `frame`: a value for each row of the data or of the fit.
fit_input <- function(fit, frame) {
  used <- if (is.null(fit$weights)) TRUE else fit$weights > 0
  input <- list(
    rows = fit$input$rows[used], picked = fit$input$rows[used], size = fit$input$size,
    dropped = length(fit$na.action), data_name = label_of(fit$terms[[2]])
  )
  model <- list(formula = fit$terms, data = fit$input$data)
  strata <- read_extras("strata", frame, model)$strata
  if (is.null(strata)) {
    return(input)
  }
  input$roles$strata <- Map(function(x, name) {
    x <- as_variable(x, name)
    if (NROW(x) == fit$input$size) x <- take_rows(x, input$rows)
    check_lengths(stats::setNames(c(length(input$rows), NROW(x)), c("fit", name)))
    if (anyNA(x)) {
      fail("`%s` is missing in %s.", name, name_rows(input$rows[is.na(x)]))
    }
    x
  }, strata, names(strata))
  input$strata <- as_strata(input$roles$strata)
  input
}
