# A two-way layout whose second response is about `scale` times the first.
valley_data <- function(scale = 1e4) {
  d <- expand.grid(A = gl(3, 1), B = gl(4, 1))
  d$Y <- cbind(
    c(-0.38, -0.37, -1.72, 0.35, -1.38, -0.19, 0.7, 0.51, 1.37, -0.32, -1.28, -1.44),
    c(4866, 19502, -12815, -15589, 3659, 7974, 6067, -8998, 1339, -2949, -5506, 9609) *
      (scale / 1e4)
  )
  d
}

# The same problem in another row order and coding.
disguised <- function(data) {
  other <- data[sample(nrow(data)), ]
  other$a <- relevel(other$a, "2")
  other$b <- as.ordered(other$b)
  other
}

test_that("responses on different scales have one minimiser, in any order and rotation", {
  # From Newton's method in 200 digits.
  right <- c(4866, -2557, 5510.252, -2402.252, -9037.252, -7815)
  turn <- matrix(c(0.6, 0.8, -0.8, 0.6), 2)
  for (scale in c(1e4, 1e6, 1e8)) {
    d <- valley_data(scale)
    fits <- expect_no_warning(list(
      lad(Y ~ A + B, d), lad(Y ~ A + B, d[12:1, ]), lad(Y %*% turn ~ A + B, d)
    ))
    fits[[3]]$coefficients <- coef(fits[[3]]) %*% t(turn)
    for (fit in fits) {
      expect_equal(unname(coef(fit)[, 2]) * 1e4 / scale, right, tolerance = 1e-6)
      expect_true(fit$unique)
    }
  }
})

test_that("a minimiser that rounding hides is reported", {
  expect_warning(fit <- lad(Y ~ A + B, valley_data(1e14)), "rescale the responses")
  expect_identical(fit$unique, NA)
  expect_output(print(fit), "NOT RELIABLE")
})

test_that("a refitting test has one count for all large ratios of scale", {
  set.seed(2)
  d <- expand.grid(A = gl(3, 1), B = gl(4, 1), copy = 1:2)
  d[c("y", "z")] <- rnorm(48)
  counts <- vapply(c(1e4, 1e8), function(scale) {
    set.seed(1)
    mrpp_lm(cbind(y * scale, z) ~ A * B, d, permutations = 49)$p.value
  }, numeric(3))
  expect_identical(counts[, 1], counts[, 2])
})

test_that("scales and weights far apart leave the fit free of row order and coding", {
  skip_on_cran()
  set.seed(1)
  for (trial in 1:36) {
    problem <- random_regression(sample(10:24, 1), c(y ~ a + b, y ~ a * x + b, y ~ a + z))
    d <- problem$data
    scales <- 10^c(0, sample(2:8, 1), 1)[seq_len(trial %% 3 + 1)]
    d$y <- cbind(d$y, d$y2, rnorm(nrow(d)))[, seq_along(scales)] %*% diag(scales, length(scales))
    if (length(scales) == 1) d$w <- d$w * 10^sample(-15:15, 4)[d$b]
    other <- disguised(d)
    fit <- expect_no_warning(fit_problem(problem, d))
    refit <- fit_problem(problem, other, algorithm = "interior")
    apart <- as.matrix(residuals(fit))[rownames(other), ] - residuals(refit)
    expect_lt(max(abs(t(apart) / scales)), 1e-6)
    expect_identical(refit$unique, fit$unique)
  }
})

test_that("a group's own coefficient is its median, however small its weight", {
  d <- data.frame(g = gl(2, 5), y = c(1:5, 10:13, 104), z = c(2, 7, 1, 8, 2, 8, 1, 8, 2, 8))
  for (light in c(1e-12, 1e-30, 1e-200)) {
    d$w <- rep(c(1, light), each = 5)
    for (algorithm in c("simplex", "interior")) {
      fit <- lad(y ~ 0 + g, d, weights = w, algorithm = algorithm)
      expect_equal(unname(coef(fit)), c(3, 12))
      expect_true(fit$unique)
    }
    expect_equal(coef(lad(cbind(y, z) ~ g, d, weights = w)), coef(lad(cbind(y, z) ~ g, d)))
    even <- lad(y ~ 0 + g, d[-c(1, 6), ], weights = w)
    expect_equal(unname(coef(even)), c(3.5, 13))
  }
})

test_that("light rows break a tie between heavy ones", {
  y <- c(0, 10, 1, 2, 9)
  fit <- lad(y ~ 1, weights = c(1e15, 1e15, 1e-15, 1e-15, 1e-15))
  expect_equal(unname(coef(fit)), 2)
  expect_true(fit$unique)
})

test_that("coefficients reproduce the fitted values when means are large", {
  set.seed(1)
  d <- data.frame(t = 1.7e9 + sort(runif(20)) * 1e4, y = 1e6 + round(rnorm(20), 1))
  d$z <- 1e9 + rnorm(20)
  for (formula in c(y ~ t + I(t^2), cbind(y, z) ~ t + I(t^2), z ~ t + I(t^2) + offset(y))) {
    fit <- expect_no_warning(lad(formula, d))
    expect_lt(max(abs(predict(fit, d) - fitted(fit))), 1e-3)
  }
})

test_that("a huge response does not blur the others, whether or not the fit meets it", {
  # The thirds keep the values off any decimal grid.
  y <- c(1, 1, 2, 2, 3, 3, 4, 4, 1e15) / 3
  expect_equal(unname(coef(lad(y ~ seq_along(y)))), c(0.5, 0.5) / 3)
  y <- c(1, 2, 4, 5, 7, 9, 1e13) / 3
  fit <- lad(y ~ gl(3, 3, 7))
  expect_equal(unname(residuals(fit)), c(-1, 0, 2, -2, 0, 2, 0) / 3)
  expect_equal(unname(coef(fit)[1:2]), c(2, 5) / 3)
})

test_that("a factor with many levels is fitted as in any other coding", {
  set.seed(2)
  d <- data.frame(g = gl(70, 1, 300), h = gl(3, 100), t = 1.7e9 + sample(1e4, 300))
  d$z <- as.integer(d$g) %% 7
  d$y <- rpois(300, 3)
  for (formula in c(y ~ g, y ~ h + g + t, y ~ z + g, y ~ g + z)) {
    fit <- lad(formula, d)
    dense <- lad(formula, d, contrasts = list(g = "contr.helmert"))
    expect_equal(residuals(fit), residuals(dense))
    expect_identical(fit$unique, dense$unique)
    expect_identical(is.na(coef(fit)), is.na(coef(lm(formula, d))))
    expect_equal(predict(fit, d), fitted(fit))
  }
})
