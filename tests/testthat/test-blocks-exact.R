sizes <- list(c(2, 2), c(2, 7), c(3, 2), c(3, 4), c(4, 3), c(5, 2), c(5, 3))

test_that("counts and moments match brute force", {
  skip_on_cran()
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
  skip_on_cran()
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

test_that("sorted leaves agree with an assignment-by-subsets count", {
  set.seed(4)
  x <- sample.int(6, 24, replace = TRUE)
  cost <- abs(outer(x[1:12], x[13:24], `-`))
  # ways[set + 1, s + 1]: orders of `set` on the first places that cost s.
  ways <- matrix(0, 4096, 61)
  ways[1, 1] <- 1
  for (set in 0:4094) {
    free <- which(bitwAnd(set, 2^(0:11)) == 0)
    for (i in free) {
      moved <- c(numeric(cost[13 - length(free), i]), ways[set + 1, ])[1:61]
      ways[set + 2^(i - 1) + 1, ] <- ways[set + 2^(i - 1) + 1, ] + moved
    }
  }
  p <- sum(ways[4096, 0:sum(diag(cost)) + 1]) / factorial(12)
  expect_equal(run_kernel(block_input(x, 12), "walk")$p.value, p, tolerance = 1e-13)
})

test_that("every exact route gives the walk's count", {
  skip_on_cran()
  set.seed(5)
  tried <- character()
  for (size in rep(list(c(2, 14), c(3, 8), c(4, 5), c(7, 2), c(7, 3)), 3)) {
    x <- tied_data(prod(size), values = sample(c(2, 5, 30), 1))
    problem <- block_input(x, size[1], v = 2, align = sample(c("none", "mean"), 1))
    count <- run_kernel(problem, "walk", keep = FALSE)$count
    for (name in names(Filter(length, problem$exact))) {
      expect_identical(run_kernel(problem, name, keep = FALSE)$count, count)
      tried <- c(tried, name)
    }
  }
  expect_true(all(c("totals", "meet", "recursion") %in% tried))
})

test_that("two blocks with few kinds of row are counted as tables", {
  set.seed(11)
  for (v in c(0.5, 1, 2)) {
    for (x in list(tied_data(20, 1, 4), tied_data(20, 2, 2), tied_data(20, 1, 3) / 3)) {
      problem <- block_input(x, 10, v = v)
      expect_identical(run_kernel(problem, "tables")$count, run_kernel(problem, "walk")$count)
    }
  }
  first <- gl(2, 150)
  second <- factor(rbinom(300, 1, c(0.4, 0.55)[first]) + 1)
  fisher <- fisher.test(first, second, alternative = "greater")
  expect_equal(agreement(first, second)$p.value, fisher$p.value)
  expect_identical(agreement(gl(3, 20), gl(3, 1, 60))$p.method, "exact")
})

test_that("counts do not depend on the units or the origin", {
  set.seed(6)
  for (align in c("none", "median", "mean")) {
    for (v in 1:2) {
      x <- tied_data(16, sample(2, 1), 6)
      count <- function(x) mrbp_runs(x, 4, v = v, align = align)$count
      changed <- list(x * 1e-12, x * 1e12, x + 1e6, x / 3, x * pi + 100)
      expect_identical(vapply(changed, count, 1), rep(count(x), 5))
    }
  }
})

test_that("blocks that lie far apart lose no tie and gain none", {
  set.seed(7)
  x <- tied_data(24)
  far <- x + rep(1e7 * 1:6, each = 4)
  for (method in c("exact", "resample")) {
    count <- function(x, ...) {
      set.seed(1)
      mrbp_runs(x, 4, method = method, ...)$count
    }
    expect_identical(count(far, v = 2, align = "none"), count(x, v = 2))
    expect_identical(count(far), count(x))
  }
  apart <- mrbp_runs(far, 4, align = "none")
  expect_identical(c(apart$variance, apart$p.value), c(0, 1))
})

test_that("threads and instruction sets give one count", {
  set.seed(8)
  for (size in list(c(3, 10), c(7, 3))) {
    x <- tied_data(prod(size), 2)
    one <- mrbp_runs(x, size[1], method = "exact", parallel = 1)
    old <- options(mrpp.avx2 = FALSE)
    two <- mrbp_runs(x, size[1], method = "exact", parallel = 2)
    options(old)
    expect_identical(two[c("count", "skewness")], one[c("count", "skewness")])
  }
})

test_that("more arrangements than a double holds still give a p-value", {
  set.seed(9)
  x <- tied_data(2400, values = 3)
  fit <- mrbp_runs(x, 2, v = 2, method = "exact")
  expect_identical(c(fit$arrangements, fit$count), c(Inf, NA))
  totals <- run_kernel(block_input(x, 2, v = 2), "totals")
  expect_equal(totals$p.value, fit$p.value)
  expect_output(print(fit), "over 1e308")
})

test_that("what is out of reach is refused", {
  set.seed(10)
  x <- matrix(rnorm(400), 200)
  expect_error(mrbp_runs(x, 10, method = "exact"), "exact test of .*resample")
  expect_error(mrbp_runs(x[1:60, ], 2, keep = TRUE, method = "exact"), "keep = FALSE")
  old <- options(mrpp.max_bytes = 1e4)
  on.exit(options(old))
  expect_error(mrbp_runs(x, 10, method = "pearson3"), "skewness.*max_bytes")
  expect_identical(mrbp_runs(x, 10, permutations = 9)$skewness, NA_real_)
})
