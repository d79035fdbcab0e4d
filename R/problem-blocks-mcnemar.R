# The problem of blocks for a 2 x 2 table of paired responses, in closed form, so
# that its counts may be of any size. It can be neither resampled nor listed.
#
# With `gap` the difference between the two discordant cells, the sum of the
# distances within treatments is a constant less gap^2 / 2; and under
# permutation, gap is a sum of random signs, one for each discordant pair.
mcnemar_problem <- function(counts) {
  pairs <- sum(counts)
  changes <- c(counts[1, 2], counts[2, 1])
  m <- sum(changes)
  gap <- diff(changes)
  divisor <- pairs * (pairs - 1)
  delta <- (prod(rowSums(counts)) + prod(colSums(counts))) / divisor
  moments <- c(
    sd = sqrt(m * (m - 1) / 2) / divisor,
    skewness = -(m - 2) * sqrt(8 / (m * abs(m - 1)))
  )
  new_problem(
    2 * pairs, 2^pairs,
    q = gap^2 / max(m, 1), delta = delta, expected = delta + (gap^2 - m) / 2 / divisor,
    moments = list(steps = 0, compute = function(third, run) moments),
    exact = list(binomial = new_route(call_binomial, changes, new_cost(), splits = FALSE))
  )
}

call_binomial <- function(spec, run) {
  list(p = min(1, 2 * stats::pbinom(min(spec), sum(spec), 0.5)))
}
