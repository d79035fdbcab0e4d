test_that("a result is an htest with the shared fields", {
  fit <- mrpp(. ~ group, plots15)
  expect_s3_class(fit, c("mrpp_test", "mrpp_htest", "htest"), exact = TRUE)
  expect_identical(fit$statistic, c(delta = fit$delta))
  expect_identical(fit$estimate, c(R = 1 - fit$delta / fit$expected))
  expect_equal(fit$delta, sum(fit$weights * fit$xi))
  expect_identical(unserialize(serialize(fit, NULL)), fit)
})
