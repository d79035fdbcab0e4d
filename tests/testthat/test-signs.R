test_that("a sign test stays exact where its counts overflow", {
  fit <- perm_sign_test(rep(c(1, -1, 0), c(5200, 4800, 7)))
  expect_equal(fit$p.value, binom.test(5200, 10000)$p.value)
  expect_equal(fit$zeros, 7)
})

test_that("the null distribution of signed ranks is in the statistic's units", {
  d <- c(0.3 - 0.1, -0.2, 0, 0.7, 1.5)
  fit <- perm_signed_rank_test(d)
  expect_identical(fit$statistic, c(V = 8.5))
  expect_identical(sort(fit$null), sort(drop((all_signs(4) > 0) %*% c(1.5, 1.5, 3, 4))))
  expect_identical(perm_signed_rank_test(c(1e-20, 2e-20, -3e-20, 1e3, -1))$statistic, c(V = 8))
  expect_error(perm_sign_test(c(0.1 + 0.2, 1), c(0.3, 1)), "Every difference")
})
