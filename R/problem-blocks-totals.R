# The exact test of blocks from the distribution of the treatments' totals.

# With one response and v = 2, delta falls as the squares of the treatments' totals
# rise, and small whole numbers have few sets of totals (src/blocks-totals.c).
# `runs` has a column for each block.
blocks_totals_route <- function(design, runs) {
  g <- design$g
  if (g > 62) {
    return(NULL)
  }
  sorted <- .Call(C_sort_columns, runs)
  least <- rep(sorted[1, ], each = g)
  step <- common_step(sorted - least)
  sorted <- (sorted - least) / step
  # Wide blocks last, so that the states stay few for longest.
  sorted <- sorted[, order(sorted[g, ])]
  base <- max(sum(sorted[g, ]), 1) + 1
  if (g * log2(base) >= 63) {
    return(NULL)
  }
  spec <- blocks_spec(
    design, list(n = design$n),
    sorted = sorted, base = base, observed = rowSums(runs - least) / step,
    total = design$arrangements
  )
  new_route(call_blocks_totals, spec, new_cost(blocks_totals_steps(sorted)), splits = FALSE)
}

# `sorted` has a column for each block, rising from 0. After each block, the
# states are at most the arrangements so far, and at most the partitions of one
# number that fit a box of g rows, which are nearly normal in their size.
blocks_totals_steps <- function(sorted) {
  g <- nrow(sorted)
  ties <- 1
  repeats <- 0
  for (k in 2:g) {
    ties <- 1 + ties * (sorted[k, ] == sorted[k - 1, ])
    repeats <- repeats + log(ties)
  }
  orders <- exp(lfactorial(g) - repeats)
  width <- cumsum(sorted[g, ])
  boxed <- choose(width + g, g) / sqrt(1 + pi * g * width * (g + width + 1) / 6)
  states <- 1 + pmin(boxed, cumprod(c(1, orders[-1])))
  if (any(repeats > 0)) states <- pmin(states, 1 + 2 * reached_states(sorted, orders), na.rm = TRUE)
  if (256 * max(states) > memory_limit()) {
    return(Inf)
  }
  before <- c(1, states[-length(states)])
  each <- 5 + g^2 / 2 + 20 * (states > 3e4)
  1e4 + sum(before * (30 + 10 * g + orders * each) + 200)
}

# Ties widen the box, but leave few orders to fill it. The totals are nearly normal in
# g - 1 dimensions, and the states reached lie in the ball where one arrangement or more
# is expected at each.
reached_states <- function(sorted, orders) {
  g <- nrow(sorted)
  d <- g - 1
  spreads <- colSums((sorted - rep(colMeans(sorted), each = g))^2)
  variance <- cumsum(spreads) / d
  depth <- cumsum(log(orders)) - d / 2 * log(2 * pi * variance) + log(g) / 2
  radius <- pmin(sqrt(2 * variance * pmax(depth, 1)), cumsum(sqrt(spreads)))
  exp(d * log(sqrt(pi) * radius) - lgamma(d / 2 + 1) - log(g) / 2 - lfactorial(g))
}

call_blocks_totals <- function(spec, run) {
  weights <- .Call(C_blocks_totals, spec, run)
  share_of(weights[["extreme"]], weights[["all"]], spec$total)
}
