moments_of <- function(fit) unlist(fit[c("delta", "expected", "variance", "skewness")])

test_that("the forms without a matrix agree with the matrix", {
  set.seed(1)
  cases <- list(
    list(g = 60, b = 2, columns = 1, v = 1), list(g = 60, b = 4, columns = 1, v = 1),
    list(g = 2, b = 150, columns = 1, v = 1), list(g = 3, b = 90, columns = 1, v = 1),
    list(g = 30, b = 9, columns = 3, v = 2), list(g = 2, b = 150, columns = 2, v = 2)
  )
  for (case in cases) {
    for (align in c("none", "median")) {
      layout <- block_layout(case$g, case$b)
      x <- matrix(round(rexp(case$g * case$b * case$columns), 1), ncol = case$columns)
      d <- dist(brute_align(x, layout$block, align))
      expect_equal(
        moments_of(mrbp_runs(x, case$g, v = case$v, align = align, method = "pearson3")),
        moments_of(mrbp(
          d, layout$group, layout$block,
          v = case$v, align = "none", method = "pearson3"
        )),
        tolerance = 1e-10
      )
    }
  }
})

test_that("ranks have the closed forms of Biondini, Mielke and Redente", {
  set.seed(2)
  sizes <- list(c(2, 9), c(3, 40), c(5, 4), c(4, 300), c(5000, 2), c(2000, 3), c(2, 2e4))
  for (size in sizes) {
    g <- size[1]
    b <- size[2]
    ranks <- c(replicate(b, sample.int(g)))
    moments <- function(v) {
      fit <- mrbp_runs(ranks, g, v = v, align = "none", method = "pearson3")
      unname(moments_of(fit)[-1])
    }
    squared <- c(
      (g^2 - 1) / 6, (g + 1) * (g^2 - 1) / (18 * b * (b - 1)),
      -sqrt(8 * (b - 2)^2 / ((g - 1) * b * (b - 1)))
    )
    third <- (g + 2) * (2 * g^2 + 31) * (g > 2) +
      (8 * g^4 + 29 * g^2 + 71) * (b - 2) / (g - 1)
    footrule <- c(
      (g^2 - 1) / (3 * g), 2 * (g + 1) * (2 * g^2 + 7) / (45 * g^2 * b * (b - 1)),
      -third / sqrt(49 * (g + 1) * (2 * g^2 + 7)^3 * b * (b - 1) / 40)
    )
    expect_equal(moments(1) / footrule, rep(1, 3), tolerance = 1e-9)
    expect_equal(moments(2)[1:2] / squared[1:2], c(1, 1), tolerance = 1e-9)
    expect_equal(moments(2)[3], squared[3], tolerance = 1e-9)
  }
})

test_that("a constant delta has no variance and a p-value of 1", {
  constant <- list(matrix(1, 4, 3), cbind(1:4, 1:4) / 3, rbind(1:3, 2, 5) * pi)
  for (x in constant) {
    for (method in c("exact", "resample", "pearson3")) {
      fit <- mrbp(x, method = method)
      expect_identical(c(fit$variance, fit$T, fit$p.value), c(0, NA, 1))
    }
  }
})

test_that("commensuration follows alignment, and uses all pairs of rows", {
  set.seed(3)
  x <- matrix(rnorm(24) * rep(c(1e-9, 1e9), each = 12), 12)
  aligned <- brute_align(x, gl(3, 4), "median")
  scaled <- apply(aligned, 2, function(y) y / sum(dist(y)))
  fit <- mrbp_runs(x, 4, commensurate = "euclidean")
  fields <- c("delta", "expected", "variance", "skewness", "count")
  expect_equal(fit[fields], brute_mrbp(dist(scaled), 4, 3)[fields])
})

test_that("other distances and categories match brute force", {
  set.seed(4)
  x <- tied_data(12, 3)
  aligned <- brute_align(x, gl(3, 4), "mean")
  category <- factor(c("a", "b", "c", "a", "a", "b", "b", "c", "c", "b", "c", "a"))
  coded <- outer(category, levels(category), `==`) + 0
  ranged <- apply(aligned, 2, function(y) y / diff(range(y)) / 3)
  pairs <- list(
    list(mrbp_runs(x, 4, align = "mean", p = 3), dist(aligned, "minkowski", p = 3)),
    list(mrbp_runs(x, 4, align = "mean", distance = "gower"), dist(ranged, "manhattan")),
    list(mrbp_runs(x, 4, align = "mean", distance = dist), dist(aligned)),
    list(mrbp_runs(category, 4, align = "none"), dist(coded)),
    list(mrbp_runs(category, 4, align = "none", p = Inf, v = 3), dist(coded, "maximum")),
    list(mrbp_runs(0.3 * coded[, 1], 4, align = "none", v = 3), dist(0.3 * coded[, 1])^3)
  )
  fields <- c("delta", "expected", "variance", "skewness", "count")
  for (pair in pairs) expect_equal(pair[[1]][fields], brute_mrbp(pair[[2]], 4, 3)[fields])
})
