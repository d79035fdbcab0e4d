# The values of the `dist` that a test would use.
distances_of <- function(x, ...) {
  control <- test_control()
  distances <- make_distances(x, distance_options(...), control)
  with_matrix(distances, distances, control)$stored * distances$unit
}

counts <- function(n, columns) {
  x <- matrix(rpois(n * columns, 1.5), n)
  x[, 1] <- x[, 1] + 1
  x + 0
}

test_that("the Minkowski family equals dist() on either instruction set", {
  set.seed(1)
  for (n in c(3, 16, 17, 70)) {
    x <- matrix(rnorm(n * 5), n)
    withr::local_options(mrpp.avx2 = n != 17)
    for (name in c("euclidean", "manhattan", "maximum")) {
      expect_equal(distances_of(x, name), c(dist(x, name)), tolerance = 1e-14)
    }
    for (p in c(0.5, 1, 3)) {
      expect_equal(distances_of(x, p = p), c(dist(x, "minkowski", p = p)))
    }
    expect_equal(distances_of(x, p = Inf), c(dist(x, "maximum")))
  }
  expect_equal(distances_of(cbind(c(0, 300), c(0, 400)), p = 5000), 400)
})

test_that("ecological distances equal vegan's", {
  skip_on_cran()
  skip_if_not_installed("vegan")
  set.seed(2)
  names <- c(
    "bray", "jaccard", "chord", "hellinger", "canberra", "gower", "horn", "chisq"
  )
  wide <- counts(40, 1100)
  for (x in list(counts(35, 6), cbind(counts(20, 4) * runif(80), 2), wide)) {
    for (name in names) {
      # Whether Gower's divisor counts a constant column depends on vegan's version.
      kept <- name != "gower" | apply(x, 2, var) > 0
      expect_equal(distances_of(x, name), c(vegan::vegdist(x[, kept], name)) * mean(kept))
    }
  }
  expect_equal(distances_of(wide, "Sorensen"), distances_of(wide, "bray"))
})

test_that("arcs wrap around the period", {
  x <- matrix(c(350, 10, -20, 730.5))
  expect_equal(distances_of(x, period = 360), c(20, 10, 20.5, 30, 0.5, 30.5))
  turn <- pi / 180
  expect_equal(
    distances_of(x * turn, period = 2 * pi), distances_of(x, period = 360) * turn
  )
  expect_error(distances_of(cbind(x, x), period = 24), "one circular")
})

test_that("the steps are commensurate, distance, truncate, rank, power", {
  set.seed(3)
  x <- cbind(rnorm(12), 1000 * rnorm(12))
  for (v in c(1, 2, 0.5)) {
    scaled <- apply(x, 2, function(y) y / sum(dist(y)^v)^(1 / v))
    cap <- unname(quantile(dist(scaled), 0.7))
    capped <- pmin(c(dist(scaled)), cap)
    ours <- function(...) {
      distances_of(x, v = v, commensurate = "euclidean", truncate = cap, ...)
    }
    expect_equal(ours(), capped^v)
    expect_equal(ours(rank = TRUE), ((rank(capped) + 12 - 6.5) / 78)^v)
  }
})

test_that("ranks tie what is equal on paper, and the zeros stay at 0", {
  set.seed(4)
  tenths <- matrix(sample(6, 120, replace = TRUE), 60)
  ranks <- rank(c(rep(0, 60), dist(tenths)))
  want <- (ranks[-(1:60)] - ranks[1]) / choose(61, 2)
  for (x in list(tenths / 10, tenths / 7 + 50, dist(tenths / 10))) {
    expect_equal(distances_of(x, rank = TRUE), want)
  }
  expect_equal(paper_rank(c(0.3 - 0.1, 0.2, 0.1, pi)), c(2.5, 2.5, 1, 4))
  expect_equal(paper_rank(c(pi * 1e9, 1e-9, 2e-9)), c(3, 1, 2))
})

test_that("Hotelling commensuration uses the total sums of products", {
  set.seed(5)
  x <- matrix(rnorm(30), 10) %*% diag(c(1e-6, 1, 1e6))
  plain <- x %*% diag(c(1e6, 1, 1e-6))
  want <- c(dist(plain %*% solve(chol(9 * cov(plain)))))
  expect_equal(distances_of(x, commensurate = "hotelling"), want)
  x <- cbind(a = 1:5, b = c(2, 7, 1, 8, 2), c = c(9, 1, 1, 0, 4), d = 2:6)
  expect_error(
    distances_of(x, commensurate = "hotelling"),
    "`d` is a linear function of `a`\\."
  )
  x[, "d"] <- 0.1
  expect_error(distances_of(x, commensurate = "hotelling"), "`d` is constant")
  expect_equal(
    distances_of(x, commensurate = "euclidean"),
    distances_of(x[, 1:3], commensurate = "euclidean")
  )
})

test_that("commensuration leaves a single response alone", {
  for (kind in c("euclidean", "hotelling")) {
    expect_equal(distances_of(cbind(c(1, 4, 9)), commensurate = kind), c(3, 8, 5))
  }
})

test_that("a function may supply the distances", {
  x <- as.matrix(plots15[-1])
  expect_equal(distances_of(x, function(x) 2 * dist(x)), 2 * c(dist(x)))
  expect_error(distances_of(x, function(x) dist(x[-1, ])), "of the 15 rows")
  expect_error(distances_of(x, function(x) -dist(x)), "not negative")
})

test_that("distances that are not defined name their rows", {
  x <- cbind(c(NA, 1, 0, 2, 3), c(1, 1, 0, 2, 5))
  group <- c(1, 1, 1, 2, 2)
  expect_error(mrpp(x, group, distance = "bray"), "empty rows: see row 3")
  x[3, ] <- -1
  expect_error(mrpp(x, group, distance = "jaccard"), "negative values in row 3")
  expect_error(mrpp(x, group, distance = "nearest"), "Unknown distance")
  expect_error(mrpp(x, group, distance = "bray", p = 3), "Minkowski")
  expect_error(mrpp(dist(1:5), group, period = 24), "distances were given")
})

test_that("the decimal grid is the coarsest that fits", {
  step <- function(x) decimal_grid(x)[["step"]]
  expect_equal(step(c(0.1, 0.25, 3)), 0.01)
  expect_equal(step(c(1, 2, 3, 1e12)), 1)
  expect_equal(step(c(0.1, 0.7) * 1e-12) * 1e13, 1)
  expect_equal(step(c(1961.3, 1000.1) - c(1961.2, 999.4)), 0.1)
  expect_equal(step(c(1, 2, 3 + 1e-9)) * 1e9, 1)
  expect_identical(step(c(1, 2, 1 / 3)), 0)
  expect_equal(step(c(3, 7, 12, 1e14)), 1)
  expect_equal(step(c(0.3, 0.7, 1.2, 1e12)), 0.1)
  expect_equal(step(1e14 + 1:3 * 1001), 1)
  expect_identical(step(100 + 1:3 / 3), 0)
})
