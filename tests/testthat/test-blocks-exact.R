sizes <- list(c(2, 2), c(2, 7), c(3, 2), c(3, 4), c(4, 3), c(5, 2), c(5, 3))

test_that("counts and moments match brute force", {
  set.seed(1)
  cases <- expand.grid(
    size = seq_along(sizes), columns = 1:2, v = c(0.5, 1, 2),
    align = c("median", "mean", "none"), stringsAsFactors = FALSE
  )
  for (k in seq_len(nrow(cases))) {
    case <- cases[k, ]
    g <- sizes[[case$size]][1]
    b <- sizes[[case$size]][2]
    x <- if (k %% 2) tied_data(g * b, case$columns) else
      matrix(rnorm(g * b * case$columns), g * b)
    aligned <- brute_align(x, gl(b, g), case$align)
    d <- dist(aligned)
    d[d < 1e-12] <- 0
    brute <- brute_mrbp(d^case$v, g, b)
    fit <- mrbp_runs(x, g, v = case$v, align = case$align, method = "exact")
    fields <- c("delta", "expected", "variance", "count", "total")
    expect_equal(fit[fields], brute[fields], info = toString(case))
    if (brute$variance > 1e-20) {
      expect_equal(fit$skewness, brute$skewness, info = toString(case))
    } else {
      expect_identical(fit$variance, 0)
    }
  }
})

test_that("every kind of leaf counts as brute force does", {
  set.seed(2)
  for (size in list(c(2, 16), c(3, 7), c(6, 2), c(7, 2), c(8, 2))) {
    x <- tied_data(prod(size), 2, 5)
    brute <- brute_mrbp(dist(x), size[1], size[2])
    fit <- run_kernel(block_input(x, size[1]), "walk")
    expect_identical(fit$count, brute$count)
  }
})

test_that("the null distribution holds all the arrangements", {
  set.seed(3)
  for (size in list(c(3, 3), c(2, 15))) {
    x <- tied_data(prod(size)) + rep(10 * seq_len(size[2]), each = size[1])
    fit <- mrbp_runs(x, size[1], v = 2, align = "none")
    brute <- brute_mrbp(dist(x)^2, size[1], size[2])
    expect_equal(sort(fit$null), rep(brute$null, each = factorial(size[1])))
  }
})
