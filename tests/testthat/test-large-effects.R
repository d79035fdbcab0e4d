# A large effect elsewhere must not change a test that it has no part in.

blocked <- withr::with_seed(1, {
  data <- data.frame(block = gl(4, 60), A = gl(2, 1, 240), B = gl(3, 2, 240), plot = gl(40, 6))
  data$e <- rnorm(240) + 0.3 * as.integer(data$A)
  data$rows <- replicate(999, ave(1:240, data$block, FUN = sample))
  data$more <- matrix(rnorm(240 * 11), 240)
  data$P <- gl(2, 6, 240)
  data
})
within_blocks <- t(blocked$rows)

# `test(offsets)` gives the same whether the blocks lie together or `size` apart.
expect_unmoved <- function(test, size = 1e7, block = blocked$block, tolerance = 1e-6) {
  results <- lapply(c(0, size), function(step) withr::with_seed(2, test(step * as.integer(block))))
  expect_equal(results[[2]], results[[1]], tolerance = tolerance)
}

test_that("a PERMANOVA term does not depend on the size of the block effect", {
  skip_on_cran()
  term <- function(y, ...) {
    table <- permanova(y ~ block + A, blocked, within_blocks, "euclidean", ...)
    c(table$SumOfSqs[2:3], table$p.value[2])
  }
  expect_equal(term(blocked$e + 2e5 * as.integer(blocked$block))[3], 0.036)
  expect_unmoved(function(by) term(blocked$e + by))
  expect_unmoved(function(by) term(round(blocked$e, 1) + by, statistic = "Qb"))
  expect_unmoved(function(by) term(cbind(blocked$e, blocked$more) + by, by = "margin"))
  expect_unmoved(function(by) term(dist(blocked$e + by)))
  several <- function(by) term(dist(cbind(blocked$e, blocked$more[, 1]) + by))
  expect_unmoved(several, 5e4, tolerance = 1e-5)
  expect_warning(several(1e7 * as.integer(blocked$block)), "can hide small effects")
})

test_that("a covariate with a huge effect leaves the other sums of squares", {
  x <- blocked$more[, 1]
  squares <- function(y) permanova(y ~ x + A, blocked, 0, "euclidean")$SumOfSqs[2:3]
  expect_equal(squares(blocked$e + 1e8 * x), squares(blocked$e), tolerance = 1e-6)
})

test_that("one-way tests do not depend on the offsets of balanced strata", {
  for (form in c(identity, dist)) {
    expect_unmoved(function(by) {
      y <- form(blocked$e + by)
      fits <- list(
        permanova(y ~ B, blocked, 199, "euclidean", strata = block),
        permanova(y ~ B, blocked, within_blocks, "euclidean"),
        permanova(y ~ B, blocked, 0, "euclidean")
      )
      c(
        lapply(fits, function(fit) c(fit$SumOfSqs[1], fit$p.value[1])),
        mrpp(y, blocked$B, v = 2, strata = blocked$block, permutations = 199)$count
      )
    })
  }
  y <- blocked$e + 1e7 * as.integer(blocked$block)
  fit <- perm_anova_test(y, blocked$B, permutations = within_blocks)
  between <- apply(within_blocks, 1, function(rows) sum(ave(blocked$e, blocked$B[rows])^2))
  between <- between - 240 * mean(blocked$e)^2
  expect_equal(fit$null / 237 * 2 * sum((y - mean(y))^2), between, tolerance = 1e-6)
  expect_equal(fit$delta, 2 * sum((y - ave(y, blocked$B))^2) / 237)
  expect_warning(
    mrpp(dist(cbind(y, blocked$more)), blocked$B, v = 2, strata = blocked$block, permutations = 9),
    "can hide small effects"
  )
})

test_that("only the strata that are in proportion lose their offsets", {
  strata <- factor(c(1, 1, 1, 1, 2, 2, 2, 3, 3, 3))
  group <- c(1, 1, 2, 2, 1, 1, 2, 1, 2, 2)
  y <- c(3, 1, 4, 1, 5, 9, 2, 26, 25, 23)
  null <- all_arrangements(group, strata) %*% y
  far <- y + 1e9 * (strata == 1)
  count <- sum(abs(null - 1.5 * sum(y)) >= abs(sum(group * y) - 1.5 * sum(y)))
  for (keep in c(TRUE, FALSE)) {
    expect_equal(mrpp(far / 3, group, v = 2, strata = strata, keep = keep)$count, count)
  }
})

test_that("whole units are tested alike beside large blocks", {
  expect_unmoved(function(by) {
    y <- blocked$e + by
    table <- permanova(y ~ block + P / plot, blocked, 199, "euclidean",
      random = ~plot, strata = block
    )
    c(table$F[2], table$p.value[2])
  })
})

test_that("a blocked design keeps its null distribution and T beside large blocks", {
  treatment <- gl(4, 1, 240)
  block <- gl(60, 4)
  expect_unmoved(block = block, size = 1e6, function(by) {
    y <- blocked$e + by
    c(
      perm_anova_test(y ~ treatment | block, permutations = 199)[c("count", "null", "p.pearson3")],
      mrbp(dist(y), treatment, block, v = 2, align = "none", permutations = 199)[c("count", "T")],
      perm_cor_test(blocked$e + by[240], blocked$more[, 1], method = "pearson3")["T"]
    )
  })
})

test_that("a line is recovered from its distances, and nothing else is", {
  x <- c(4, -1, 2.5, 10, 4)
  line <- function(d) .Call(C_line_points, list(n = 5, stored = d, relative = 1e-15, absolute = 0))
  expect_identical(line(dist(x)), list(points = 10 - x, miss = 0))
  expect_null(line(dist(cbind(x, c(0, 0, 0.001, 0, 0)))))
  class <- c(3L, 1L, 3L, 1L, 3L)
  expect_identical(.Call(C_centre_classes, list(x = x, class = class)), x - c(4, -1, 4, -1, 4))
})
