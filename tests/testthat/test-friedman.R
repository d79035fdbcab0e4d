# The statistic for every arrangement of the rows of `x` but the first.
brute_null <- function(x, statistic) {
  strata <- replace(c(t(row(x))), seq_len(ncol(x)), -seq_len(ncol(x)))
  apply(all_arrangements(seq_along(x), strata), 1, function(order) {
    statistic(matrix(t(x)[order], nrow(x), byrow = TRUE))
  })
}

cochran_q <- function(x) {
  g <- ncol(x)
  (g - 1) * (g * sum(colSums(x)^2) - sum(x)^2) / (g * sum(x) - sum(rowSums(x)^2))
}

test_that("Friedman's statistic and null distribution are base R's", {
  set.seed(1)
  statistic <- function(x) unname(friedman.test(x)$statistic)
  for (values in c(3, 100)) {
    x <- matrix(tied_data(12, values = values), 4)
    fit <- perm_friedman_test(x)
    null <- brute_null(x, statistic)
    expect_equal(unname(fit$statistic), statistic(x))
    expect_equal(unname(fit$statistic), 2 * (1 + 3 * fit$R))
    expect_equal(unname(fit$estimate), statistic(x) / 8)
    expect_equal(sort(fit$null), rep(sort(null), each = 6))
    expect_equal(fit$p.value, mean(null >= statistic(x) - 1e-9))
    expect_equal(sum(fit$null >= fit$statistic), fit$count)
    expect_equal(perm_friedman_test(c(x), c(col(x)), c(row(x)))$p.value, fit$p.value)
  }
})

test_that("values equal on paper share a rank", {
  x <- rbind(c(0.3 - 0.1, 0.2, 0.5), c(1, 3, 2), c(2, 1, 3))
  expect_identical(
    perm_friedman_test(x)$statistic, perm_friedman_test(round(x, 1))$statistic
  )
})

test_that("Friedman's test is exact for many blocks", {
  set.seed(2)
  x <- matrix(rnorm(180), 60)
  fit <- perm_friedman_test(x)
  expect_identical(fit$p.method, "exact")
  sampled <- perm_friedman_test(x, permutations = 1e5)
  expect_lt(abs(fit$p.value - sampled$p.value), 0.008)
  expect_equal(perm_friedman_test(t(replicate(60, 1:3)))$p.value * 6^59, 1)
})

test_that("Cochran's Q matches its formula, for any coding", {
  x <- cbind(c(1, 1, 1, 0, 1), c(0, 1, 1, 0, 0), c(0, 0, 1, 1, 0))
  fit <- perm_cochran_test(x)
  expect_equal(unname(fit$statistic), cochran_q(x))
  expect_equal(fit$p.value, mean(brute_null(x, cochran_q) >= cochran_q(x) - 1e-9))
  expect_equal(fit$delta, mrbp(x, align = "none")$delta)
  d <- data.frame(y = factor(c(x), labels = c("no", "yes")), t = c(col(x)), s = 1:5)
  fields <- c("statistic", "delta", "p.value")
  expect_equal(perm_cochran_test(y ~ t | s, d)[fields], fit[fields])
  expect_equal(perm_cochran_test(x == 1)[fields], fit[fields])
  expect_error(perm_cochran_test(x + diag(1, 5, 3)), "two values, but .* has 3")
  expect_error(perm_friedman_test(y ~ t | s, d), "one response")
})

test_that("McNemar's test is the binomial test, at any size", {
  for (counts in list(c(3, 1, 8, 3), c(30, 22, 41, 17), c(4e9, 1e6, 1002000, 7))) {
    table <- matrix(counts, 2)
    fit <- perm_mcnemar_test(table)
    expect_identical(fit$p.method, "exact")
    expect_equal(fit$p.value, binom.test(counts[2:3])$p.value)
    expect_equal(
      unname(fit$statistic), unname(mcnemar.test(table, correct = FALSE)$statistic)
    )
  }
})

test_that("a table and its pairs give one McNemar test", {
  counts <- c(700, 60, 85, 400)
  before <- rep(c("no", "yes", "no", "yes"), counts)
  after <- rep(c("no", "no", "yes", "yes"), counts)
  fields <- c("statistic", "delta", "expected", "variance", "skewness", "p.value")
  wanted <- perm_mcnemar_test(table(before, after))[fields]
  expect_equal(perm_mcnemar_test(before, after)[fields], wanted)
  both <- data.frame(before, after, stringsAsFactors = TRUE)
  expect_equal(perm_mcnemar_test(both)[fields], wanted)
  expect_message(turned <- perm_mcnemar_test(table(both)[, 2:1]), "order of its rows")
  expect_equal(turned[fields], wanted)
  set.seed(3)
  sampled <- perm_mcnemar_test(table(both), permutations = 2e4)
  expect_lt(abs(sampled$p.value - wanted$p.value), 0.008)
})

test_that("data with no change give Q = 0 and p = 1", {
  fits <- list(
    perm_friedman_test(cbind(1:4, 1:4)), perm_cochran_test(matrix(1, 4, 3)),
    perm_mcnemar_test(diag(c(3, 4))), perm_mcnemar_test(diag(c(300, 400))),
    perm_mcnemar_test(diag(c(3000, 4000)))
  )
  for (fit in fits) expect_equal(unname(c(fit$statistic, fit$p.value)), c(0, 1))
})

test_that("McNemar's test refuses what is not two binary responses", {
  expect_error(perm_mcnemar_test(diag(3)), "2 x 2 table")
  expect_error(perm_mcnemar_test(diag(2) / 2), "whole counts")
  expect_error(perm_mcnemar_test(1:3, 3:1), "two values")
  expect_error(perm_mcnemar_test(c(0, 1, 1), c(0, 1)), "Lengths differ")
  expect_error(perm_mcnemar_test(as.data.frame(diag(3))), "perm_cochran_test")
})

test_that("a small exact test with ties is not refused as a large one", {
  set.seed(1)
  x <- matrix(sample(3, 32, TRUE), 4)
  withr::local_options(mrpp.max_seconds = 1)
  fit <- perm_friedman_test(x)
  expect_identical(fit$p.method, "exact")
  expect_equal(fit$p.value, perm_friedman_test(x, permutations = 1e5)$p.value, tolerance = 0.02)
})
