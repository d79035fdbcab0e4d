# Counts must not depend on how sums round. Each reference works on whole
# numbers under 2^53, which are exact on any platform.

# `count` orders of the rows, one in each row, that shuffle within `strata`.
orders_within <- function(strata, count) {
  t(replicate(count, {
    replace(seq_along(strata), order(strata), order(strata, stats::runif(length(strata))))
  }))
}

# Mostly zeros, so that many arrangements tie, with one `odd` value in the first
# row, the last, or any other.
sparse_scores <- function(n, columns, odd) {
  x <- matrix(0, n, columns)
  x[sample.int(n * columns, sample(0:4, 1))] <- sample(c(-1, 1, 2), 1)
  x[sample(c(1, 1, n, sample.int(n, 1)), 1), 1] <- odd
  x
}

# Whole numbers, decimals and values on no decimal grid, with the largest
# outlier and offset at which a double still tells the distinct sums apart.
measures <- list(
  list(unit = 1, odd = 1e6, offset = 1e12),
  list(unit = 0.1, odd = 1e6, offset = 1e6),
  list(unit = log(5), odd = 1e4, offset = 1e3)
)

# Whole `scores`, and the same as a user might have measured them.
random_response <- function(n, columns, largest = Inf) {
  measure <- measures[[sample.int(length(measures), 1)]]
  odd <- min(measure$odd, largest)
  scores <- sparse_scores(n, columns, sample(c(3, odd, -odd), 1))
  list(scores = scores, x = scores * measure$unit + sample(c(0, measure$offset), 1))
}

# The p-value for equal groups, from the sums of whole distances within them.
whole_p <- function(scores, v, group, orders) {
  d <- round(as.matrix(stats::dist(scores))^v)
  within <- function(rows) {
    members <- diag(nlevels(group))[group[rows], ]
    sum(members * (d %*% members))
  }
  reached <- apply(orders, 1, within) <= within(seq_along(group))
  (1 + sum(reached)) / (1 + nrow(orders))
}

test_that("one odd value in equal groups ties every arrangement, in any row", {
  withr::local_seed(1)
  cases <- expand.grid(n = c(100, 20000), odd = log1p(c(4, 7)), at = c(0, 0.3, 1), v = 1:2)
  for (case in split(cases, seq_len(nrow(cases)))) {
    y <- replace(numeric(case$n), max(1, case$at * case$n), case$odd)
    fit <- mrpp(y, gl(2, case$n / 2), v = case$v, permutations = 19)
    expect_identical(fit$p.value, 1)
    expect_equal(unname(fit$statistic), 2 * case$odd^case$v / case$n, tolerance = 2e-15)
  }
})

test_that("a small first group with an outlier keeps its ties beside a large one", {
  n <- 20000
  withr::local_seed(9)
  y <- log(9) * c(sqrt(n), 0, sample(0:1, n - 2, TRUE, c(0.55, 0.45)))
  # Only equal values change places.
  fit <- mrpp(
    y, rep(1:2, c(2, n - 2)),
    v = 2, weights = "n-1", permutations = orders_within(y, 3)
  )
  expect_identical(fit$p.value, 1)
})

test_that("the observed arrangement ties with itself for many groups and responses", {
  n <- 1280
  x <- matrix(log(30) * (seq_len(n) > n / 2 + 2), n, 40)
  x[1, 1] <- sqrt(n) * log(30) * 10
  fit <- mrpp(x, gl(n / 2, 2), v = 2, permutations = rbind(seq_len(n)))
  expect_identical(fit$p.value, 1)
})

test_that("counts for groups equal those of whole-number arithmetic", {
  skip_on_cran()
  withr::local_seed(2)
  for (trial in 1:60) {
    n <- sample(c(12, 60, 120), 1)
    v <- sample(1:2, 1)
    response <- random_response(n, if (v == 2) sample(1:3, 1) else 1)
    count <- sample(2:3, 1)
    group <- gl(count, n / count)
    strata <- if (trial %% 3 == 0) gl(2, 1, n)
    orders <- orders_within(if (is.null(strata)) numeric(n) else strata, 29)
    fit <- mrpp(response$x, group, v = v, strata = strata, permutations = orders)
    expect_equal(fit$p.value, whole_p(response$scores, v, group, orders), info = trial)
  }
})

test_that("counts for blocks equal those of whole-number arithmetic", {
  withr::local_seed(3)
  for (trial in 1:36) {
    n <- sample(c(24, 120), 1)
    v <- sample(1:2, 1)
    response <- random_response(n, if (v == 2) sample(1:3, 1) else 1)
    g <- sample(c(2, 3, n / 2), 1)
    group <- gl(g, 1, n)
    block <- gl(n / g, g)
    orders <- orders_within(block, 19)
    fit <- mrbp(
      response$x, group, block,
      v = v, align = "none", commensurate = "none", permutations = orders
    )
    expect_equal(fit$p.value, whole_p(response$scores, v, group, orders), info = trial)
  }
})

test_that("counts for a model's terms equal those of whole-number arithmetic", {
  withr::local_seed(4)
  for (trial in 1:30) {
    n <- sample(c(12, 60), 1)
    # The basis is not whole, so these sums resolve less than those of groups.
    response <- random_response(n, sample(1:3, 1), largest = 1e4)
    y <- response$x
    design <- data.frame(a = gl(2, n / 2), b = gl(3, 1, n))
    orders <- orders_within(numeric(n), 19)
    fit <- permanova(
      y ~ a + b, design,
      distance = "euclidean", statistic = "Qb", permutations = orders
    )
    # In a balanced design, a term's sum of squares is that of its one-way test.
    # An order moves the responses here, which is its inverse for the labels.
    inverses <- t(apply(orders, 1, order))
    expected <- vapply(design, function(term) whole_p(response$scores, 2, term, inverses), 1)
    expect_equal(unname(fit$p.value[1:2]), unname(expected), info = trial)
  }
})
