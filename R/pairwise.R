#' Compare the groups two at a time
#'
#' Repeats a test for each pair of its groups, and adjusts the p-values for their
#' number.
#'
#' Each pair is analysed as if the other groups' rows were not there, with the
#' fit's distance, weights, strata and other options. Ranks, commensuration and
#' the alignment of blocks are therefore worked out anew for each pair. An excess
#' group stays in every test. Only what the fit holds is used, so its data need
#' not exist any longer.
#'
#' A fit with `method = "auto"` chooses again for each pair, and smaller tests
#' are more often exact. A `how()` design is cut down to the pair's rows. A bare
#' matrix of permutations cannot be, so as many are drawn at random, within any
#' strata.
#'
#' @inheritParams mrpp
#' @param fit A result of [mrpp()], [mrbp()] or [anosim_test()].
#' @param p.adjust.method String: a method of [stats::p.adjust()].
#' @param method String, as in [mrpp()]; `NULL` for the fit's.
#' @param permutations A number of permutations; `NULL` for the fit's.
#'
#' @return A data frame of class `"mrpp_pairwise"` (see [mrpp-tables]), with a
#'   row for each pair in the order of the levels. Its columns are `group1`,
#'   `group2`, the fields `delta`, `expected`, `variance`, `skewness`, `T`, `R`
#'   and `p.value` of [mrpp-results], and `p.adjusted`. After [anosim_test()],
#'   `statistic` is ANOSIM's R.
#'
#' @inherit mean_distances references
#'
#' @examples
#' fit <- mrpp(cbind(sp1, sp2) ~ group, data = plots15, distance = "bray")
#' mrpp_pairwise(fit)
#' mrpp_pairwise(fit, "bonferroni", method = "pearson3")
#' @export
mrpp_pairwise <- function(fit, p.adjust.method = "holm", ..., method = NULL,
                          permutations = NULL,
                          parallel = getOption("mrpp.threads", 2),
                          keep = "auto", progress = interactive()) {
  reject_dots(...)
  check_fit(fit, c(
    mrpp_test = "mrpp()", mrbp_test = "mrbp()", mrpp_anosim = "anosim_test()"
  ))
  fit <- upgrade(fit)
  adjust <- check_choice(p.adjust.method, stats::p.adjust.methods, "p.adjust.method")
  control <- pairwise_control(fit, method, permutations, parallel, keep, progress)
  pairs <- pairs_of_groups(fit$input)
  # One bar for all the pairs, and one limit on the values kept.
  run <- new_run(control, "Pairs")
  on.exit(run$finish())
  control$progress <- FALSE
  if (ncol(pairs) > 45 && identical(keep, "auto")) control$keep <- FALSE
  tests <- lapply(seq_len(ncol(pairs)), function(k) {
    test <- test_pair(fit, pairs[, k], control)
    if (!is.null(run$settings$progress)) run$settings$progress(k / ncol(pairs))
    test
  })
  columns <- c(
    if (inherits(fit, "mrpp_anosim")) "statistic",
    "delta", "expected", "variance", "skewness", "T", "R", "p.value"
  )
  table <- data.frame(
    group1 = pairs[1, ], group2 = pairs[2, ],
    lapply(stats::setNames(nm = columns), test_field, tests = tests)
  )
  table$p.adjusted <- stats::p.adjust(table$p.value, adjust)
  details <- fit$facts$details
  details <- details[!names(details) %in% c("Size", if (is.null(control$design)) "Design")]
  fixed <- join_keys(table[!vapply(tests, was_tested, NA), c("group1", "group2")])
  adjustment <- paste0(adjust, ", for ", counted(nrow(table), "test"))
  new_table(
    table, "mrpp_pairwise", c("group1", "group2"), tests,
    paste0(fit$method, ", by pairs of groups"),
    pairwise_facts(fit$method, inherits(fit, "mrpp_anosim"), adjust != "none"),
    details = c(
      Data = detail(fit$data.name, role = "data"), details, describe_fixed(fixed, control),
      Adjustment = detail(adjustment, "adjustment: %s", role = "way")
    ),
    nobs = fit$facts$nobs, call = match.call()
  )
}

# A matrix with the two labels of a pair in each column.
pairs_of_groups <- function(input) {
  labels <- setdiff(levels(input$group), input$excess)
  if (length(labels) < 2) fail("The fit has only one group outside `excess`.")
  utils::combn(labels, 2)
}

pairwise_control <- function(fit, method, permutations, ...) {
  if (isTRUE(fit[["refit"]])) {
    fail(
      "The fit refits a model to each permutation, which a pair cannot repeat. %s",
      "Call mrpp_residuals() with `subset` for each pair."
    )
  }
  if (!is.null(permutations)) check_whole(permutations, "permutations")
  control <- test_control(method %||% "auto", permutations, ...)
  used <- fit$input$permutations
  if (is.null(method) && is.null(permutations)) control$method <- fit$input$method
  if (is_number(used)) {
    if (is.null(permutations) && used > 0) control$count <- used
    return(control)
  }
  if (is.null(permutations)) control$count <- fit$total
  with_pair_design(control, used)
}

# `control` for the pairs of a fit that was given the permutations `design`.
# Free permutation within blocks needs nothing, as the blocks are the strata.
with_pair_design <- function(control, design) {
  kind <- design_kind(design)
  if (kind == "unknown") {
    message("The fit's permutations are for all its rows, so the pairs get random ones.")
  }
  if (kind != "restricted" || control$method == "none") {
    return(control)
  }
  if (!control$method %in% c("auto", "resample")) {
    fail("The fit's how() design allows only `method = \"resample\"`.")
  }
  control[c("method", "design")] <- list("resample", how_of(design))
  control
}

# The result for the two groups with the labels `pair`.
test_pair <- function(fit, pair, control) {
  whole <- fit$input
  chosen <- whole$group %in% c(pair, whole$excess)
  rows <- which(chosen)
  factors <- Filter(is.factor, whole)
  input <- c(lapply(factors, function(x) droplevels(x[rows])), list(
    response = take_rows(whole$response, rows), rows = rows, dropped = 0L,
    group_name = "group", data_name = fit$data.name
  ))
  name_pair <- function(condition) {
    sprintf("For %s: %s", quoted(pair), conditionMessage(condition))
  }
  test <- withCallingHandlers(
    {
      if (!is.null(control$design)) {
        control$design <- subset_how(control$design, rows, length(chosen), "a pair")
        control$design$nperm <- control$count
      }
      refit_rows(fit, input, control)
    },
    error = function(e) fail("%s", name_pair(e)),
    warning = function(w) {
      warn("%s", name_pair(w))
      invokeRestart("muffleWarning")
    }
  )
  if (control$method != "none" && !can_move(list(input$group), control, input$strata)) {
    test <- withhold(test)
  }
  test[intersect(table_fields, names(test))]
}

refit_rows <- function(fit, input, control) {
  whole <- fit$input
  if (inherits(fit, "mrpp_anosim")) {
    return(fit_anosim(input, whole$options, control))
  }
  if (inherits(fit, "mrbp_test")) {
    return(fit_mrbp(input, whole$options, whole$align, control))
  }
  weights <- whole$weights
  if (is.numeric(weights)) {
    weights <- weights[match(names(fit$n), names(weights) %||% names(fit$n))]
    weights <- unname(weights[names(fit$n) %in% levels(input$group)])
  }
  fit_mrpp(input, whole$options, weights, whole$excess, control, whole$noise %||% 0)
}
