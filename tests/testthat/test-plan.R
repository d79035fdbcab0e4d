test_that("auto goes from exact to resampling to Pearson III with size", {
  set.seed(1)
  method <- function(n, ...) mrpp(rnorm(n), rep_len(1:2, n), ...)$p.method
  expect_identical(method(24), "exact")
  expect_identical(method(24, permutations = 99), "resample")
  expect_identical(method(60), "resample")
  expect_identical(method(6e5), "pearson3")
  expect_equal(mrpp(rnorm(60), gl(2, 30))$total, 9999)
})

test_that("no permutations give the statistics alone", {
  fit <- mrpp(. ~ group, plots15, permutations = 0)
  expect_identical(c(fit$p.value, fit$count), c(NA_real_, NA))
  expect_equal(fit$T, mrpp(. ~ group, plots15)$T)
})

test_that("the null distribution is kept up to 100,000 values", {
  null <- function(...) mrpp(lead ~ district, soil_lead, ...)$null
  expect_length(null(1e5), 1e5)
  expect_null(null(1e5 + 1))
  expect_length(null(1e5 + 1, keep = TRUE), 1e5 + 1)
  expect_null(null(9, keep = FALSE))
  expect_length(mrpp(. ~ group, plots15, keep = TRUE)$null, 756756)
})

test_that("what cannot finish or fit is refused, with the way out", {
  skip_on_cran()
  set.seed(2)
  x <- matrix(rnorm(200), 100)
  group <- gl(2, 50)
  expect_error(
    mrpp(x, group, method = "exact"),
    "1.01e\\+29 arrangements.*resample.*mrpp.max_seconds"
  )
  expect_error(mrpp(x, group, 1e12, keep = TRUE), "16 TB.*keep = FALSE.*max_bytes")
  expect_error(
    mrpp(x, group, strata = rep(1:2, 50), method = "pearson3"),
    "not available.*\"exact\" or \"resample\""
  )
  expect_error(mrpp(matrix(rnorm(2e6), 1e6), gl(2, 5e5)), "1,000,000 rows.*v = 2")
  expect_error(
    mrpp(matrix(rnorm(2e5), 1e5), gl(2, 5e4), method = "pearson3"),
    "skewness for 100,000 rows"
  )
  many <- matrix(rnorm(4e5), 2e5)
  expect_error(mrpp(many, gl(2, 1e5)), "Resampling 200,000 rows.*Give `permutations`")
  expect_error(mrpp(many, gl(2, 1e5), method = "exact"), "exact test of over 1e308")
  withr::local_options(mrpp.max_bytes = 1e4, mrpp.max_seconds = 1e-3)
  expect_error(mrpp(x, group, rank = TRUE), "rank = FALSE.*max_bytes")
  expect_error(mrpp(x, group, distance = dist), "100 rows.*max_bytes")
  expect_error(mrpp(x[1:30, ], gl(2, 15), method = "exact"), "155,117,520")
})

test_that("distances computed on demand give the same result", {
  set.seed(3)
  x <- matrix(rpois(900, 3), 150)
  fields <- c("delta", "expected", "variance", "skewness", "count")
  for (strata in list(NULL, gl(5, 30))) {
    fit <- function() {
      withr::local_seed(1)
      mrpp(x, rep(1:3, 50), 99, "bray", strata = strata, truncate = 0.5)[fields]
    }
    expect_equal(withr::with_options(list(mrpp.max_bytes = 1e4), fit()), fit())
  }
})

test_that("counts of arrangements are exact while a double can hold them", {
  expect_identical(count_arrangements(c(20, 20)), 137846528820)
  expect_identical(count_arrangements(c(28, 28)), 7648690600760440)
  expect_identical(count_arrangements(rbind(c(2, 2, 1), c(0, 3, 1))), 120)
  expect_identical(count_arrangements(c(1000, 1000)), Inf)
})
