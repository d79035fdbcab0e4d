brute_cor <- function(x, y, type) {
  if (type == "footrule") brute_kappa(cbind(rank(x), rank(y)), 1) else cor(x, y, method = type)
}

test_that("each correlation is counted in each tail, with and without ties", {
  skip_on_cran()
  set.seed(1)
  for (values in c(3, 5, 1000)) {
    x <- c(0, tied_data(5, values = values))
    y <- c(tied_data(5, values = values), 0)
    given <- random_orders(40, 6)
    for (type in c("pearson", "spearman", "footrule", "kendall")) {
      over <- function(orders) apply(orders, 1, function(p) brute_cor(x, y[p], type))
      null <- over(all_orders(1:6))
      observed <- brute_cor(x, y, type)
      for (alternative in alternatives) {
        fit <- perm_cor_test(x, y, type, alternative)
        expect_equal(unname(fit$estimate), observed)
        expect_equal(fit$p.value, count_beyond(null, observed, alternative) / 720)
        expect_equal(fit$count / fit$total, fit$p.value)
        drawn <- perm_cor_test(x, y, type, alternative, permutations = given)
        expect_equal(drawn$count, count_beyond(over(given), observed, alternative))
      }
      expect_equal(drawn$null, over(given))
      kept <- perm_cor_test(x, y, type, keep = TRUE)$null
      expect_equal(quantile(kept, 0:8 / 8, type = 1), quantile(null, 0:8 / 8, type = 1))
    }
  }
})

test_that("exact p-values are those of cor.test()", {
  set.seed(2)
  for (size in list(c(spearman = 9), c(kendall = 12), c(kendall = 49))) {
    x <- rnorm(size)
    y <- x / 2 + rnorm(size)
    for (alternative in alternatives) {
      fit <- perm_cor_test(x, y, names(size), alternative)
      expect_identical(fit$p.method, "exact")
      expect_equal(fit$p.value, cor.test(x, y, alternative, names(size))$p.value, tolerance = 1e-7)
    }
  }
  expect_identical(perm_cor_test(1:18, 1:18, "kendall", "greater")$count, 1)
  expect_equal(perm_cor_test(1:120, 1:120, "kendall")$p.value * factorial(120), 2)
})

test_that("Kendall's tau is right for many objects", {
  set.seed(3)
  x <- round(rnorm(1500), 2)
  y <- round(x + rnorm(1500), 3)
  given <- random_orders(2, 1500)
  fit <- perm_cor_test(x, y, "kendall", permutations = given)
  expect_equal(unname(fit$estimate), cor(x, y, method = "kendall"))
  expect_equal(fit$null, apply(given, 1, function(p) cor(x, y[p], method = "kendall")))
})

test_that("correlations carry the delta of agreement()", {
  x <- c(1.2, 3.4, 2.2, 5.1, 4.4, 2.2, 7)
  y <- c(2, 2.5, 4, 6.5, 3, 1, 5)
  fields <- c("delta", "expected", "R", "variance", "skewness", "p.pearson3", "count", "total")
  same <- function(type, twin) {
    expect_equal(perm_cor_test(x, y, type, "greater")[fields], twin[fields])
  }
  same("pearson", agreement(x, y, v = 2))
  same("spearman", agreement(rank(x), rank(y), v = 2))
  same("footrule", agreement(rank(x), rank(y)))
  spread <- function(x) mean((x - mean(x))^2)
  expect_equal(
    perm_cor_test(x, y)$R,
    2 * cor(x, y) * sqrt(spread(x) * spread(y)) / (spread(x) + spread(y) + mean(x - y)^2)
  )
})

test_that("units and origins do not change a count", {
  x <- c(0.1, 0.2, 0.3, 0.4, 0.2, 0.6, 0.7)
  y <- c(0.3, 0.1, 0.3 - 0.1, 0.5, 0.4, 0.2, 0.6)
  for (type in c("pearson", "spearman", "footrule", "kendall")) {
    fit <- perm_cor_test(x * 10, round(y * 10), type)
    for (change in list(function(x) x * 1e-12, function(x) x * 1e12 / 3, function(x) x + 1e6)) {
      expect_identical(perm_cor_test(change(x), change(y), type)$count, fit$count)
    }
  }
})

test_that("correlations take formulas, data frames and tables", {
  d <- data.frame(a = c(1, 1, 2, 5, 5, 2, NA), b = c(0, 3, 3, 4, 4, 0, 1))
  for (type in c("pearson", "kendall")) {
    fits <- list(
      perm_cor_test(d$a, d$b, type), perm_cor_test(~ a + b, d, type),
      perm_cor_test(d, b ~ a, type), perm_cor_test(d, type = type),
      perm_cor_test(as.matrix(d), type = type), perm_cor_test(table(d), type = type)
    )
    fields <- c("estimate", "p.value")
    for (fit in fits) expect_equal(fit[fields], fits[[1]][fields])
  }
})

test_that("correlations refuse what has none", {
  expect_error(perm_cor_test(rep(2, 4), 1:4), "is always 2")
  expect_error(perm_cor_test(c("1,5", "2"), 1:2), "decimal mark")
  expect_error(perm_cor_test(Species ~ Sepal.Width, iris), "have no order")
  expect_warning(perm_cor_test(c(1:6, 21), c(6:1, 21)), "row 7 is the sum")
  expect_no_warning(perm_cor_test(c(1:6, 21), c(6:1, 3)))
  expect_error(perm_cor_test(1:4, 1:5), "Lengths differ")
  expect_error(perm_cor_test(c(1, 2, Inf), 1:3), "infinite values in row 3")
  expect_error(perm_cor_test(1:4, 1:4, method = "kendall"), "Use `type = \"kendall\"`")
  expect_error(perm_cor_test(1:4, 1:4, "kendall", method = "pearson3"), "not available")
})

test_that("tied Kendall and Spearman p-values are those of coin", {
  skip_on_cran()
  skip_if_not_installed("coin")
  set.seed(4)
  group <- gl(2, 1, 30)
  y <- sample(8, 30, replace = TRUE)
  for (alternative in alternatives) {
    peer <- coin::wilcox_test(y ~ group, distribution = "exact", alternative = alternative)
    for (type in c("kendall", "spearman")) {
      fit <- perm_cor_test(group == 1, y, type, alternative, method = "exact")
      expect_equal(fit$p.value, as.numeric(coin::pvalue(peer)))
    }
  }
})

test_that("a correlation is exact whichever variable comes first", {
  set.seed(7)
  y <- rnorm(18)
  b <- rep(0:1, 9)
  expect_identical(perm_cor_test(b, y)$p.method, "exact")
  expect_equal(perm_cor_test(b, y)$p.value, perm_t_test(y ~ b)$p.value)
})

test_that("a huge kept distribution leaves out the relabelled copies", {
  x <- c(3, 1, 4, 15, 9, 2, 6, 5)
  y <- c(2, 7, 1, 8, 28, 18, 4, 5)
  for (type in c("pearson", "footrule")) {
    fit <- perm_cor_test(x, y, type, "greater", keep = TRUE)
    expect_length(fit$null, factorial(8))
    expect_equal(mean(fit$null >= fit$estimate - 1e-12), fit$p.value)
  }
  expect_length(agreement(x, y, keep = TRUE)$null, factorial(8))
  expect_length(agreement(x[1:6], y[1:6], keep = TRUE)$null, factorial(6)^2)
})

test_that("variables are matched to the data by name", {
  d <- data.frame(x = c(3, 1, 4, 15, 9, 2), y = c(2, 7, 1, 8, 28, 18), row.names = letters[1:6])
  shuffled <- setNames(d$y, rownames(d))[c(2:6, 1)]
  expect_message(fit <- perm_cor_test(shuffled ~ x, d), "matched by name")
  expect_equal(unname(fit$estimate), cor(d$x, d$y))
  expect_message(fit <- perm_t_test(Pair(shuffled, x) ~ 1, d), "matched by name")
  expect_equal(fit$statistic, t.test(d$y, d$x, paired = TRUE)$statistic)
})
