# The spikes and bars of a null chart, with the `share` that each holds.
null_marks <- function(fit) {
  chart <- result_chart(fit, "null")
  parts <- rbind(chart_marks(chart, "box"), chart_marks(chart, "segment"))
  parts <- parts[parts$key != "observed", ]
  cbind(parts, share = parts$y1 - parts$y)
}

test_that("the shares add up to 1, and the marked ones to the count", {
  for (fit in Filter(function(x) is.list(x) && length(x[["null"]]), example_results())) {
    parts <- null_marks(fit)
    expect_equal(sum(parts$share), 1)
    expect_equal(sum(parts$share[parts$key == "extreme"]), fit$count / fit$total)
  }
})

test_that("the marked values are those in the tails that the test names", {
  set.seed(1)
  x <- c(1, 2, 2, 5, 9)
  y <- c(3, 8, 9, 14, 30)
  counts <- matrix(c(6, 2, 3, 7), 2)
  expect_tails <- function(fit, extremity) {
    values <- sort(fit$null)
    expected <- extremity(values) >= extremity(fit$facts$tested[[1]]) - 1e-9
    expect_identical(extreme_values(fit, values), expected)
  }
  expect_tails(mrpp(c(x, y), gl(2, 5)), function(delta) -delta)
  expect_tails(anosim_test(c(x, y), gl(2, 5)), identity)
  expect_tails(perm_anova_test(c(x, y), gl(2, 5)), identity)
  expect_tails(perm_t_test(x, y[-1]), abs)
  expect_tails(perm_t_test(y[-1], x, permutations = 199), abs)
  expect_tails(perm_t_test(x, y, alternative = "less"), function(t) -t)
  expect_tails(perm_rank_test(x, y), function(sum) abs(sum - 27.5))
  expect_tails(perm_rank_test(x, y, v = 1), function(delta) -delta)
  expect_tails(perm_cor_test(x, y[c(2, 1, 5, 3, 4)]), abs)
  expect_tails(perm_chisq_test(counts), identity)
  expect_tails(perm_kappa_test(as.table(counts), permutations = 199), abs)
  expect_tails(anova(lad(y ~ x), permutations = 99), identity)
})

test_that("no bar holds values from both sides of the observed one", {
  set.seed(1)
  for (alternative in c("less", "greater")) {
    for (test in list(perm_t_test, perm_rank_test)) {
      parts <- null_marks(test(rnorm(7), rnorm(7), alternative = alternative))
      expect_identical(anyDuplicated(parts$x), 0L)
    }
  }
})

test_that("a discrete distribution is drawn as its probabilities", {
  parts <- null_marks(perm_sign_test(c(1:5, -1)))
  parts <- parts[order(parts$x), ]
  expect_equal(parts$x, 0:6)
  expect_equal(parts$share, dbinom(0:6, 6, 0.5))
  expect_equal(parts$x[parts$key == "extreme"], c(0, 1, 5, 6))
})

test_that("infinite values stand at the ends, with their own labels", {
  fit <- perm_association_test(matrix(c(4, 0, 1, 3), 2), measure = "odds_ratio")
  axis <- result_chart(fit, "null")$x_axis
  parts <- null_marks(fit)
  expect_equal(axis$labels[match(range(parts$x), axis$at)], c("0", "Inf"))
  expect_equal(parts$share[which.max(parts$x)], dhyper(4, 5, 3, 4))
  axis <- result_chart(perm_t_test(rep(1, 3), rep(2, 3)), "null")$x_axis
  expect_equal(axis$labels[c(which.min(axis$at), which.max(axis$at))], c("-Inf", "Inf"))
})

test_that("gamma's two-sided tails, which its values do not show, are not marked", {
  fit <- perm_association_test(HairEyeColor[, , 1], measure = "gamma", permutations = 99)
  expect_false("extreme" %in% null_marks(fit)$key)
  expect_match(result_chart(fit, "null")$sub, "Kendall's S")
})

test_that("the curve has the moments of the exact distribution on its axis", {
  x <- c(1, 2, 3, 5, 9, 20)
  y <- c(3, 1, 9, 8, 40, 14)
  exact <- function(test, ...) test(..., method = "exact", keep = TRUE)
  fits <- list(
    exact(mrpp, c(x, y), gl(2, 6)), exact(anosim_test, c(x, y), rep(1:2, c(5, 7))),
    exact(perm_cor_test, x, y), exact(perm_cor_test, x, y, type = "spearman"),
    exact(perm_cor_test, x, y, type = "footrule"),
    exact(perm_kappa_test, c(1, 1, 1, 2, 3), c(1, 1, 2, 2, 3))
  )
  for (fit in fits) {
    curve <- fit$facts$curve
    z <- (fit$null - curve$mean) / curve$sd
    expect_equal(c(mean(z), mean(z^2), mean(z^3)), c(0, 1, curve$skewness))
  }
  expect_null(chart_marks(result_chart(perm_t_test(x, y), "null"), "path"))
})

test_that("without kept values, the filled area is the Pearson III p-value", {
  fits <- list(
    mrpp(extra ~ group, data = sleep, method = "pearson3"),
    perm_cor_test(mtcars$qsec, mtcars$drat, method = "pearson3"),
    perm_cor_test(mtcars$qsec, mtcars$drat, alternative = "greater", method = "pearson3")
  )
  for (fit in fits) {
    chart <- result_chart(fit, NULL)
    filled <- chart_marks(chart, "area")
    areas <- vapply(split(filled, filled$piece), function(part) {
      sum(diff(part$x) * (part$y[-1] + part$y[-nrow(part)]) / 2)
    }, 1)
    expect_equal(sum(areas), fit$p.value, tolerance = 0.06)
    expect_match(chart$sub, "curve alone")
  }
  one_sided <- perm_t_test(extra ~ group, data = sleep, alternative = "less", keep = FALSE)
  expect_null(chart_marks(result_chart(one_sided, "null"), "area"))
})
