# Exact routes for whole values of modest range, such as ranks: the distribution
# of the groups' sums is built up one object at a time (src/sums-recursion.c).

# `spec` is as in linear_exact_routes().
linear_recursion_routes <- function(spec) {
  linear <- spec$linear
  if (!linear$whole) {
    return(list())
  }
  if (linear$signs) {
    return(list(recursion = choice_route(spec)))
  }
  if (is.null(linear$strata) && is_binary(linear$a) && is_binary(linear$b)) {
    cost <- new_cost(table_steps(length(linear$a), 2))
    return(list(recursion = new_route(call_linear_overlap, spec, cost, splits = FALSE)))
  }
  # The sum is the same with the roles exchanged, and either may be the labels.
  route <- function(values, labels) {
    spec$levels <- unique(labels)
    if (length(spec$levels) < 2) {
      return(NULL)
    }
    spec$plan <- recursion_plan(values, match(labels, spec$levels), linear$strata)
    if (!is.null(spec$plan)) {
      new_route(call_linear_recursion, spec, new_cost(spec$plan$steps), splits = FALSE)
    }
  }
  list(recursion = route(linear$a, linear$b), reverse = route(linear$b, linear$a))
}

call_linear_recursion <- function(spec, run) {
  table <- group_sum_table(spec$plan, run)
  sums <- spec$linear$observed + drop(table$change %*% spec$levels)
  table_share(table$weight, in_tails(sums, spec$tails), spec$total)
}

is_binary <- function(x) min(x) < max(x) && all(x == min(x) | x == max(x))

# With two values on each side, the number of rows that are high on both is
# hypergeometric. Counts are exact while they fit a double.
call_linear_overlap <- function(spec, run) {
  a <- spec$linear$a
  b <- spec$linear$b
  n <- length(a)
  high <- c(sum(a == max(a)), sum(b == max(b)))
  both <- max(0, sum(high) - n):min(high)
  change <- (both - sum(a == max(a) & b == max(b))) * diff(range(a)) * diff(range(b))
  weight <- if (spec$total < 2^53) {
    vapply(both, function(k) {
      count_arrangements(rbind(c(k, high[1] - k), c(high[2] - k, n - sum(high) + k)))
    }, 1)
  } else {
    stats::dhyper(both, high[1], n - high[1], high[2])
  }
  table_share(weight, in_tails(spec$linear$observed + change, spec$tails), spec$total)
}

# How to tabulate the sums of the whole `values` in the groups `label` (from 1),
# with its `steps`; NULL if it is out of reach. The largest group has no axis.
recursion_plan <- function(values, label, strata = NULL) {
  sizes <- tabulate(label)
  last <- which.max(sizes)
  if (nlevels(strata) > 500 || length(sizes) > 8 ||
    (is.null(strata) && prod(sizes + 1) > 1e9)) {
    return(NULL)
  }
  values <- values - min(values)
  step <- common_step(values)
  values <- values / step
  plan <- list(step = step, last = last, steps = 0, least = 0, strata = list())
  extent <- rep(1, length(sizes) - 1)
  for (rows in split(seq_along(label), strata %||% 1L, drop = TRUE)) {
    value <- sort(values[rows])
    size <- tabulate(label[rows], length(sizes))[-last]
    prefix <- c(0, cumsum(value))
    n <- length(value)
    spans <- lapply(size, function(m) {
      prefix[n - m + 0:m + 1] - prefix[n - m + 1] - prefix[0:m + 1]
    })
    cells <- prod(vapply(spans, sum, 1) + (size + 1) * extent)
    stratum <- list(value = value, size = size, extent = extent)
    plan$strata <- c(plan$strata, list(stratum))
    extent <- extent + vapply(spans, function(span) span[length(span)], 1)
    bytes <- 8 * cells + 16 * (length(sizes) + 2) * prod(extent)
    if (bytes > memory_limit() || max(extent) > 2^30 || prefix[n + 1] > 2^52) {
      return(NULL)
    }
    plan$steps <- plan$steps + recursion_steps(cells, size, n)
    plan$least <- plan$least + prefix[size + 1]
  }
  plan$extent <- extent
  plan$observed <- as.vector(rowsum(values, label))[-last]
  plan$shares <- count_orders(label, strata) > 1e300
  plan$steps <- plan$steps * (1 + 2 * plan$shares) + table_steps(prod(extent), length(sizes))
  plan
}

# To deal `n` objects into groups of `size`, and one more group for the rest,
# with tables of `cells` in all.
recursion_steps <- function(cells, size, n) {
  dims <- length(size)
  updates <- (n - sum(size) + 1) * dims / (dims + 1)^(1 + dims / 4)
  2e4 + cells * (12 + updates) + 15 * dims * n * prod(size + 1)
}

# To read the last table in R.
table_steps <- function(cells, groups) 2e5 + 25 * groups * cells

# Every possible set of group sums: `change` has a row for each, less the
# observed sums, and `weight` is in proportion to its chance.
group_sum_table <- function(plan, run) {
  table <- 1
  for (stratum in plan$strata) {
    stratum$extent <- as.integer(stratum$extent)
    spec <- c(stratum, list(start = table, shares = plan$shares))
    table <- .Call(C_sums_recursion, spec, run)
  }
  cells <- which(table > 0)
  origin <- plan$least - 1 - plan$observed
  free <- arrayInd(cells, plan$extent) + rep(origin, each = length(cells))
  change <- matrix(-rowSums(free), length(cells), length(origin) + 1)
  change[, -plan$last] <- free
  list(weight = table[cells], change = change * plan$step)
}

# For flips of sign. Values of one size give a binomial distribution.
choice_route <- function(spec) {
  d <- spec$linear$a[seq_len(length(spec$linear$a) / 2)]
  if (all(d == 0)) {
    return(NULL)
  }
  spec$step <- common_step(d)
  spec$value <- sort(abs(d[d != 0])) / spec$step
  spec$shares <- length(spec$value) > 1000
  spec$binomial <- spec$shares && max(spec$value) == 1
  if (40 * sum(spec$value) <= memory_limit()) {
    steps <- table_steps(sum(spec$value), 2) + (!spec$binomial) * 0.5 * sum(cumsum(spec$value))
    new_route(call_linear_choice, spec, new_cost(steps), splits = FALSE)
  }
}

call_linear_choice <- function(spec, run) {
  total <- sum(spec$value)
  weight <- if (spec$binomial) {
    stats::dbinom(0:total, total, 0.5)
  } else {
    .Call(C_sums_choice, spec, run)
  }
  sums <- (2 * (0:total) - total) * spec$step
  table_share(weight, in_tails(sums, spec$tails), spec$total)
}
