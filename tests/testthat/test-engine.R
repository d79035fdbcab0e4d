lead_test <- function(...) {
  withr::local_seed(1)
  mrpp(lead ~ district, soil_lead, ...)[c("count", "total", "null")]
}

plots_test <- function(...) {
  withr::local_seed(1)
  mrpp(. ~ group, plots15, ...)[c("count", "total", "null")]
}

expect_as_on_one_thread <- function(parallel) {
  for (count in c(1, 1001)) {
    expect_identical(lead_test(count, parallel = parallel), lead_test(count))
  }
  expect_identical(plots_test(parallel = parallel), plots_test(parallel = 1))
  expect_identical(
    plots_test(5000, strata = gl(5, 1, 15), parallel = parallel),
    plots_test(5000, strata = gl(5, 1, 15), parallel = 1)
  )
}

local_cluster <- function(env = parent.frame()) {
  cluster <- parallel::makePSOCKcluster(2)
  withr::defer(for (k in 1:2) try(parallel::stopCluster(cluster[k]), TRUE), env)
  parallel::clusterCall(cluster, ".libPaths", .libPaths())
  cluster
}

test_that("a cluster gives the counts of one thread", {
  skip_on_cran()
  cluster <- local_cluster()
  expect_as_on_one_thread(cluster)
  # Work that the plan takes to be long goes out in several rounds.
  problem <- engine_input(as.matrix(plots15[-1]), plots15$group)
  problem$exact$walk$cost$steps <- 2e10
  expect_identical(
    run_kernel(problem, "walk", parallel = cluster)$count, plots_test()$count
  )
})

test_that("a future plan gives the counts of one thread", {
  skip_on_cran()
  skip_if_not_installed("future")
  expect_as_on_one_thread("future")
  old <- future::plan(future::cluster, workers = local_cluster())
  withr::defer(future::plan(old))
  expect_as_on_one_thread("future")
})

test_that("a worker that dies gives an error, not a partial count", {
  skip_on_cran()
  cluster <- local_cluster()
  problem <- engine_input(as.matrix(plots15[-1]), plots15$group)
  dying <- function(spec, run) if (run$part == 2) quit() else list(count = 1)
  environment(dying) <- baseenv()
  problem$exact$walk$call <- dying
  expect_error(
    run_kernel(problem, "walk", parallel = cluster), "worker failed.*no result"
  )
})

test_that("replies left by an interrupted call are not taken for counts", {
  skip_on_cran()
  cluster <- local_cluster()
  parallel:::sendCall(cluster[[1]], identity, list(TRUE))
  expect_error(lead_test(999, parallel = cluster), "interrupted call")
})

test_that("a forked child can follow a threaded call", {
  skip_on_cran()
  skip_on_os("windows")
  want <- lead_test(2e5, parallel = 2)
  child <- parallel::mcparallel(lead_test(2e5, parallel = 2))
  got <- parallel::mccollect(child, wait = FALSE, timeout = 60)
  if (is.null(got)) tools::pskill(child$pid, tools::SIGKILL)
  expect_identical(got[[1]], want)
})

# Whether an interrupt, sent while `code` runs, is what ends it. The time limit
# makes an error of a run that would otherwise never end.
interrupted <- function(code) {
  signal <- sprintf("sleep 0.3; kill -INT %d", Sys.getpid())
  setTimeLimit(elapsed = 60)
  on.exit(setTimeLimit())
  tryCatch(
    {
      system2("sh", c("-c", shQuote(signal)), wait = FALSE)
      force(code)
      FALSE
    },
    interrupt = function(condition) TRUE
  )
}

test_that("an interrupt stops every kind of long run", {
  skip_on_cran()
  skip_on_os("windows")
  # A shell starts background jobs with SIGINT ignored, and R 4.6 leaves it so.
  # Sys.sleep() would not tell, as it sets a handler of its own.
  deadline <- Sys.time() + 10
  skip_if_not(interrupted(while (Sys.time() < deadline) NULL), "this process ignores SIGINT")
  set.seed(1)
  x <- matrix(rnorm(4e4), ncol = 2)
  withr::local_options(mrpp.max_seconds = Inf, mrpp.max_bytes = 1e7)
  long_test <- function(n, ...) mrpp(x[seq_len(n), ], rep_len(1:2, n), ...)
  expect_true(interrupted(long_test(46, method = "exact")))
  expect_true(interrupted(long_test(500, permutations = 1e9)))
  expect_true(interrupted(long_test(500, permutations = 1e9, v = 2)))
  expect_true(interrupted(long_test(2e4, method = "pearson3")))
})

test_that("a long run reports progress, and a short one does not", {
  expect_silent(lead_test(999, progress = TRUE))
  withr::local_options(mrpp.progress_delay = 0)
  expect_error(
    withCallingHandlers(
      lead_test(1e10, progress = TRUE),
      message = function(m) {
        if (grepl("left", conditionMessage(m))) stop(conditionMessage(m))
        invokeRestart("muffleMessage")
      }
    ),
    "Resampling \\[.*\\] +[0-9]+%, about .* left"
  )
})

test_that("single passes over the distances report progress too", {
  withr::local_options(mrpp.progress_delay = 0)
  shown <- capture_messages(mrpp(dist(iris[1:4]), iris$Species, 0, progress = TRUE))
  expect_match(shown, "Distances \\[=", all = FALSE)
  expect_match(shown, "Moments \\[=", all = FALSE)
})
