# Which residuals may change places.

# Sets the `strata` of `input` for a test that refits the reduced model with the
# matrix `x` (NULL to seek no blocks) and the column_basis() `span`. `tested` is
# a list of vectors that describe what is tested. The user's strata or
# permutations come first.
with_blocks <- function(input, x, span, tested, control) {
  if (!is.null(input$strata) && !varies_within(input$strata, tested)) {
    warn(paste(
      "What is tested does not vary within the strata, so permuting within",
      "them cannot test it."
    ))
  }
  if (is.null(input$strata) && is.null(control$design)) {
    input$strata <- exchangeable_blocks(x, span, tested)
    if (!is.null(input$strata)) {
      input$roles$strata <- list("the reduced model" = input$strata)
    }
  }
  input
}

# If a model gives each of its distinct rows a level of its own, they are
# blocks: a permutation within them leaves the fit as it is, so the test is
# exact. Otherwise NULL.
exchangeable_blocks <- function(x, span, tested) {
  if (is.null(x) || span$rank < 2) {
    return(NULL)
  }
  codes <- cell_codes(matrix_columns(x))
  if (max(codes) == span$rank && varies_within(factor(codes), tested)) {
    factor(match(codes, unique(codes)))
  }
}

# Whether any of the list of vectors `labels` varies within a level of `strata`.
varies_within <- function(strata, labels) {
  max(cell_codes(c(list(strata), labels))) > nlevels(strata)
}

# Whether every permutation within the `strata` leaves the model matrix `x` as it is. A
# refit would then give back the permuted residuals themselves.
is_unmoved <- function(x, strata) {
  codes <- as.integer(strata %||% rep(1L, nrow(x)))
  all(x == x[match(codes, codes), ])
}

# In that case, the problem of refitting from MRPP's problem of the residuals,
# `groups`. It moves the labels, by the inverse of each permutation, so that a
# seed gives the count of refitting.
unmoved_problem <- function(groups, strata) {
  routes <- lapply(groups$resample, function(route) {
    replace(route, c("call", "spec"), list(call_inverted, route[c("call", "spec")]))
  })
  mean <- groups$mean
  problem <- new_problem(groups$n, count_refits(groups$n, strata), routes, strata = strata)
  report_as(problem, function(deltas) if (mean > 0) complement(deltas / mean) else 0 * deltas)
}

call_inverted <- function(spec, run) spec$call(spec$spec, c(run, inverse = TRUE))
