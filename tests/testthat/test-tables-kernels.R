chisq_of <- mrpp:::chisq_definition
concordance_of <- mrpp:::concordance_definition

test_that("the walk weighs each table by its chance, counting or not", {
  counts <- rbind(c(6, 1, 2), c(2, 5, 1), c(0, 3, 4))
  tables <- all_tables(rowSums(counts), colSums(counts))
  chances <- vapply(tables, table_chance, 1)
  chisq <- function(x) brute_chisq(rep(row(x), x), rep(col(x), x))
  p <- sum(chances[vapply(tables, chisq, 1) >= chisq(counts) - 1e-9])
  problem <- table_problem(counts, chisq_of)
  for (counting in c(TRUE, FALSE)) {
    for (units in c(1, 3, 500)) {
      problem$exact$tables$spec[c("counting", "units")] <- list(counting, units)
      expect_equal(run_kernel(problem, "tables")$p.value, p, tolerance = 1e-12)
      route <- problem$exact$tables
      tally <- route$call(route$spec, mrpp:::run_settings(list(threads = 1)))$count
      expect_equal(tally[length(tally)], length(tables))
    }
  }
})

test_that("the recursions agree with the walk to the last count", {
  set.seed(1)
  for (shape in list(c(2, 9), c(9, 2), c(4, 4), c(3, 16), c(16, 3), c(5, 6))) {
    counts <- unclass(table(random_codes(16, shape[1]), random_codes(16, shape[2])))
    if (shape[1] == 16) counts <- counts[1:11, ]
    counts <- counts[, colSums(counts) > 0]
    for (alternative in alternatives) {
      problem <- table_problem(counts, concordance_of, "tau_b", alternative)
      expect_identical(
        run_kernel(problem, "recursion")$count, run_kernel(problem, "tables")$count
      )
    }
  }
})

test_that("two groups give the rank-sum test, far into its tail", {
  group <- rep(1:2, c(45, 40))
  y <- c(1:42, 44, 46, 48, 43, 45, 47, 49:85)
  base <- wilcox.test(y[group == 2], y[group == 1], "greater", exact = TRUE)
  fit <- perm_association_test(group, y, "somers_yx", "greater")
  expect_equal(fit$p.value / base$p.value, 1)
})

test_that("threads and clusters leave an exact p-value the same to the bit", {
  counts <- rbind(c(30, 22, 25), c(21, 33, 24), c(20, 26, 41))
  one <- perm_chisq_test(counts, method = "exact", parallel = 1)
  expect_identical(perm_chisq_test(counts, method = "exact", parallel = 2)$p.value, one$p.value)
  skip_on_cran()
  cluster <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, ".libPaths", .libPaths())
  for (method in c("exact", "resample")) {
    fits <- lapply(list(1, cluster), function(parallel) {
      set.seed(1)
      perm_association_test(counts, "gamma", method = method, parallel = parallel)
    })
    expect_identical(fits[[1]][c("p.value", "null")], fits[[2]][c("p.value", "null")])
  }
})

test_that("drawn cells are hypergeometric, for small and for huge margins", {
  set.seed(2)
  tables <- list(
    c(3, 9, 5, 40), c(40, 5, 9, 3), c(1, 16, 16, 300), c(0, 17, 17, 5000), c(30, 20, 25, 45),
    c(0, 17, 17, 4000), c(900, 1000, 1100, 950), c(4090, 4100, 4095, 4080),
    c(20, 1e6, 30, 2e6), c(3e8, 2e8, 6e8, 4e8)
  )
  for (counts in lapply(tables, matrix, 2)) {
    problem <- table_problem(counts, concordance_of, "percent_diff", "less")
    null <- run_kernel(problem, "draw", permutations = 1e5)$null
    rows <- rowSums(counts)
    first <- sum(counts[, 1])
    cell <- round((null * prod(rows) + rows[1] * first) / sum(rows))
    cuts <- unique(round(quantile(cell, c(0.001, 1:9 / 10, 0.99))))
    chances <- diff(c(0, phyper(cuts, rows[1], rows[2], first), 1))
    found <- tabulate(findInterval(cell, cuts + 0.5) + 1, length(chances))
    expect_gt(chisq.test(found, p = chances)$p.value, 1e-4)
  }
})

test_that("drawn and shuffled tables estimate the exact p-value", {
  set.seed(3)
  counts <- rbind(c(30, 22, 25, 2), c(21, 33, 24, 1))
  problems <- list(
    table_problem(counts, chisq_of), table_problem(t(counts), mrpp:::gk_tau_definition),
    table_problem(counts, concordance_of, "gamma", "greater")
  )
  for (problem in problems) {
    p <- run_kernel(problem, "tables")$p.value
    for (kernel in c("draw", "shuffle")) {
      expect_lt(abs(run_kernel(problem, kernel, permutations = 4e4)$p.value - p), 0.01)
    }
  }
})

test_that("the estimate of the number of tables is of the right size", {
  margins <- list(
    list(c(10, 10), c(5, 5, 5, 5)), list(c(3, 4, 5), c(2, 4, 6)), list(c(3, 3), rep(1, 6)),
    list(c(2, 60), c(50, 5, 4, 3)), list(rep(1, 5), rep(1, 5)), list(c(2, 198), rep(25, 8))
  )
  for (sides in margins) {
    ratio <- do.call(mrpp:::count_tables, sides) / length(do.call(all_tables, sides))
    expect_lt(abs(log(ratio)), log(4))
  }
})
