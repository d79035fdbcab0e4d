random_design <- function() {
  repeat {
    sizes <- sample(2:5, sample(2:4, 1), replace = TRUE)
    if (count_arrangements(sizes) <= 3000) break
  }
  sample(rep(seq_along(sizes), sizes))
}

expect_matches_brute <- function(fit, brute, moments = TRUE) {
  expect_equal(fit$count, brute$count)
  expect_equal(fit$total, brute$total)
  expect_equal(fit$delta, brute$delta, tolerance = 1e-12)
  expect_equal(fit$expected, brute$expected, tolerance = 1e-12)
  if (!is.null(fit$null)) expect_equal(sort(fit$null), brute$null)
  if (moments && brute$variance > 1e-20) {
    expect_equal(fit$variance, brute$variance, tolerance = 1e-10)
    expect_equal(1 + fit$skewness, 1 + brute$skewness, tolerance = 1e-8)
  }
}

test_that("counts and moments equal brute force over random options", {
  skip_on_cran()
  set.seed(1)
  for (trial in 1:150) {
    labels <- random_design()
    x <- tied_data(length(labels), sample(3, 1))
    distance <- sample(c("euclidean", "manhattan", "maximum"), 1)
    v <- sample(c(1, 1, 2, 2, 0.5, 3), 1)
    cap <- sample(c(Inf, Inf, Inf, 0.6), 1)
    name <- sample(c("n", "n-1", "pairs", "equal"), 1)
    excess <- if (trial %% 4 == 0) max(labels)
    sizes <- tabulate(labels)[setdiff(seq_len(max(labels)), excess)]
    weights <- named_weights(name, sizes)
    if (trial %% 7 == 0) name <- weights <- runif(length(sizes))
    exact <- dist(round(10 * x), distance) / 10
    fit <- mrpp(
      if (trial %% 3 == 0) dist(x, distance) else x, labels,
      distance = distance, v = v, truncate = cap, weights = name,
      excess = excess, method = "exact", keep = trial %% 2 == 0
    )
    expect_matches_brute(fit, brute_mrpp(pmin(exact, cap)^v, labels, weights))
  }
})

test_that("the smallest designs have the right moments", {
  set.seed(2)
  designs <- list(c(2, 1), c(2, 2), c(3, 1), c(2, 3), c(4, 1), c(2, 2, 1))
  for (sizes in designs) {
    for (form in list(c(1, 1), c(2, 2), c(2, 1))) {
      labels <- rep(seq_along(sizes), sizes)
      x <- matrix(rnorm(length(labels) * form[1]), ncol = form[1])
      fit <- mrpp(x, labels, v = form[2], excess = length(sizes))
      brute <- brute_mrpp(dist(x)^form[2], labels, head(sizes, -1))
      expect_matches_brute(fit, brute)
    }
  }
})

test_that("strata confine the arrangements, and set the null mean", {
  skip_on_cran()
  set.seed(3)
  for (trial in 1:60) {
    labels <- sample(rep(1:3, sample(2:4, 3, replace = TRUE)))
    strata <- sample(rep_len(seq_len(sample(2:4, 1)), length(labels)))
    x <- tied_data(length(labels), sample(2, 1))
    v <- sample(2, 1)
    fit <- suppressWarnings(mrpp(
      x, labels,
      strata = strata, v = v, method = "exact", keep = trial %% 2 == 0
    ))
    exact <- (dist(round(10 * x)) / 10)^v
    brute <- brute_mrpp(exact, labels, tabulate(labels), strata)
    expect_matches_brute(fit, brute, moments = FALSE)
    expect_identical(c(fit$variance, fit$T, fit$skewness), rep(NA_real_, 3))
  }
})

test_that("large walks agree across symmetry, threads and instruction sets", {
  set.seed(4)
  designs <- list(
    c(10, 10), c(9, 12), c(5, 5, 5), c(3, 3, 3, 3), c(3, 120), c(2, 2, 30),
    rep(2, 5)
  )
  for (sizes in designs) {
    labels <- sample(rep(seq_along(sizes), sizes))
    problem <- engine_input(tied_data(length(labels), 2, 5), labels)
    listed <- run_kernel(problem, "walk", keep = TRUE)
    expect_equal(listed$count, sum(listed$null <= listed$delta * (1 + 1e-13)))
    expect_equal(mean(listed$null), listed$expected, tolerance = 1e-12)
    expect_equal(mean((listed$null - listed$expected)^2), listed$variance)
    for (threads in 1:2) {
      withr::local_options(mrpp.avx2 = threads == 1)
      counted <- run_kernel(problem, "walk", keep = FALSE, parallel = threads)
      expect_identical(counted$count, listed$count)
    }
  }
})

test_that("a pair among very many objects is enumerated without a table", {
  set.seed(5)
  x <- matrix(rnorm(2400), ncol = 2)
  fit <- mrpp(x, rep(1:2, c(2, 1198)), excess = 2, method = "exact")
  expect_equal(fit$count, sum(dist(x) <= dist(x[1:2, ])[1]))
})

test_that("counts ignore row order, group names and units", {
  skip_on_cran()
  set.seed(6)
  changes <- list(
    function(x) x * 1e-12, function(x) x * 1e12, function(x) x + 1e6,
    function(x) (x + 1e6) - 1e6, function(x) x / 3 + 100, function(x) x * pi
  )
  for (trial in 1:24) {
    labels <- random_design()
    x <- tied_data(length(labels), 1 + trial %% 2)
    v <- c(1, 2, 0.5)[1 + trial %% 3]
    rank <- trial %% 8 < 2
    count <- function(x, labels, ...) {
      mrpp(x, labels, ..., v = v, rank = rank)$count
    }
    sampled <- function(x) withr::with_seed(1, count(x, labels, 200))
    exact <- count(x, labels)
    rows <- sample(length(labels))
    renamed <- c("z", "B", "10", "a b")[labels]
    expect_equal(count(x[rows, ], renamed[rows]), exact)
    for (change in changes) {
      expect_equal(count(change(x), labels), exact)
      expect_equal(sampled(change(x)), sampled(x))
    }
    for (change in changes[1:4]) {
      expect_equal(count(dist(change(x)), labels), exact)
    }
  }
})

test_that("an outlier does not merge values that differ on paper", {
  skip_on_cran()
  set.seed(7)
  for (trial in 1:12) {
    labels <- sample(rep(1:3, c(2, 3, 4)))
    tenths <- c(1e7, sample(30, 8, replace = TRUE))
    v <- 1 + trial %% 2
    d <- as.matrix(dist(tenths))^v
    # With these weights, each sum is a whole number that a double holds.
    sums <- function(orders) {
      apply(rbind(orders), 1, function(l) {
        sum(c(6, 3, 2) * vapply(1:3, function(k) sum(d[l == k, l == k]), 1))
      })
    }
    count <- sum(sums(all_orders(labels)) <= sums(labels))
    expect_equal(mrpp(tenths / 10, labels, v = v)$count, count)
    expect_equal(mrpp(dist(tenths / 10), labels, v = v)$count, count)
    orders <- random_orders(300, 9)
    expect_equal(
      mrpp(tenths / 10, labels, orders, v = v)$count,
      sum(sums(matrix(labels[orders], 300)) <= sums(labels))
    )
  }
})

test_that("tiny real differences are not taken for ties", {
  set.seed(8)
  labels <- rep(1:2, each = 5)
  x <- tied_data(10, 2, 3) + 1e-8 * runif(20)
  brute <- brute_mrpp(dist(x), labels, c(5, 5))
  expect_equal(mrpp(x, labels)$count, brute$count)
})

test_that("a constant delta has p = 1 by every method", {
  responses <- list(
    rep(0.1, 8), c(rep(0.1, 7), 5), c(rep(1 / 3, 7), pi), diag(8) / 7,
    c(rep(0.1 + 0.2, 4), rep(0.3, 4))
  )
  for (x in responses) {
    for (method in c("exact", "resample", "pearson3")) {
      for (v in c(1, 2, 0.5)) {
        fit <- mrpp(x, rep(1:2, c(3, 5)), method = method, v = v)
        expect_identical(c(fit$p.value, fit$variance, fit$T), c(1, 0, NA))
      }
    }
  }
})

test_that("a test that the book calls impractical gets an exact p-value", {
  skip_on_cran()
  # Berry, Mielke and Johnston (2016), 4.3.1. The reference is from resampling.
  fit <- mrpp(y ~ group, published_table("bmj-4-fig-4.6"), method = "exact")
  expect_identical(fit$total, 75957810500)
  expect_lt(abs(fit$p.value - 0.012133), 2e-4)
})
