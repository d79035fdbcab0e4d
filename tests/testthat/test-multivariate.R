pillai_of <- function(formula) {
  summary(manova(formula))$stats["factor(g)", "Pillai"]
}

test_that("Pillai's trace and its distribution match manova()", {
  set.seed(1)
  y <- tied_data(6, 2, 40)
  g <- c(1, 2, 2, 3, 3, 3)
  fit <- perm_manova_test(y ~ g)
  null <- apply(all_orders(g), 1, function(g) pillai_of(y ~ factor(g)))
  expect_equal(unname(fit$statistic), pillai_of(y ~ factor(g)))
  expect_equal(sort(fit$null), sort(null))
  expect_equal(fit$count, count_extreme(null, fit$statistic, "greater"))
})

test_that("block MANOVA permutes the trace for treatments after blocks", {
  set.seed(2)
  g <- rep(1:2, 5)
  block <- gl(5, 2)
  y <- tied_data(10, 2, 40) + 100 * as.integer(block)
  fit <- perm_manova_test(y ~ g | block)
  null <- apply(all_arrangements(g, block), 1, function(g) pillai_of(y ~ block + factor(g)))
  expect_equal(sort(fit$null), sort(null))
  expect_equal(fit$count, count_extreme(null, pillai_of(y ~ block + factor(g)), "greater"))
  expect_identical(c(fit$delta, fit$expected, fit$R), rep(NA_real_, 3))
  expect_equal(perm_hotelling_test(y ~ g | block)$count, fit$count)
})

test_that("T-squared follows its definition for two samples, pairs and one sample", {
  set.seed(3)
  x <- matrix(rnorm(18), 6)
  y <- matrix(rnorm(18), 6)
  mu <- c(0.5, 0, -1)
  gap <- colMeans(x) - colMeans(y)
  fit <- perm_hotelling_test(x, y, mu = mu)
  expect_equal(unname(fit$statistic), 3 * mahalanobis(gap, mu, (cov(x) + cov(y)) / 2))
  t2 <- function(d) 6 * mahalanobis(colMeans(d), numeric(3), cov(d))
  d <- sweep(x - y, 2, mu)
  null <- apply(all_signs(6), 1, function(s) t2(s * d))
  for (fit in list(perm_hotelling_test(x, y, TRUE, mu), perm_hotelling_test(x - y, mu = mu))) {
    expect_equal(unname(fit$statistic), t2(d))
    expect_equal(sort(fit$null), sort(null))
    expect_equal(fit$count, count_extreme(null, t2(d), "greater"))
  }
  single <- perm_hotelling_test(x[, 1], y[, 1])
  expect_equal(sort(single$null), sort(perm_t_test(x[, 1], y[, 1])$null^2))
})

test_that("two samples' columns are matched by name", {
  cars <- split(mtcars[1:12, c("mpg", "hp")], rep(1:2, 6))
  expect_equal(
    perm_hotelling_test(cars[[1]], cars[[2]][2:1])$statistic,
    perm_hotelling_test(cars)$statistic
  )
})

test_that("singular data give a clear error, and perfect separation infinity", {
  d <- data.frame(a = c(1, 4, 2, 8, 5, 7), k = 2, g = gl(2, 3), id = gl(3, 1, 6))
  expect_error(perm_manova_test(cbind(a, k) ~ g, d), "`k` is constant")
  expect_error(perm_manova_test(cbind(a, b = a / 3) ~ g, d), "`b` is a linear function of `a`")
  expect_error(perm_manova_test(cbind(a, b = as.integer(id) / 3) ~ g | id, d), "within the blocks")
  expect_error(perm_manova_test(outer(1:4, 1:4, `^`), gl(2, 2)), "at most 3 responses")
  expect_error(perm_hotelling_test(matrix(c(1:8, 20), 3)), "at least 4 rows")
  expect_error(perm_hotelling_test(cbind(a, a^2) ~ g, d, mu = 1:3), "one for each response")
  expect_error(perm_hotelling_test(cbind(d$a, d$a^2), cbind(1:4)), "2 columns")
  fit <- perm_hotelling_test(cbind(a, b = a + as.integer(g) / 7) ~ g, d)
  expect_equal(c(unname(fit$statistic), fit$count), c(Inf, 2))
})

test_that("columns without names are matched by place", {
  a <- c(3, 1, 4, 1, 5, 9, 2)
  b <- c(2, 7, 1, 8, 2, 8, 1)
  x <- cbind(a, b + 1)
  y <- cbind(a = b, a^2)
  expect_equal(
    perm_hotelling_test(x, y)$statistic, perm_hotelling_test(unname(x), unname(y))$statistic
  )
})
