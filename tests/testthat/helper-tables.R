# Slow, obvious twins of the tests of tables, correlation and agreement.

# `n` codes from 1 to `k`, all in use.
random_codes <- function(n, k) sample(c(seq_len(k), sample.int(k, n - k, replace = TRUE)))

# The signs of the pairs' differences in x times those in y.
pair_signs <- function(x, y) {
  signs <- sign(outer(x, x, `-`)) * sign(outer(y, y, `-`))
  signs[lower.tri(signs)]
}

brute_chisq <- function(x, y) {
  counts <- crossprod(diag(max(x))[x, ], diag(max(y))[y, ])
  expected <- outer(rowSums(counts), colSums(counts)) / length(x)
  sum((counts - expected)^2 / expected)
}

# Each measure from its textbook definition, for codes from 1.
brute_measure <- function(x, y, measure) {
  n <- length(x)
  signs <- pair_signs(x, y)
  m <- min(max(x), max(y))
  cell <- function(i, j) sum(x == i & y == j)
  odds <- function() cell(1, 1) * cell(2, 2) / (cell(1, 2) * cell(2, 1))
  errors <- function(y) length(y) - sum(tabulate(y)^2) / length(y)
  switch(measure,
    tau_a = mean(signs),
    tau_b = cor(x, y, method = "kendall"),
    tau_c = 2 * m * sum(signs) / n^2 / (m - 1),
    gamma = sum(signs) / sum(abs(signs)),
    somers_yx = sum(signs) / sum(pair_signs(x, x)),
    somers_xy = sum(signs) / sum(pair_signs(y, y)),
    gk_tau_yx = 1 - sum(vapply(split(y, x), errors, 1)) / errors(y),
    gk_tau_xy = brute_measure(y, x, "gk_tau_yx"),
    yule_q = 1 - 2 / (odds() + 1),
    yule_y = 1 - 2 / (sqrt(odds()) + 1),
    phi = cor(x, y),
    odds_ratio = odds(),
    percent_diff = mean(y[x == 2] == 2) - mean(y[x == 1] == 2)
  )
}

# Every statistic here has a null mean of 0.
count_beyond <- function(null, observed, alternative) {
  count_extreme(null, observed, alternative, centre = 0)
}

# Kappa for a matrix with a column for each rater.
brute_kappa <- function(ratings, power, unanimity = FALSE) {
  if (unanimity) {
    chance <- sum(vapply(unique(c(ratings)), function(k) prod(colMeans(ratings == k)), 1))
    return((mean(rowSums(ratings != ratings[, 1]) == 0) - chance) / (1 - chance))
  }
  sums <- apply(combn(ncol(ratings), 2), 2, function(pair) {
    gaps <- abs(outer(ratings[, pair[1]], ratings[, pair[2]], `-`))
    gaps <- gaps^power * (gaps > 0)
    c(mean(diag(gaps)), mean(gaps))
  })
  1 - sum(sums[1, ]) / sum(sums[2, ])
}

# The problem behind a test of the table `counts`, to try one kernel at a time.
table_problem <- function(counts, define, ...) {
  used <- which(counts > 0)
  cross <- mrpp:::new_cross(row(counts)[used], col(counts)[used], counts[used])
  define(cross, ..., control = mrpp:::test_control())$problem
}

# Every table with these margins, as a list of matrices.
all_tables <- function(rows, cols) {
  if (length(cols) == 1) {
    return(list(cbind(rows, deparse.level = 0)))
  }
  firsts <- as.matrix(expand.grid(lapply(rows, function(total) 0:total)))
  firsts <- unname(firsts[rowSums(firsts) == cols[1], , drop = FALSE])
  do.call(c, lapply(seq_len(nrow(firsts)), function(k) {
    lapply(all_tables(rows - firsts[k, ], cols[-1]), function(rest) cbind(firsts[k, ], rest))
  }))
}

table_chance <- function(counts) {
  margins <- c(rowSums(counts), colSums(counts))
  exp(sum(lfactorial(margins)) - lfactorial(sum(counts)) - sum(lfactorial(counts)))
}
