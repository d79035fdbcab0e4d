#' MRPP analysis of a designed experiment
#'
#' Tests each factor term of a linear model with [mrpp_residuals()]: a robust
#' counterpart of the analysis of variance or covariance, for one response or
#' several. It suits factorial, block, Latin square, split-plot and nested
#' designs.
#'
#' A term's groups are its cells. Its reduced model is the whole model under
#' sum-to-zero coding, less the term's own columns, so a main effect is tested
#' with its interactions still in the model, and neither the order of the terms
#' nor `options(contrasts)` matters. The intercept is always kept. In `A / B`,
#' `B` is coded within each level of `A`, however its levels are labelled. Terms
#' with a numeric variable are adjusted for, and not tested.
#'
#' Every factor is taken as fixed, and the rows as independent. Write a split
#' plot as `y ~ plot + A * B`. The whole-plot factor `A` then gets `NA`, because
#' the plots already account for it: test it on the plots' totals. Do the same
#' for `A` in `A / B` when the levels of `B` are a random sample. Name the plots
#' by a factor of their own: written as `block:A`, they count as fixed, and `A`
#' is tested against the variation within plots.
#'
#' @inheritSection mrpp_residuals Refitting
#' @inheritSection mrpp_residuals Error rates
#' @param formula Formula of the whole model, such as `y ~ A * B + x`. Use
#'   `cbind(y1, y2)` on the left for several responses.
#' @param data Data frame in which to look up the variables, `strata` and
#'   `subset`.
#' @param excess Vector of group labels. In each term that has them, their rows
#'   form the excess group; see [mrpp()].
#' @inheritParams mrpp_residuals
#' @return A data frame with a row for each factor term and the columns `term`,
#'   `delta`, `expected`, `R` and `p.value`. It has the class `"mrpp_lm"` and the
#'   methods in [mrpp-tables].
#' @inherit mrpp_residuals references
#' @examples
#' set.seed(1)
#' mrpp_lm(breaks ~ wool * tension, data = warpbreaks)
#'
#' # A covariate and two responses
#' mrpp_lm(cbind(mpg, qsec) ~ wt + factor(am),
#'   data = mtcars, commensurate = "hotelling", permutations = 999
#' )
#' @export
mrpp_lm <- function(formula, data = NULL, ..., fit = "lad", refit = TRUE, method = "auto",
                    permutations = NULL, distance = "euclidean", v = NULL, p = NULL, weights = NULL,
                    weight.type = NULL, commensurate = "none", rank = FALSE, truncate = Inf,
                    period = NULL, excess = NULL, strata = NULL, subset = NULL, na.action = NULL,
                    parallel = getOption("mrpp.threads", 2), keep = "auto",
                    progress = interactive(), id = NULL, binary = FALSE, pseudocount = NULL) {
  reject_dots(...)
  settings <- residual_settings(environment())
  model <- formula_call(formula, data, NULL)
  input <- read_model(model, environment(), "strata")
  settings$control <- follow_rows(settings$control, input)
  terms <- coded_terms(input$frame)
  tested <- Filter(function(term) term$tested, terms)
  if (length(tested) == 0) {
    fail(paste(
      "The model has no factor term to test. If numbers stand for levels, wrap",
      "them in factor(); to test a numeric term, use anova() on lad() fits."
    ))
  }
  inputs <- lapply(tested, function(term) with_groups(input, term$variables))
  labels <- unique(unlist(lapply(inputs, function(one) levels(one$group))))
  if (!all(excess %in% labels)) {
    fail("`excess` names %s, which no term has.", quoted(setdiff(excess, labels)))
  }
  rank <- column_basis(terms_matrix(terms, nrow(input$frame)))$rank
  if (rank == nrow(input$frame)) {
    fail(paste(
      "The model fits every row exactly, so no term can be tested. With one row",
      "in each cell, leave out the highest interaction."
    ))
  }
  tests <- Map(test_term, names(tested), inputs, MoreArgs = list(
    terms = terms, rank = rank, settings = settings, excess = excess
  ))
  columns <- stats::setNames(nm = c("delta", "expected", "R", "p.value"))
  new_table(
    data.frame(term = names(tests), lapply(columns, test_field, tests = tests)),
    "mrpp_lm", "term", lapply(tests, function(test) test[names(test) %in% table_fields]),
    paste("MRPP on", fit_names[[settings$fit]], "residuals, term by term"),
    table_facts("Tests of terms"),
    nobs = nrow(input$frame), call = match.call(),
    details = c(
      Model = detail(deparse1(model$formula), "model: %s"),
      describe_distance(settings$options, input$response), describe_weights(settings$weights),
      describe_rows(inputs[[1]], settings$control),
      Strata = if (is.null(input$roles$strata)) detail(describe_term_blocks(tests)),
      describe_residual_refitting(settings$refit),
      describe_fixed(names(compact(lapply(tests, `[[`, "withheld"))), settings$control),
      "Not testable" = if (any(lengths(tests) == 0)) toString(names(tests)[lengths(tests) == 0])
    )
  )
}

# Which terms are permuted within the blocks of their reduced models, if any.
describe_term_blocks <- function(tests) {
  blocks <- vapply(tests, function(test) nlevels(test$input$strata), 1L)
  blocks <- blocks[blocks > 0]
  if (length(blocks)) {
    paste(
      "permuted within the cells of the other terms, for",
      listing(sprintf("%s (%d cells)", names(blocks), blocks))
    )
  }
}

# For each term of a model frame: its `variables`, its `columns` under
# sum-to-zero coding, and whether it is `tested`, having only factors.
coded_terms <- function(frame) {
  terms <- attr(frame, "terms")
  attr(terms, "intercept") <- 1L
  roles <- attr(terms, "factors")
  lapply(stats::setNames(nm = attr(terms, "term.labels")), function(label) {
    variables <- lapply(frame[which(roles[, label] > 0)], function(x) {
      if (is.logical(x) && !is.matrix(x)) factor(x) else x
    })
    factors <- vapply(variables, is.factor, NA)
    # terms() marks with 2 a variable that the others are nested in.
    outer <- factors & roles[roles[, label] > 0, label] == 2
    list(
      variables = variables, tested = all(factors),
      columns = nested_columns(variables[!outer], variables[outer], nrow(frame))
    )
  })
}

# The products of the `inner` variables' codes, within each cell of the `outer`.
nested_columns <- function(inner, outer, n) {
  cells <- split(seq_len(n), cell_codes(outer))
  do.call(cbind, lapply(cells, function(rows) {
    block <- matrix(1, length(rows))
    for (variable in inner) {
      codes <- sum_codes(take_rows(variable, rows))
      block <- block[, rep(seq_len(ncol(block)), ncol(codes)), drop = FALSE] *
        codes[, rep(seq_len(ncol(codes)), each = ncol(block)), drop = FALSE]
    }
    columns <- matrix(0, n, ncol(block))
    columns[rows, ] <- block
    columns
  }))
}

# Sum-to-zero codes for the levels in use. Numbers stand for themselves.
sum_codes <- function(x) {
  if (!is.factor(x)) {
    return(matrix(as.double(x), NROW(x)))
  }
  codes <- cell_codes(list(x))
  outer(codes, seq_len(max(codes) - 1), `==`) - (codes == max(codes))
}

terms_matrix <- function(terms, n) {
  do.call(cbind, c(list(matrix(1, n)), lapply(terms, `[[`, "columns")))
}

# The test of one term, or NULL and a message if it has none. `rank` is that of
# the whole model.
test_term <- function(label, input, terms, rank, settings, excess) {
  x <- terms_matrix(terms[names(terms) != label], length(input$group))
  span <- lad_span(x)
  excess <- intersect(as.character(excess), levels(input$group))
  single <- setdiff(levels(input$group)[tabulate(input$group) == 1], excess)
  obstacle <- if (span$rank == rank) {
    paste(
      "the other terms account for it. If it was applied to whole units, such",
      "as plots or subjects, test it on the unit totals."
    )
  } else if (length(single)) {
    sprintf("it has only one row in %s.", quoted(single))
  }
  if (!is.null(obstacle)) {
    message(sprintf("`%s` cannot be tested: %s", label, obstacle))
    return(NULL)
  }
  reduced <- paste("every term but", label)
  test_residuals(input, x, span, reduced, settings, excess)
}
