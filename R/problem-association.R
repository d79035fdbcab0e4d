# The statistics of a two-way table. Each definition takes a `cross`
# (R/input-cross.R), and returns its observed `value` and its `problem`.

chisq_definition <- function(cross, control) {
  score <- squares_score(cross, cross$rows, cross$cols)
  n <- sum(cross$rows)
  value <- .Call(C_tables_chisq, cross)
  report <- function(change) pmax(value + n * score$unit * change, 0)
  list(
    value = value,
    problem = tables_problem(cross, score, tail_limits("greater"), report, control)
  )
}

# Rows predict columns. `errors` is the number expected in guessing each object's
# column from the proportions in its row, and `blind` that without the row.
gk_tau_definition <- function(cross, control) {
  score <- squares_score(cross, cross$rows, rep(1, length(cross$cols)))
  n <- sum(cross$rows)
  spare <- n - length(cross$rows)
  errors <- max(0, n / score$unit - score$value) * score$unit
  blind <- sum(cross$cols * ((n - cross$cols) / n))
  report <- function(change) pmax(1 - (errors - change * score$unit) / blind, 0)
  problem <- tables_problem(
    cross, score, tail_limits("greater"), report, control,
    delta = if (spare > 0) errors / spare, expected = if (spare > 0) blind / (n - 1),
    moments = if (spare > 0 && n <= 2e6) gk_tau_moments(cross, spare)
  )
  list(value = report(0), problem = problem)
}

# delta is a constant less 2 / (spare * size) for each pair that shares a column
# and a row of that size.
gk_tau_moments <- function(cross, spare) {
  as_groups <- function(sizes, coef) {
    list(n = sum(sizes), label = rep(seq_along(sizes), sizes), coef = coef)
  }
  list(steps = 100 * sum(cross$rows), compute = function(third, run) {
    moments <- .Call(
      C_tables_moments, as_groups(cross$rows, 2 / spare / cross$rows),
      as_groups(cross$cols, rep(1, length(cross$cols)))
    )
    varies <- isTRUE(moments[["sd"]] * spare > 1e-12)
    c(sd = if (varies) moments[["sd"]] else 0, skewness = -moments[["skewness"]])
  })
}

# The measures built on Kendall's S. Those of the odds ratio's kind order the
# 2 x 2 tables as S does, but gamma need not when both variables have ties.
concordance_definition <- function(cross, measure, alternative, control) {
  sizes <- lengths(cross[c("rows", "cols")])
  fourfold <- c("yule_q", "yule_y", "phi", "odds_ratio", "percent_diff")
  if (measure %in% fourfold && any(sizes != 2)) {
    fail(
      "`measure = \"%s\"` needs a 2 x 2 table, but this is %d x %d. %s", measure,
      sizes[1], sizes[2], "Try \"gamma\", \"tau_b\" or \"gk_tau_yx\"."
    )
  }
  score <- concordance_score(cross)
  n <- as.double(sum(cross$rows))
  apart <- vapply(cross[c("rows", "cols")], function(x) sum(x * (n - x)) / 2, 1)
  divisor <- switch(measure,
    tau_a = choose(n, 2),
    tau_b = ,
    phi = sqrt(prod(apart)),
    tau_c = n^2 * (1 - 1 / min(sizes)) / 2,
    somers_yx = ,
    percent_diff = apart[[1]],
    somers_xy = apart[[2]],
    gamma = if (any(sizes == n)) min(apart)
  )
  report <- if (is.null(divisor)) {
    function(change, untied) {
      if (all(sizes == 2)) {
        fourfold_ratio(measure, cross_matrix(cross), round(change / n))
      } else {
        (score$value + change) / (score$untied + untied)
      }
    }
  } else {
    function(change) (score$value + change) / divisor
  }
  score$ratio <- is.null(divisor) && any(sizes > 2) && alternative != "two.sided"
  # These measures count |S|, and the others measure from their null mean.
  from_zero <- measure %in% c("gamma", "yule_q", "yule_y", "odds_ratio")
  layout <- if (alternative == "two.sided" && !from_zero) design_layout(control, NULL, n)
  mean <- if (is.null(layout)) 0 else design_score_mean(cross, score, layout)
  limits <- tail_limits(alternative, mirror_change(score$value, mean, min(apart)))
  list(
    value = if (is.null(divisor)) report(0, 0) else report(0), S = score$value,
    problem = tables_problem(cross, score, limits, report, control)
  )
}

# For the 2 x 2 `counts` with `moved` more objects in each diagonal cell, which adds
# that many times n to S. From the cells, as S and the untied pairs may be too
# large to hold the smaller product.
fourfold_ratio <- function(measure, counts, moved) {
  concordant <- (counts[1, 1] + moved) * (counts[2, 2] + moved)
  discordant <- (counts[1, 2] - moved) * (counts[2, 1] - moved)
  s <- concordant - discordant
  switch(measure,
    odds_ratio = concordant / discordant,
    yule_y = s / (sqrt(concordant) + sqrt(discordant))^2,
    s / (concordant + discordant)
  )
}
