test_that("tables of tied responses count as the walk over arrangements does", {
  set.seed(1)
  group <- rep(1:3, c(3, 4, 4))
  settings <- list(
    list(), list(v = 2), list(v = 0.5), list(rank = TRUE), list(truncate = 0.15),
    list(weights = c(0.3, 1, pi)), list(distance = "bray"), list(distance = "chord"),
    list(commensurate = "hotelling"), list(distance = function(x) dist(x, "maximum"))
  )
  for (columns in 1:2) {
    for (setting in settings) {
      x <- (tied_data(4, columns) + (0:3) / 10)[random_codes(11, 4), , drop = FALSE]
      problem <- do.call(engine_input, c(list(x, group), setting))
      tables <- run_kernel(problem, "tables")
      walk <- run_kernel(problem, "walk")
      expect_identical(tables$count, walk$count)
      expect_equal(sort(tables$null), sort(walk$null))
    }
  }
})

test_that("a five-point scale is exact at sizes the walk cannot reach", {
  skip_on_cran()
  set.seed(2)
  for (group in list(gl(2, 100), gl(3, 20))) {
    y <- sample(5, length(group), replace = TRUE)
    fit <- mrpp(y, group)
    expect_identical(fit$p.method, "exact")
    expect_lt(abs(fit$p.value - mrpp(y, group, permutations = 1e5)$p.value), 0.008)
    for (same in list(y * 1e-12, y * 1e12, y / 10 + 1e6, y / 3, dist(y))) {
      expect_equal(mrpp(same, group)$p.value, fit$p.value, tolerance = 1e-12)
    }
  }
})

test_that("an excess group is dealt objects, but adds nothing to delta", {
  group <- rep(1:3, c(6, 7, 30))
  counts <- rbind(c(5, 1, 0), c(1, 2, 4), c(8, 12, 10))
  y <- c(0, 1, 4)[unlist(lapply(1:3, function(i) rep(1:3, counts[i, ])))]
  between <- as.matrix(dist(c(0, 1, 4)))
  delta <- function(x) sum(rowSums(x %*% between * x)[1:2] / c(5, 6)) / 13
  tables <- lapply(all_tables(colSums(counts), rowSums(counts)), t)
  extreme <- vapply(tables, delta, 1) <= delta(counts) + 1e-12
  fit <- mrpp(y, group, excess = 3)
  expect_equal(fit$delta, delta(counts))
  expect_equal(fit$p.value, sum(vapply(tables[extreme], table_chance, 1)))
})

test_that("a constant response has a p-value of 1 at any size", {
  expect_identical(mrpp(rep(2, 90), gl(3, 30), method = "exact")$p.value, 1)
})

test_that("objects at no distance are one class only if all their distances agree", {
  d <- as.matrix(dist(rep(1:3, 4)))
  expect_false(is.null(engine_input(as.dist(d), gl(2, 6))$exact$tables))
  d[10, 9] <- 7
  expect_null(engine_input(as.dist(d), gl(2, 6))$exact$tables)
  expect_null(engine_input(cbind(rep(1:3, 4)), gl(2, 6), strata = gl(2, 1, 12))$exact$tables)
})

test_that("an outlier never blurs the order of the other objects' tables", {
  set.seed(3)
  group <- rep(1:2, c(7, 9))
  for (values in list(c(1e6, 2:5 / 10), c(1e6, 2:5 / 7), c(1e3, 2:5 / 10))) {
    for (v in 1:2) {
      x <- cbind(values[random_codes(16, 5)])
      problem <- engine_input(x, group, v = v, weights = "pairs")
      if (values[1] == 1e3) expect_false(is.null(problem$exact$tables))
      kernel <- if (is.null(problem$exact$tables)) "walk" else "tables"
      if (values[1] == 1e6 && v == 2) expect_identical(kernel, "walk")
      expect_identical(run_kernel(problem, kernel)$count, run_kernel(problem, "walk")$count)
    }
  }
})
