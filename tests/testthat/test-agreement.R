test_that("factors are coded over the levels of all raters", {
  first <- factor(c("b", "c", "c", "d", "b", "d"))
  second <- factor(c("a", "c", "b", "b", "b", "c"))
  same <- outer(as.character(first), as.character(second), `==`)
  kappa <- (mean(diag(same)) - mean(same)) / (1 - mean(same))
  expect_equal(agreement(first, second)$R, kappa)
  expect_equal(
    figures(agreement(as.ordered(first), as.ordered(second))),
    figures(agreement(match(first, letters), match(second, letters)))
  )
  expect_error(
    agreement(ordered(first), ordered(first, c("d", "c", "b"))), "one order"
  )
  expect_identical(agreement(factor(1:3), factor(1:3))$R, 1)
})
