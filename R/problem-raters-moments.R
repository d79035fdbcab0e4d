# The moments of the share of disagreements among several raters, from each one's
# `shares` of the categories (a column each) of `n` objects. They are those of
# R/problem-blocks-moments.R, with no 0/1 column for each category.
#
# For two raters with shares p and q, and c = p.q, agreement on categories i and j less
# its row and column means is [i = j] - q[i] - p[j] + c. With C = diag(p) - pp', three
# raters add -n^3 trace(C C C) to the triangles.
nominal_moments <- function(shares, n) {
  raters <- ncol(shares)
  list(steps = nrow(shares) * raters^3, compute = function(third, run) {
    # The sums of p^a q^b, with a row for p and a column for q.
    sums <- function(a, b) crossprod(shares^a, shares^b)
    both <- function(x) x + t(x)
    chance <- sums(1, 1)
    pairs <- lower.tri(chance)
    skewed <- both(sums(2, 1))
    spread <- n * sqrt(max(0, sum((chance + chance^2 - skewed)[pairs])) / (n - 1))
    if (spread < n * sqrt(8 * epsilon * sum(chance[pairs]) / (n - 1))) {
      return(c(sd = 0, skewness = NA))
    }
    cubes <- -(chance + 3 * chance^2 + 4 * chance^3 - (3 + 6 * chance) * skewed +
      2 * both(sums(3, 1)) + 6 * sums(2, 2))
    cubes <- n^3 * sum(cubes[pairs]) / (n - 1) / (n - 2)
    triangles <- if (third) -n^3 * sum(vapply(seq_len(raters), nominal_traces, 1, shares, chance))
    c(
      sd = spread / n / choose(raters, 2),
      skewness = if (third) (cubes + 6 * triangles / (n - 1)^2) / spread^3 else NA
    )
  })
}

# The sum of trace(C C C) over rater `r` and each two before it.
nominal_traces <- function(r, shares, chance) {
  before <- seq_len(r - 1)
  q <- shares[, before, drop = FALSE]
  p <- shares[, r]
  lopsided <- crossprod(q^2 * p, q)
  with_r <- chance[before, r]
  between <- chance[before, before, drop = FALSE]
  traces <- crossprod(q * p, q) * (1 + between + outer(with_r, with_r, `+`)) -
    crossprod(q * p^2, q) - lopsided - t(lopsided) - between * outer(with_r, with_r)
  sum(traces[lower.tri(traces)])
}
