# Exact routes for one response with v = 2 and weights n - 1 (or any weights
# that amount to those). delta is then the sum of squares within the groups, and
# depends on the groups' sums alone. The arguments are as in groups_problem().
groups_sum_routes <- function(design, spec, sums) {
  distances <- spec$distances
  if (distances$form != "squares" || distances$dims > 1 ||
    !pools_squares(design)) {
    return(list())
  }
  # Beyond both methods, so not worth a look at the values.
  if (design$arrangements > 1e22 &&
    (!distances$whole || prod(design$sizes + 1) > 1e9 && is.null(design$strata))) {
    return(list())
  }
  if (length(design$sizes) > 2) {
    return(list(recursion = if (distances$whole) squares_route(design, distances)))
  }
  values <- list(points = distances$points, unit = 1, error = distances$absolute)
  smaller <- as.double(design$label == which.min(design$sizes))
  member <- list(points = smaller, unit = 1, error = 0)
  linear <- new_linear(values, member, design$strata, pooled = TRUE)
  tails <- linear_tails(linear, "two.sided")
  routes <- linear_exact_routes(linear, tails, design$arrangements)
  routes[names(routes) != "list"]
}

# A group of one has no squares within it, whatever its weight.
pools_squares <- function(design) {
  factors <- (design$coef * design$sizes)[design$sizes > 1]
  length(design$sizes) > 1 && length(factors) > 0 &&
    min(factors) >= max(factors) * (1 - 4 * epsilon)
}

squares_route <- function(design, distances) {
  values <- as.vector(distances$points)
  plan <- if (all(values == round(values))) {
    recursion_plan(values, design$label, design$strata)
  }
  if (!is.null(plan)) {
    spec <- list(
      plan = plan, total = design$arrangements, sizes = design$sizes,
      sums = as.vector(rowsum(values, design$label))
    )
    new_route(call_squares_recursion, spec, plan$work, splits = FALSE)
  }
}

# Counts the sets of group sums whose sum of sum^2 / size is no less than the
# observed one. Two that differ do so by 1 / (a multiple of the sizes) or more,
# far above the rounding for any table that fits in memory.
call_squares_recursion <- function(spec, run) {
  table <- group_sum_table(spec$plan, run)
  gain <- size <- 0
  for (a in seq_along(spec$sizes)) {
    change <- table$change[, a]
    term <- change * (change + 2 * spec$sums[a]) / spec$sizes[a]
    gain <- gain + term
    size <- size + abs(term)
  }
  table_share(table$weight, gain >= -8 * epsilon * size, spec$total)
}
