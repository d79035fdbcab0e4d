# Values that differ stay different, and values that are equal on paper stay tied.

test_that("binary fractions on a large base are exact", {
  ticks <- c(1, 2, 3, 4, 6, 7, 5, 8, 9, 10, 11, 13)
  group <- gl(2, 6)
  for (times in list(
    1.7e9 + ticks / 64, 1.7e9 + ticks / 1024, 1.7e9 + ticks / 2^14, 1.7e12 + ticks / 8,
    1.7e15 + ticks, 4e15 + ticks, 2^53 - 13 + ticks, 1000 + ticks / 2^24
  )) {
    expect_identical(rank_scores(times), rank(ticks))
    expect_identical(rank_scores(c(times, 0)), rank(c(ticks, 0)))
    expect_identical(perm_t_test(times ~ group)$count, 8)
    expect_identical(mrpp(times, group)$count, 8)
  }
  both <- cbind(1.7e9 + ticks / 64, rev(ticks) / 10)
  expect_equal(mrpp(both, group)$delta, mrpp(dist(both), group)$delta)
})

test_that("one huge value leaves the small ones as they are", {
  for (huge in c(1e15, 5e15, 1e16, 1e300)) {
    for (small in list(1:4, 1:4 / 4, 1:4 / 10, 1000 + 1:4 / 1e7, 1.7e9 + 1:4 / 64)) {
      expect_identical(rank_scores(c(small, huge)), c(1, 2, 3, 4, 5))
    }
    expect_identical(rank_scores(c(0.3 - 0.1, 0.2, 1000.3 - 1000.1, huge)), c(2, 2, 2, 4))
    expect_identical(perm_rank_test(c(1, 1, 2, 1, 2, 2), c(3, 4, 4, 3, 4, huge))$count, 2)
    expect_equal(perm_sign_test(c(1, 2, 3, 4, 2, 1, 3, huge))$p.value, 2 / 256)
  }
})

test_that("the ranks of small distances survive a far outlier", {
  group <- gl(2, 4)
  small <- c(1, 2, 4, 8, 13, 21, 34)
  # The distances to the outlier are tied as doubles.
  wanted <- pmin(dist(c(small, 1000)), 100)
  for (unit in c(1, 0.1, pi)) {
    y <- c(small * unit, 1e25)
    expect_equal(mrpp(y, group, rank = TRUE)$delta, mrpp(wanted, group, rank = TRUE)$delta)
    expect_equal(
      anosim_test(y, group, distance = "euclidean")$statistic, anosim_test(wanted, group)$statistic
    )
  }
})

test_that("a dense sample is not chained into one tie", {
  set.seed(1)
  x <- 1e12 + runif(5000)
  expect_lt(max(abs(rank_scores(x) - rank(x))), 20)
})

test_that("one large pair leaves the ranks of the small differences", {
  x <- c(3.1e-12, 4.7e-10, 2.2e-9, 8.5e-8, 6.1e-7, 5.3e-11, 7.7e-13, 2.4e9)
  y <- c(1.2e-12, 1.1e-10, 9.4e-9, 1.5e-8, 2.3e-7, 1.4e-11, 9.9e-13, 1.3e9)
  fit <- perm_signed_rank_test(x, y)
  expect_equal(c(unname(fit$statistic), fit$p.value), c(30, 0.109375))
  # Thirds have no grid, and the large pairs tie with the small ones on paper.
  x <- c(1, 5, 3, 9, 3e6 + 2, 3e9, 7)
  y <- c(2, 3, 6, 5, 3e6 + 4, 3e9 - 1, 7)
  expect_identical(
    perm_signed_rank_test(x / 3, y / 3)[c("statistic", "count")],
    perm_signed_rank_test(x, y)[c("statistic", "count")]
  )
})

test_that("values that are equal on paper are tied in any unit", {
  tenths <- c(3, 2, 5, 1, 4, 7, 3, 9)
  other <- c(1, 0, 3, 2, 0, 3, 4, 1)
  count <- perm_signed_rank_test(tenths, other)$count
  for (unit in 10^seq(-12, 12, 3)) {
    for (offset in c(0, 1e6)) {
      x <- (tenths / 10 + offset) * unit
      y <- (other / 10 + offset) * unit
      expect_identical(rank_scores(x + y), rank(tenths + other))
      expect_identical(perm_signed_rank_test(x, y)$count, count)
    }
  }
})

test_that("the walk over tables keeps apart what the walk over arrangements can", {
  # The counts are from 60-digit arithmetic.
  y <- c(1e6, 5, 2, 3, 5, 2, 2, 1, 4, 2, 2, 1, 1)
  expect_identical(mrpp(y, c(3, 1, 2, 3, 1, 1, 2, 1, 2, 2, 2, 3, 1), v = 0.5)$count, 15222)
  y <- c(1e6, 1, 1, 1, 2, 1, 0, 2, 1, 2, 1, 2, 2)
  fit <- mrpp(y, c(1, 3, 1, 3, 3, 3, 1, 3, 2, 1, 2, 1, 2), v = 0.5)
  expect_identical(fit$count, 53472)
  expect_equal(sum(fit$null <= fit$delta), 53472)
})

test_that("the measures of a 2 x 2 table with huge counts come from its cells", {
  for (huge in c(1e8, 9e8)) {
    measure <- function(name) {
      unname(perm_association_test(matrix(c(huge, 3, 5, huge), 2), measure = name)$estimate)
    }
    expect_equal(measure("odds_ratio"), huge^2 / 15)
    expect_equal((1 - measure("yule_y")) * huge, 2 * sqrt(15), tolerance = 1e-6)
    expect_equal(measure("yule_q"), 1 - 30 / huge^2, tolerance = 1e-15)
  }
})

test_that("no exact or Pearson type III p-value is 0", {
  fits <- list(
    perm_sign_test(rep(1, 2000)), perm_mcnemar_test(matrix(c(10, 5000, 10, 10), 2)),
    perm_t_test(rep(0, 1000), rep(1, 1000), method = "exact"),
    perm_chisq_test(diag(2) * 2000), mrpp(1:5000, gl(2, 2500), method = "pearson3"),
    perm_cor_test(1:5000, 1:5000, method = "pearson3")
  )
  for (fit in fits) expect_identical(fit$p.value, .Machine$double.xmin)
})
