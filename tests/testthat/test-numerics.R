# The routines that prepare and summarise the data, each against plain R.

test_that("the low median and sorted columns equal sort()'s, with ties and in any order", {
  set.seed(1)
  for (n in c(1, 2, 16, 17, 18, 500)) {
    for (x in list(rnorm(n), sample(3, n, TRUE), n:1, numeric(n))) {
      expect_identical(low_median(x), as.double(sort(x)[(n + 1) %/% 2]))
      expect_equal(.Call(C_sort_columns, matrix(c(x, -x), n)), cbind(sort(x), sort(-x)))
    }
  }
})

test_that("short decimals become whole numbers, and keep their shape", {
  x <- matrix(c(0.3 - 0.1, 0.2, -1.5, 7), 2)
  expect_identical(snap_values(x), list(points = round(10 * x), unit = 0.1, error = 0))
  expect_identical(snap_values(1:3)$points, c(1, 2, 3))
  expect_identical(snap_values(c(pi, 1, exp(1)), 0.5)$points, c(pi, 1, exp(1)))
  expect_equal(snap_values(c(pi, 1, exp(1)), 0.5)$error, 0.5)
})

test_that("ranks and differences equal those of the whole numbers behind them", {
  set.seed(2)
  x <- sample(20, 50, TRUE)
  y <- sample(20, 50, TRUE)
  for (unit in c(0.1, pi, 1e-12)) {
    d <- paper_differences(x * unit, y * unit, 2 * unit)
    expect_equal(d$points * d$unit / unit, x - y - 2)
    expect_identical(d$points == 0, x - y == 2)
    expect_identical(paper_rank(x * unit + y * unit), rank(x + y))
  }
  expect_identical(paper_rank(c(a = 2, b = 1)), c(a = 2, b = 1))
})

test_that("coordinates are centred on their low medians, in one unit", {
  set.seed(3)
  x <- cbind(round(rnorm(9), 1) + 1e6, round(rnorm(9), 3), 5)
  centred <- sweep(x, 2, apply(x, 2, median))
  found <- centred_coordinates(x)
  expect_identical(found$points, round(1000 * centred))
  expect_equal(found[c("unit", "error")], list(unit = 0.001, error = numeric(3)))
  found <- centred_coordinates(cbind(x, pi * 1:9), noise = c(0, 0, 0, 1e-9))
  expect_equal(found$points * found$unit, cbind(centred, pi * -4:4))
  expect_equal(found$error[4] * found$unit * 1e9, 1, tolerance = 1e-3)
  expect_error(centred_coordinates(cbind(c(-1e308, 0, 1e308))), "too large or too small")
})

test_that("columns are measured and divided, and rows scaled to length 1", {
  set.seed(4)
  x <- matrix(rnorm(30), 6)
  expect_identical(column_ranges(x), apply(x, 2, function(k) diff(range(k))))
  expect_identical(column_sizes(x), apply(abs(x), 2, max))
  given <- list(points = x, unit = 3, error = 1e-6, relative = 0)
  found <- standardise(given, c(1, 2, 4, 0, 8))
  expect_equal(found$points, x %*% diag(c(1, 1 / 2, 1 / 4, 0, 1 / 8)))
  expect_equal(found$error * 1e6, c(1, 1 / 2, 1 / 4, 0, 1 / 8))
  expect_equal(1e-6 / found$relative, min(colMeans(abs(scale(x, scale = FALSE)))))
  expect_error(standardise(given, c(1, 1, 1, 1, 1e-320)), "too large or too small")
  sizes <- 10^c(-300, -5, 0, 0, 5, 300)
  expect_equal(.Call(C_unit_rows, x * sizes, FALSE), x / sqrt(rowSums(x^2)))
  expect_equal(.Call(C_unit_rows, abs(x) * sizes, TRUE), sqrt(abs(x) / rowSums(abs(x))))
})

test_that("only columns far from zero lose their first value, and only after an intercept", {
  x <- cbind(1, 1e9 + c(0.1, 0.5, 0.2), c(3, 1, 2), 7)
  moved <- .Call(C_less_offsets, x)
  expect_equal(moved$x, cbind(1, c(0, 0.4, 0.1), c(3, 1, 2), 7), tolerance = 1e-14)
  expect_identical(moved$offsets, c(0, x[1, 2], 0, 0))
  expect_identical(.Call(C_less_offsets, x[, -1])$x, x[, -1])
})

test_that("blocks are aligned on their means and medians", {
  set.seed(5)
  centres <- list(mean = mean, median = median, low = function(x) sort(x)[(length(x) + 1) %/% 2])
  for (g in c(2, 3, 20, 41)) {
    x <- cbind(round(rnorm(3 * g), 1), rnorm(3 * g))
    for (name in names(centres)) {
      aligned <- align_blocks(x, g, name)
      plain <- x - apply(x, 2, function(column) ave(column, gl(3, g), FUN = centres[[name]]))
      expect_equal(aligned$x / aligned$times, plain)
      expect_identical(aligned$noise > 0, c(FALSE, TRUE))
    }
  }
})

test_that("the sums for mirrored pairs equal those over all pairs and triples of blocks", {
  half <- c(3, 0.5, 2, 2, 7)
  least <- outer(half, half, pmin) - diag(half)
  sums <- .Call(C_mirror_sums, c(rbind(half, -half)))
  expect_equal(sums[["squares"]], 2 * sum(least^2))
  expect_equal(sums[["triangles"]], -8 * sum(diag(least %*% least %*% least)) / 6)
})

test_that("divisors, multiples and counts of orders are exact", {
  expect_identical(common_step(c(-12, 0, 18, 6 * 2^48)), 6)
  expect_identical(common_step(c(0, 0)), 1)
  expect_identical(whole_ratios(c(2, 3, 5), c(8, 9, 5)), list(values = c(3, 4, 12), multiple = 12))
  expect_identical(whole_ratios(rep(1, 50), 1:50)$multiple, Inf)
  x <- c(1, 1, 2, 3, 2, 2, 5, 5, 1)
  expect_identical(count_orders(x, NULL), factorial(9) / (6 * 6 * 2))
  expect_identical(count_orders(x, factor(c(1, 1, 1, 1, 2, 2, 2, 2, 3))), 12 * 6)
  expect_identical(count_arrangements(c(2e9, 1)), 2e9 + 1)
  expect_equal(count_arrangements(c(100, 100)), choose(200, 100))
})

test_that("a linear statistic's sum and mean equal their definitions", {
  set.seed(6)
  strata <- factor(rep(1:3, c(2, 5, 7)))
  for (a in list(sample(-20:20, 14), rnorm(14))) {
    linear <- product_sum(a, sample(-3:3, 14, TRUE), strata)
    expect_equal(linear$observed, sum(linear$a * linear$b))
    expect_equal(sum(linear$centre), sum(ave(linear$a, strata) * linear$b))
    expect_identical(linear$whole, all(a == round(a)))
  }
  # The total of `a` is beyond any integer type.
  linear <- list(a = c(1, rep(1e15, 19999)), b = c(1, numeric(19999)), whole = TRUE)
  expect_identical(linear_mean(linear, NULL), c(1e15 - 5e10, 1 / 20000))
})

test_that("a linear statistic's spread equals that of all its arrangements", {
  a <- c(1, 4, 9, 2.5, 30)
  b <- c(0, 2, 1, 1, 7)
  orders <- as.matrix(expand.grid(rep(list(1:5), 5)))
  sums <- matrix(b[orders[!apply(orders, 1, anyDuplicated), ]], ncol = 5) %*% a
  sd <- sqrt(mean((sums - mean(sums))^2))
  expect_equal(
    .Call(C_linear_spread, list(a = a, b = b, signs = FALSE)),
    c(sd = sd, skewness = mean((sums - mean(sums))^3) / sd^3)
  )
  linear <- signed_sum(list(points = a, unit = 1, error = 0))
  expect_equal(.Call(C_linear_spread, linear), c(sd = sqrt(sum(a^2)), skewness = 0))
})

test_that("sums of squares equal anova()'s, and are exactly 0 where they are on paper", {
  set.seed(7)
  group <- gl(3, 1, 12)
  block <- gl(4, 3)
  y <- rnorm(12)
  expect_equal(unname(sums_of_squares(y, group)), anova(lm(y ~ group))[, 2])
  expect_equal(unname(sums_of_squares(y, group, block)), anova(lm(y ~ block + group))[-1, 2])
  expect_identical(sums_of_squares(y[group] + y[block], group, block)[["within"]], 0)
  expect_identical(sums_of_squares(y[block], group)[["between"]], 0)
})

test_that("a table's chi-squared and the moments of its gaps equal their definitions", {
  set.seed(8)
  x <- c(1:3, sample(3, 12, TRUE))
  y <- c(1:4, sample(4, 11, TRUE))
  cross <- new_cross(x, y, sample(3, 15, TRUE))
  counts <- cross_matrix(cross)
  n <- sum(counts)
  expected <- outer(cross$rows, cross$cols) / n
  expect_equal(.Call(C_tables_chisq, cross), sum((counts - expected)^2 / expected))
  for (power in 0:2) {
    score <- gaps_score(cross, c(1, 2, 4), 1:4, power)
    weights <- gap_weights(c(1, 2, 4), 1:4, power)[rep(1:3, cross$rows), rep(1:4, cross$cols)]
    centred <- weights - outer(rowMeans(weights), colMeans(weights), `+`) + mean(weights)
    sd <- sqrt(sum(centred^2) / (n - 1))
    expect_equal(.Call(C_tables_gaps_mean, c(cross, score)), n * mean(weights))
    expect_equal(
      .Call(C_tables_gaps_spread, c(cross, score), 0),
      c(sd = sd, skewness = sum(centred^3) * n / (n - 1) / (n - 2) / sd^3)
    )
  }
})

test_that("the sums of several raters equal their means over all arrangements", {
  codes <- cbind(c(1L, 2L, 2L, 3L), c(1L, 2L, 3L, 3L), c(2L, 2L, 1L, 3L))
  values <- c(0, 1, 5)
  orders <- as.matrix(expand.grid(rep(list(1:4), 4)))
  orders <- orders[!apply(orders, 1, anyDuplicated), ]
  over_all <- function(f) {
    rowMeans(rbind(mapply(function(p, q) {
      f(cbind(codes[, 1], codes[orders[p, ], 2], codes[orders[q, ], 3]))
    }, rep(1:24, 24), rep(1:24, each = 24))))
  }
  gaps <- function(x) sum(abs(values[x] - values[x[, c(2, 3, 1)]]))
  divided <- function(x) sum(rowSums(x != x[, 1]) > 0)
  spec <- list(codes = codes, objects = 4, raters = 3, values = values, power = 1)
  for (f in c(gaps, divided)) {
    spec$unanimity <- identical(f, divided)
    expect_equal(.Call(C_ratings_sums, spec), list(observed = f(codes), expected = over_all(f)))
  }
  sets <- over_all(function(x) choose(4 - divided(x), 0:3))
  expect_equal(.Call(C_ratings_unanimous, spec, 3), sets)
  expect_null(.Call(C_ratings_unanimous, spec, 2))
})

test_that("R, T and the Pearson type III tails follow from the moments", {
  fields <- function(...) unlist(.Call(C_moment_fields, list(delta = 3, gap = -1, ...)))[-(1:2)]
  expect_equal(
    fields(expected = 4, sd = 2, skewness = 2),
    c(R = 0.25, variance = 4, T = -0.5, skewness = 2, p.pearson3 = pexp(0.5))
  )
  expect_identical(unname(fields(expected = 3, sd = 0, skewness = NaN)), c(0, 0, NA, NA, 1))
  expect_identical(unname(fields(expected = 0, sd = NA, skewness = NA)), rep(NA_real_, 5))
  expect_equal(pearson3_tails(0.5, 2, "greater"), exp(-1.5))
  expect_equal(pearson3_tails(0.5, 2, "two.sided"), exp(-1.5) + pexp(0.5))
})
