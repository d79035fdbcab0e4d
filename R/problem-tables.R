# Contingency tables with both margins fixed. A table is held as a `cross`, so
# that one with a million rows and columns takes no more room than its objects:
#   x, y, count   integer vectors: a row, a column and how many objects they hold
#   rows, cols    the margins, as integers; none is 0
# A score is a list with the `kind` and the weights of src/tables.h, and `whole`
# if those are whole numbers.

# `x` and `y` are codes from 1, all in use.
new_cross <- function(x, y, count = NULL) {
  margin <- function(codes) {
    if (is.null(count)) tabulate(codes) else as.integer(rowsum(count, codes))
  }
  list(
    x = x, y = y, count = as.integer(count %||% rep(1L, length(x))),
    rows = margin(x), cols = margin(y)
  )
}

flip_cross <- function(cross) {
  cross[c("y", "x", "cols", "rows")] <- cross[c("x", "y", "rows", "cols")]
  cross
}

# The matrix of counts for the codes `x` and `y`.
cross_counts <- function(x, y, rows, cols, count = 1) {
  cell <- x + rows * (y - 1L)
  if (all(count == 1)) {
    return(matrix(as.double(tabulate(cell, rows * cols)), rows))
  }
  replace(matrix(0, rows, cols), sort(unique(cell)), rowsum(count, cell))
}

cross_matrix <- function(cross) {
  cross_counts(
    cross$x, cross$y, length(cross$rows), length(cross$cols), cross$count
  )
}

# Adds the observed `value` and, for concordance, the `untied` pairs.
observe_score <- function(score, cross) {
  found <- .Call(C_tables_score, c(cross, score))
  c(score, list(value = found[["score"]], untied = found[["untied"]]))
}

# The sum of count^2 / (by_row * by_col) over the cells is `value * unit`.
squares_score <- function(cross, by_row, by_col) {
  rows <- reciprocals(by_row, 2^44)
  cols <- reciprocals(by_col, 2^44 / rows$multiple)
  observe_score(list(
    kind = "squares", by_row = rows$values, by_col = cols$values,
    whole = rows$whole && cols$whole, unit = 1 / rows$multiple / cols$multiple
  ), cross)
}

# `multiple / x`, in whole numbers if a multiple of at most `most` allows it.
reciprocals <- function(x, most) {
  multiple <- 1
  for (value in unique(x)) {
    multiple <- multiple / common_divisor(multiple, value) * value
    if (multiple > most) {
      return(list(values = 1 / x, multiple = 1, whole = FALSE))
    }
  }
  list(values = multiple / x, multiple = multiple, whole = TRUE)
}

concordance_score <- function(cross) {
  observe_score(list(kind = "concordance", whole = TRUE), cross)
}

# The sum over objects of gap_weights(), for rows and columns that stand for the
# values `by_row` and `by_col`. `error` is that of one weight.
gaps_score <- function(cross, by_row, by_col, power, error = 0) {
  observe_score(list(
    kind = "gaps", by_row = as.double(by_row), by_col = as.double(by_col),
    power = power, error = 4 * error * sum(cross$rows),
    whole = error == 0 && all_whole(c(by_row, by_col))
  ), cross)
}

# The matrix of the gaps between two sets of values, to the `power` 0, 1 or 2.
gap_weights <- function(by_row, by_col, power) {
  gaps <- abs(outer(by_row, by_col, `-`))
  gaps^power * (gaps > 0)
}

# The changes in a score that are extreme, as in table_walk_route(). `mirror` is
# the change that takes the score to the other side of its mean.
tail_limits <- function(alternative, mirror = NULL) {
  switch(alternative,
    less = c(0, Inf),
    greater = c(-Inf, 0),
    two.sided = sort(c(0, mirror))
  )
}

# `score` has been observed, and `limits` is from tail_limits(). With
# `score$ratio`, tables are ordered by S over the untied pairs, not by S.
# `report(change)` turns changes in the score into the statistic; if it has a
# second argument, that takes the changes in the untied pairs.
tables_problem <- function(cross, score, limits, report, control,
                           arrangements = count_arrangements(cross$rows)) {
  n <- sum(cross$rows)
  both <- length(formals(report)) == 2
  describe <- function() {
    form <- score_form(score, cross)
    untied <- if (both) pair_form(cross, abs)
    list(
      counts = cross_matrix(cross), limits = limits, error = score$error %||% 0,
      shown = if (both) list(form, untied),
      form = if (isTRUE(score$ratio)) {
        c(scale_form(form, score$untied), scale_form(untied, -score$value))
      } else {
        form
      }
    )
  }
  list(
    n = n, arrangements = arrangements,
    resample = tables_resample_routes(cross, score, limits, report, control),
    exact = list(
      tables = table_walk_route(
        cross$rows, cross$cols, arrangements, describe, report
      ),
      recursion = table_recursion_route(cross, score, limits, arrangements, report)
    )
  )
}

score_form <- function(score, cross) {
  switch(score$kind,
    gaps = list(gap_weights(score$by_row, score$by_col, score$power)),
    squares = list(list(rows = diag(2 * score$by_row), cols = diag(score$by_col))),
    concordance = pair_form(cross, identity)
  )
}

# The sum over pairs of `f` of the signs of their differences in row and column.
pair_form <- function(cross, f) {
  lapply(list(cross[c("rows", "cols")]), lapply, function(margin) {
    f(sign(outer(seq_along(margin), seq_along(margin), `-`)))
  })
}

scale_form <- function(form, factor) {
  lapply(form, function(term) list(rows = factor * term$rows, cols = term$cols))
}

tables_resample_routes <- function(cross, score, limits, report, control) {
  costs <- table_resample_costs(cross$rows, cross$cols, score$kind)
  if (!is.null(control$design)) costs <- costs["shuffle"]
  terms <- min(sum(cross$rows), prod(lengths(cross[c("rows", "cols")])))
  Map(function(kernel, each) {
    spec <- c(if (kernel == "draw") cross[c("rows", "cols")] else cross, score)
    score_route(call_tables_resample, spec, each, terms, limits, report)
  }, names(costs), costs)
}

# A route for the resampling kernels of src/tables.h. `spec` holds an observed
# score, which is a sum of this many `terms`.
score_route <- function(call, spec, each, terms, limits, report) {
  slack <- spec$error %||% 0
  largest <- max(abs(spec$value + c(0, limits[is.finite(limits)])))
  if (!identical(spec$kind, "concordance") && (!spec$whole || largest >= 2^53)) {
    slack <- slack + (4 + sqrt(terms)) * 2 * epsilon * largest
  }
  spec$ratio <- isTRUE(spec$ratio)
  spec$limits <- limits + c(slack, -slack) +
    if (spec$ratio) spec$value / spec$untied else spec$value
  new_route(call, spec, 0, each = each, bound = 0, report = function(values) {
    change <- values[c(TRUE, FALSE)] - spec$value
    change[abs(change) <= slack] <- 0
    if (length(formals(report)) == 1) {
      return(report(change))
    }
    report(change, values[c(FALSE, TRUE)] - spec$untied)
  })
}

# Of a kernel's three values, the first is counted and the others are kept.
score_settings <- function(run) replace(run, "bound", list(c(0, -Inf, -Inf)))

score_counts <- function(out) {
  list(count = out$count[1], null = out$null[c(FALSE, TRUE, TRUE)])
}

call_tables_resample <- function(spec, run) {
  if (any(spec[["count"]] != 1)) {
    spec[c("x", "y")] <- lapply(spec[c("x", "y")], rep, spec$count)
  }
  score_counts(.Call(C_tables_resample, spec, score_settings(run)))
}

# run_test() for a problem of two variables, whose mean and moments are those of
# free permutation. The blocks of a how() design are its strata.
run_pair_test <- function(problem, control) {
  if (is.null(problem$strata)) {
    problem$strata <- design_strata(control, NULL, problem$n)
    if (nlevels(problem$strata) > 1) problem <- forget_unknown(problem, "restricted")
  }
  run_test(problem, control)
}
