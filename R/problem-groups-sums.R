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
    return(squares_routes(design, distances))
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

# Three or more groups need whole values.
squares_routes <- function(design, distances) {
  values <- as.vector(distances$points)
  if (!distances$whole || any(values != round(values))) {
    return(list())
  }
  plans <- list(
    recursion = recursion_plan(values, design$label, design$strata),
    states = if (is.null(design$strata) && design$arrangements < 1e300) {
      states_plan(values, design$label)
    }
  )
  spec <- list(
    total = design$arrangements, sizes = design$sizes,
    sums = as.vector(rowsum(values, design$label))
  )
  lapply(Filter(Negate(is.null), plans), function(plan) {
    planned <- c(spec, list(plan = plan))
    new_route(call_squares_recursion, planned, new_cost(plan$steps), splits = FALSE)
  })
}

# As recursion_plan(), for a statistic that treats groups of one size alike
# (src/sums-states.c).
states_plan <- function(values, label) {
  sizes <- tabulate(label)
  if (!anyDuplicated(sizes) || length(values) > 1000) {
    return(NULL)
  }
  values <- values - min(values)
  step <- common_step(values)
  value <- sort(values) / step
  span <- sum(utils::tail(value, max(sizes))) + 1
  bits <- ceiling(log2((max(sizes) + 1) * span))
  if (bits * length(sizes) > 63) {
    return(NULL)
  }
  states <- expected_states(value, sizes)
  bytes <- 384 * max(states)
  steps <- 40 * sum(states) * length(sizes) + table_steps(states[length(states)], length(sizes))
  list(
    value = value, size = sort(sizes), span = span, bits = bits, step = step,
    order = order(sizes), observed = as.vector(rowsum(values, label)), bytes = bytes,
    steps = last_resort(steps, bytes)
  )
}

# About how many states src/sums-states.c holds after each object: the ways to
# fill the groups that far, times the sums that groups filled evenly can have.
expected_states <- function(value, sizes) {
  n <- length(value)
  ways <- c(1, numeric(n))
  for (size in sizes) {
    ways <- cumsum(ways)
    ways <- ways - c(numeric(size + 1), ways)[seq_len(n + 1)]
  }
  i <- 0:n
  prefix <- c(0, cumsum(value))
  widths <- lapply(sizes[-which.max(sizes)], function(size) {
    k <- round(size * i / n)
    prefix[i + 1] - prefix[i - k + 1] - prefix[k + 1] + 1
  })
  # The corners of the box of sums are out of reach.
  1 + ways * 0.75^length(widths) * Reduce(`*`, widths) / prod(factorial(tabulate(sizes)))
}

# As group_sum_table().
states_table <- function(plan, run) {
  check_exact_memory(plan$bytes, count_arrangements(plan$size))
  table <- .Call(C_sums_states, plan, run)
  sums <- table[, order(plan$order), drop = FALSE] * plan$step
  list(weight = table[, ncol(table)], change = sums - rep(plan$observed, each = nrow(sums)))
}

# Counts the sets of group sums whose sum of sum^2 / size is no less than the
# observed one. Two that differ do so by 1 / (a multiple of the sizes) or more,
# far above the rounding for any table that fits in memory.
call_squares_recursion <- function(spec, run) {
  tabulate_sums <- if (is.null(spec$plan$bits)) group_sum_table else states_table
  table <- tabulate_sums(spec$plan, run)
  gain <- size <- 0
  for (a in seq_along(spec$sizes)) {
    change <- table$change[, a]
    term <- change * (change + 2 * spec$sums[a]) / spec$sizes[a]
    gain <- gain + term
    size <- size + abs(term)
  }
  table_share(table$weight, gain >= -8 * epsilon * size, spec$total)
}
