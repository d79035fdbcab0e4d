# Costs of the kernels for sums (src/sums.h), in the units of R/plan-cost.R.

# One permutation of `n` objects, or one flip of `n / 2` signs.
linear_resample_work <- function(n, flips) {
  if (flips) 30 + n / 5 else shuffle_work(n) + 0.6 * n
}

list_work <- function(sums) 1e5 + 40 * sums

# `halves` is from cut_in_half(). Whole sums have fewer digits to sort.
meet_work <- function(halves, whole) {
  2e5 + 300 * halves$lists + halves$sums * if (whole) 35 else 55
}

# To deal `n` objects into groups of `size`, and one more group for the rest,
# with tables of `cells` in all.
recursion_work <- function(cells, size, n) {
  dims <- length(size)
  updates <- (n - sum(size) + 1) * dims / (dims + 1)^(1 + dims / 4)
  2e4 + cells * (12 + updates) + 15 * dims * n * prod(size + 1)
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

states_work <- function(states, groups) {
  sum(states) * groups * 40 + table_work(states[length(states)], groups)
}

# To read the last table in R.
table_work <- function(cells, groups) 2e5 + 25 * groups * cells

choice_work <- function(values, binomial) {
  table_work(sum(values), 2) + if (binomial) 0 else 0.5 * sum(cumsum(values))
}
