# One pass over the distances (R/problem-distances.R), and what it costs.

# Sums within groups and in all; `largest` bounds a distance, and `whole` says
# that all are exact whole numbers.
survey_groups <- function(distances, label, coef, control) {
  spec <- list(n = distances$n, label = label, coef = coef, distances = distances)
  run <- new_run(control, "Distances")
  on.exit(run$finish())
  sums <- .Call(C_groups_survey, spec, run$settings)
  if (distances$form != "pairs") {
    sums$largest <- sum(column_ranges(distances$points)^distances$v)
    sums$whole <- distances$whole && sums$largest < 2^53
  }
  sums$whole <- sums$whole && distances$absolute == 0
  sums
}

# How far a mean of distances to the power v, of size `mean`, may lie from its
# value on paper. `smallest` is the least positive term. Errors in the data
# partly cancel in a mean of many objects, by the factor `damping`.
distance_error <- function(distances, mean, smallest, damping = 1) {
  v <- distances$v
  error <- distances$absolute
  slope <- if (v >= 1) (mean^(1 / v) + error)^(v - 1) else smallest^(1 - 1 / v)
  shift <- if (error > 0) v * slope * error * damping else 0
  (v * distances$relative + epsilon) * mean + shift
}

# How far two sums that are equal on paper may differ through the distances.
sum_error <- function(design, distances, sums) {
  shares <- design$coef * design$pairs / design$divisor
  damping <- sum(shares * pmin(1, 4 / sqrt(design$sizes)))
  mean <- sums$observed / design$divisor
  2 * design$divisor * distance_error(distances, mean, sums$smallest, damping)
}

# To read or compute one distance, in a run of them.
pair_steps <- function(distances) {
  if (is.null(distances$points)) {
    return(if (distances$power %in% 1:2) 0.5 else 20)
  }
  per_response <- switch(c_metrics[distances$metric + 1],
    minkowski = 20, canberra = 3, maximum = , arc = 1, 0.12
  )
  2 + per_response * distances$dims + 20 * !distances$power %in% 1:2
}

# To compute the matrix if it fits, and pass over it for delta and the variance.
survey_steps <- function(distances) {
  if (distances$form != "pairs") {
    return(distances$n * (200 + distances$dims^2))
  }
  passes <- if (matrix_bytes(distances$n) > memory_limit()) 2 else 1
  choose(distances$n, 2) * (3 + passes * pair_steps(distances))
}

# Refuses before any pass over the distances, which can itself take a while.
check_survey_size <- function(distances) {
  check_work(
    survey_steps(distances),
    paste("Visiting the distances between", format_count(distances$n), "rows"),
    paste(
      "Use fewer rows, or a distance that needs no matrix: one response with",
      "`v = 1`, or Euclidean with `v = 2`"
    )
  )
}
