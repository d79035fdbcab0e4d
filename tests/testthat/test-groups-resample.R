test_that("every kernel gives brute force's values for given permutations", {
  set.seed(1)
  for (n in c(4, 15, 16, 17, 127, 129, 270)) {
    for (groups in intersect(c(2, 3, 7), seq_len(n / 2))) {
      extra <- sample(groups, n - 2 * groups, replace = TRUE)
      labels <- sample(c(rep(seq_len(groups), 2), extra))
      orders <- random_orders(20, n)
      name <- sample(c("n", "n-1", "pairs", "equal"), 1)
      check <- function(x, v, kernel) {
        problem <- engine_input(x, labels, v = v, weights = name)
        fit <- run_kernel(problem, kernel, permutations = orders)
        shuffled <- rbind(labels, matrix(labels[orders], 20))
        weights <- named_weights(name, tabulate(labels))
        deltas <- brute_deltas(dist(x)^v, shuffled, weights)
        expect_equal(c(fit$delta, fit$null), deltas, tolerance = 1e-12)
        expect_equal(fit$count, sum(deltas[-1] <= deltas[1] * (1 + 1e-12)))
      }
      x <- if (n %% 2) tied_data(n, 3, 4) else matrix(rnorm(3 * n), n)
      check(x, 1, "gather")
      check(x, 1, "lookup")
      check(x, 2, "gram")
      check(x[, 1, drop = FALSE], 1, "gram")
      check(x[, 1, drop = FALSE], 3, "lookup")
    }
  }
})

test_that("a seed fixes the count on any kernel, thread count and processor", {
  skip_on_cran()
  set.seed(2)
  labels <- rep(1:3, c(40, 50, 61))
  for (x in list(tied_data(151, 2, 2), matrix(rnorm(302), 151))) {
    tries <- expand.grid(
      kernel = c("gather", "lookup"), threads = 1:2, avx2 = c(TRUE, FALSE),
      keep = c(TRUE, FALSE), bytes = c(2e9, 9e4), stringsAsFactors = FALSE
    )
    counts <- vapply(split(tries, seq_len(nrow(tries))), function(try) {
      withr::local_options(mrpp.avx2 = try$avx2, mrpp.max_bytes = try$bytes)
      withr::local_seed(3)
      run_kernel(
        engine_input(x, labels), try$kernel,
        permutations = 600, parallel = try$threads, keep = try$keep
      )$count
    }, 1)
    expect_length(unique(counts), 1)
  }
})

test_that("screening rechecks the values that lie close to the observed one", {
  # The high digits cannot tell these arrangements apart.
  set.seed(3)
  labels <- rep(1:2, 30)
  d <- dist(diag(60)) + 2e-8 * dist(runif(60))
  orders <- random_orders(500, 60)
  deltas <- brute_deltas(d, rbind(labels, matrix(labels[orders], 500)), c(1, 1))
  problem <- engine_input(d, labels)
  fit <- run_kernel(problem, "lookup", permutations = orders, keep = FALSE)
  expect_equal(fit$count, sum(deltas[-1] <= deltas[1]))
  expect_true(fit$count > 0 && fit$count < 500)
})

test_that("permutation k does not depend on how many are drawn", {
  x <- dist(iris[1:4])
  null <- function(count) {
    withr::with_seed(1, mrpp(x, iris$Species, count)$null)
  }
  expect_equal(null(9000)[1:7], null(7), tolerance = 1e-13)
})

test_that("the random streams stay as released", {
  set.seed(1)
  expect_identical(mrpp(lead ~ district, soil_lead, 9999)$count, 164)
})

test_that("resampled arrangements are uniform, with and without strata", {
  set.seed(4)
  labels <- c(1, 2, 3, 1, 2, 3, 3, 2, 3)
  x <- matrix(rnorm(18), 9)
  for (strata in list(NULL, c(1, 2, 2, 1, 1, 2, 1, 2, 1), rep(1:3, each = 3))) {
    possible <- mrpp(x, labels, strata = strata, method = "exact")$null
    drawn <- mrpp(x, labels, 1e5, strata = strata)$null
    cells <- findInterval(drawn + 1e-11, sort(possible))
    expect_equal(drawn, sort(possible)[cells])
    expect_gt(chisq.test(tabulate(cells, length(possible)))$p.value, 0.001)
    expect_lt(abs(cor(drawn[-1], drawn[-1e5])), 4 / sqrt(1e5))
  }
})

test_that("a long shuffle sends each object anywhere", {
  # With only a pair in delta, it is the gap between two random places.
  set.seed(5)
  n <- 20000
  for (pair in list(1:2, c(n - 1, n))) {
    labels <- replace(rep(2, n), pair, 1)
    gaps <- mrpp(seq_len(n), labels, 2000, excess = 2)$null / n
    bins <- findInterval(pbeta(gaps, 1, 2), 0:9 / 10)
    expect_gt(chisq.test(tabulate(bins))$p.value, 0.001)
  }
})

test_that("the p-value and its interval follow from the count", {
  set.seed(6)
  fit <- mrpp(lead ~ district, soil_lead, permutations = 499)
  expect_equal(fit$count, sum(fit$null <= fit$delta))
  expect_equal(fit$p.value, (fit$count + 1) / 500)
  expect_equal(fit$p.conf.int, binom.test(fit$count, 499)$conf.int)
})

test_that("only resampling uses R's generator", {
  set.seed(7)
  before <- .Random.seed
  mrpp(. ~ group, plots15, method = "exact")
  mrpp(. ~ group, plots15, method = "pearson3")
  expect_identical(.Random.seed, before)
  first <- mrpp(. ~ group, plots15, 99)$null
  expect_false(identical(mrpp(. ~ group, plots15, 99)$null, first))
})

test_that("how() designs set the permutations and what is known of the null", {
  skip_if_not_installed("permute")
  set.seed(8)
  x <- matrix(rnorm(48), 24)
  labels <- rep(1:2, 12)
  blocks <- gl(3, 8)
  blocked <- mrpp(x, labels, permute::how(nperm = 50, blocks = blocks))
  expect_equal(blocked$expected, mrpp(x, labels, 0, strata = blocks)$expected)
  expect_equal(c(blocked$total, blocked$T), c(50, NA))
  series <- permute::how(within = permute::Within("series"))
  shifted <- suppressMessages(mrpp(x, labels, series))
  expect_equal(shifted$null, rep(shifted$delta, 23))
  expect_equal(c(shifted$expected, shifted$R), c(NA_real_, NA))
  expect_false(is.na(mrpp(x, labels, permute::how(nperm = 9))$T))
  expect_error(mrpp(x, labels, permute::how(blocks = gl(2, 5))), "10 rows")
})

test_that("a matrix must hold permutations that respect the strata", {
  test <- function(orders, ...) mrpp(1:4, c(1, 1, 2, 2), orders, ...)
  expect_error(test(rbind(1:4, c(1, 1, 2, 3))), "see row 2")
  expect_error(test(rbind(c(1, 2, 3, NA))), "see row 1")
  expect_error(test(rbind(1:5)), "5 columns")
  expect_error(test(rbind(4:1), strata = c(1, 2, 1, 2)), "stratum")
  expect_error(test(rbind(4:1), method = "exact"), "cannot use")
})
