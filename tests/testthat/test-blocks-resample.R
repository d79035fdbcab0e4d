# `count` permutations of the rows within the levels of `block`, one per row.
within_orders <- function(count, block) {
  t(replicate(count, order(block, runif(length(block)))[order(order(block))]))
}

test_that("every kernel gives brute force's values for given permutations", {
  set.seed(1)
  tried <- character()
  for (size in list(c(2, 140), c(3, 5), c(8, 4), c(9, 3), c(40, 2))) {
    for (k in 1:3) {
      distance <- c("manhattan", "euclidean", "euclidean")[k]
      v <- c(1, 1, 2)[k]
      layout <- block_layout(size[1], size[2])
      x <- tied_data(prod(size), 2)
      orders <- within_orders(37, layout$block)
      labels <- matrix(as.integer(layout$group)[orders], 37)
      null <- brute_block_deltas(dist(x, distance)^v, labels)
      # Without a run in view, the distances stay as coordinates.
      problem <- mrpp:::blocks_problem(
        x, layout$group, layout$block, mrpp:::distance_options(distance, v),
        mrpp:::test_control(permutations = 0)
      )
      for (name in names(problem$resample)) {
        fit <- run_kernel(problem, name, permutations = orders)
        expect_equal(fit$null, null, tolerance = 1e-12)
        expect_equal(fit$count, sum(null <= problem$delta * (1 + 1e-12)))
        tried <- c(tried, name)
      }
    }
  }
  expect_true(all(c("lanes", "direct", "gather") %in% tried))
})

test_that("a seed fixes the count for any kernel, threads or instructions", {
  set.seed(2)
  problem <- block_input(tied_data(36, 2, 3), 4)
  draw <- function(name, threads = 1, avx2 = TRUE) {
    old <- options(mrpp.avx2 = avx2)
    on.exit(options(old))
    set.seed(3)
    run_kernel(problem, name, permutations = 2000, parallel = threads)
  }
  first <- draw("lanes")
  expect_identical(draw("lanes", 2, FALSE)$null, first$null)
  for (name in names(problem$resample)) {
    expect_identical(draw(name, 2)$count, first$count)
  }
})

test_that("the lanes draw the permutations that the shuffle draws", {
  set.seed(3)
  for (g in 2:8) {
    problem <- block_input(tied_data(g * (160 %/% g), 1 + g %% 2), g)
    nulls <- lapply(names(problem$resample), function(name) {
      withr::with_seed(g, run_kernel(problem, name, permutations = 70)$null)
    })
    expect_true("lanes" %in% names(problem$resample) && length(nulls) > 1)
    for (null in nulls[-1]) expect_equal(null, nulls[[1]], tolerance = 1e-12)
  }
})

test_that("screening in the lanes rechecks ties and close calls", {
  set.seed(4)
  for (blur in c(0, 1e-8, 1)) {
    problem <- block_input(tied_data(24, 2, 2) + blur * runif(48), 3)
    counts <- vapply(c(TRUE, FALSE), function(keep) {
      withr::with_seed(1, run_kernel(problem, "lanes", permutations = 3000, keep = keep)$count)
    }, 1)
    expect_identical(counts[1], counts[2])
  }
})

test_that("resampling estimates the exact p-value", {
  set.seed(4)
  for (v in 1:2) {
    x <- tied_data(20)
    exact <- mrbp_runs(x, 4, v = v, method = "exact")$p.value
    fit <- mrbp_runs(x, 4, v = v, permutations = 1e5)
    expect_lt(abs(fit$p.value - exact), 5 * sqrt(exact * (1 - exact) / 1e5))
    expect_equal(mean(fit$null), fit$expected, tolerance = 0.01)
  }
})

test_that("given permutations apply to the rows as the user gave them", {
  set.seed(5)
  d <- data.frame(y = rnorm(15), block_layout(3, 5))[sample.int(15), ]
  orders <- within_orders(20, d$block)
  fit <- mrbp(y ~ group | block, d, align = "none", permutations = orders)
  labels <- matrix(as.integer(d$group)[orders], 20)
  expect_equal(fit$null, brute_block_deltas(dist(d$y), labels))
  expect_error(
    mrbp(y ~ group | block, d, permutations = random_orders(5, 15)),
    "from one stratum or block to another"
  )
})

test_that("a how() design is confined to the blocks", {
  skip_if_not_installed("permute")
  set.seed(6)
  d <- data.frame(y = rnorm(24), block_layout(4, 6))[sample.int(24), ]
  test <- function(permutations) {
    set.seed(7)
    mrbp(y ~ group | block, d, permutations = permutations)
  }
  blocked <- permute::how(blocks = d$block, nperm = 49)
  set.seed(7)
  orders <- permute::shuffleSet(24, control = blocked)
  expect_identical(test(permute::how(nperm = 49))$null, test(orders)$null)
  expect_identical(test(blocked)$variance, test(49)$variance)
  halves <- interaction(d$block, d$group %in% 1:2)
  finer <- test(permute::how(blocks = halves, nperm = 49, minperm = 1))
  expect_identical(c(finer$expected, finer$variance), c(NA_real_, NA_real_))
})

test_that("a cluster gives the counts of one thread", {
  skip_on_cran()
  cluster <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  set.seed(8)
  x <- tied_data(27, 2)
  for (method in c("exact", "resample")) {
    count <- function(parallel) {
      set.seed(9)
      mrbp_runs(x, 3, method = method, parallel = parallel)$count
    }
    expect_identical(count(cluster), count(1))
  }
})
