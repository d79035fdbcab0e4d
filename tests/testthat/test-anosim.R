test_that("the exact null is that of R over every arrangement", {
  set.seed(1)
  for (group in list(c(1, 1, 1, 2, 2, 2, 2), c(1, 2, 2, 3, 3, 3, 2))) {
    for (strata in list(NULL, c(1, 1, 2, 2, 1, 2, 1))) {
      x <- tied_data(7, 2, 3)
      d <- dist(x, "manhattan")
      null <- apply(all_arrangements(group, strata), 1, brute_anosim, d = d)
      fit <- anosim_test(x, group, distance = "manhattan", strata = strata)
      expect_equal(unname(fit$statistic), brute_anosim(d, group))
      expect_equal(sort(fit$null), sort(null))
      expect_equal(fit$count, count_reaching(null, fit$statistic[[1]]))
      expect_equal(anosim_test(d, group, strata = strata)$count, fit$count)
    }
  }
})

test_that("it is MRPP on plain ranks, with weights by pairs", {
  d <- bray_curtis(plots15[-1])
  ranks <- d
  ranks[] <- rank(d)
  fit <- anosim_test(formula = . ~ group, plots15, method = "pearson3")
  same <- mrpp(ranks, plots15$group, weights = "pairs", method = "pearson3")
  fields <- c("delta", "expected", "variance", "skewness", "R", "xi", "p.value")
  expect_equal(fit[fields], same[fields])
  expect_equal(fit$between, mean(ranks[dist(as.integer(plots15$group)) > 0]))
  expect_output(print(fit), "ANOSIM R = 0.5747")
})

test_that("R runs from -1 to 1, and is 0 for equal distances", {
  group <- c(1, 1, 2, 2)
  statistic <- function(d) anosim_test(d, group)$statistic[[1]]
  expect_equal(statistic(dist(c(1, 2, 8, 9))), 1)
  expect_equal(statistic(10 - dist(c(1, 2, 8, 9))), -1)
  for (value in 0:1) {
    fit <- anosim_test(dist(1:4) * 0 + value, group)
    expect_equal(c(fit$statistic[[1]], fit$p.value), c(0, 1))
  }
})

test_that("it needs a group of two, and memory for the ranks", {
  expect_error(anosim_test(dist(1:4), 1:4), "No group of `1:4` has two rows")
  withr::local_options(mrpp.max_bytes = 100)
  expect_error(anosim_test(. ~ group, plots15), "Ranking.*fewer rows")
})
