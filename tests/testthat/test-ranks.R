test_that("rank-sum, signed-rank and sign tests match base R without ties", {
  set.seed(1)
  for (n in c(1, 5, 14, 45)) {
    x <- rnorm(n, 0.4)
    y <- rnorm(n + 3)
    for (alternative in alternatives) {
      base <- wilcox.test(x, y, alternative = alternative, exact = TRUE)
      fit <- perm_rank_test(x, y, alternative = alternative)
      expect_equal(fit$p.value, base$p.value)
      expect_equal(fit$statistic[[1]] - n * (n + 1) / 2, base$statistic[[1]])
      expect_equal(fit$estimate[[1]], mean(sign(outer(x, y, "-"))))

      base <- wilcox.test(x, y[1:n], paired = TRUE, mu = 0.1, alternative = alternative)
      fit <- perm_signed_rank_test(x, y[1:n], mu = 0.1, alternative = alternative)
      expect_equal(fit[c("statistic", "p.value")], base[c("statistic", "p.value")])

      base <- binom.test(sum(x > 0), n, alternative = alternative)
      expect_equal(perm_sign_test(x, alternative = alternative)$p.value, base$p.value)
    }
  }
  base <- ansari.test(x[1:9], y[1:12], alternative = "less")
  fit <- perm_rank_test(x[1:9], y[1:12], "ansari", alternative = "greater")
  expect_equal(c(fit$statistic[[1]], fit$p.value), c(base$statistic[[1]], base$p.value))
})

test_that("exact p-values with ties match coin", {
  skip_if_not_installed("coin")
  set.seed(2)
  d <- data.frame(y = sample(9, 33, TRUE), z = sample(8, 33, TRUE), g = factor(rep(1:2, c(14, 19))))
  for (alternative in alternatives) {
    p_of <- function(test, ...) {
      as.numeric(coin::pvalue(test(..., distribution = "exact", alternative = alternative)))
    }
    expect_equal(
      perm_rank_test(y ~ g, d, alternative = alternative)$p.value,
      p_of(coin::wilcox_test, y ~ g, d)
    )
    expect_equal(
      perm_rank_test(y ~ g, d, "mood", alternative = alternative)$p.value,
      p_of(coin::oneway_test, rank_scores(y, "mood") ~ g, d)
    )
    expect_equal(
      perm_signed_rank_test(d$y, d$z, alternative = alternative)$p.value,
      p_of(coin::wilcoxsign_test, y ~ z, d, zero.method = "Wilcoxon")
    )
  }
})

test_that("H and its distribution match kruskal.test()", {
  y <- c(1, 2, 2, 5, 3, 3, 9)
  g <- c(1, 1, 2, 2, 3, 3, 3)
  null <- apply(all_orders(g), 1, function(g) kruskal.test(y, g)$statistic)
  fit <- perm_rank_test(split(y, g))
  expect_equal(fit$statistic[[1]], kruskal.test(y, g)$statistic[[1]])
  expect_equal(sort(fit$null), sort(null))
  expect_equal(fit$count, count_extreme(null, fit$statistic, "greater"))
  large <- perm_rank_test(weight ~ group, PlantGrowth)
  set.seed(3)
  sampled <- perm_rank_test(weight ~ group, PlantGrowth, permutations = 1e5)
  expect_identical(large$p.method, "exact")
  expect_lt(abs(large$p.value - sampled$p.value), 0.002)
})

test_that("other powers, weights and several responses count delta", {
  d <- mtcars[1:12, ]
  pairs <- list(
    list(perm_rank_test(mpg ~ vs, d, v = 1), mrpp(rank(mpg) ~ vs, d)),
    list(
      perm_rank_test(mpg ~ vs, d, weights = "equal"),
      mrpp(rank(mpg) ~ vs, d, v = 2, weights = "equal")
    ),
    list(
      perm_rank_test(cbind(mpg, wt) ~ cyl, d),
      mrpp(cbind(rank(mpg), rank(wt)) ~ cyl, d, v = 2, weights = "n-1")
    )
  )
  for (pair in pairs) {
    expect_equal(pair[[1]][c("delta", "count", "null")], pair[[2]][c("delta", "count", "null")])
    expect_equal(pair[[1]]$observed, pair[[2]]$statistic)
  }
  expect_error(perm_rank_test(mpg ~ vs, d, v = 1, alternative = "less"), "needs two groups")
  expect_error(perm_rank_test(mpg ~ cyl, d, alternative = "less"), "needs two groups")
  expect_error(perm_signed_rank_test(d$mpg, v = 1, alternative = "less"), "needs `v = 2`")
})

test_that("scores keep names and missing values, and tie what is equal on paper", {
  x <- c(a = 0.3 - 0.1, b = NA, c = 0.2, d = 5, e = -1, f = 3)
  expect_identical(rank_scores(x), c(a = 2.5, b = NA, c = 2.5, d = 5, e = 1, f = 4))
  expect_equal(rank_scores(c(9, 2, 5), "C", 0), c(1, -1, 0))
  expect_equal(rank_scores(cbind(u = 3:1, w = c(1, 1, 2)), "taha")[, "w"], c(2.25, 2.25, 9))
  expect_equal(rank_scores(ordered(c("lo", "hi", "lo"), c("lo", "hi"))), c(1.5, 3, 1.5))
  expect_error(rank_scores(factor(c("a", "b", "a"))), "no order")
  expect_error(perm_rank_test(factor(cyl) ~ am, mtcars), "no order")
  expect_error(rank_scores(1:3, "A"), "`s` must be")
  expect_error(rank_scores(1:3, "mood", 2), "`s` is for")
  expect_error(rank_scores(c(1, Inf)), "row 2")
})
