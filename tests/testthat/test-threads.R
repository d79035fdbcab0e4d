resampled <- function(permutations, ...) {
  withr::local_seed(1)
  mrpp(lead ~ district, soil_lead, permutations = permutations, ...)[c("count", "null")]
}

# On a busy machine, one run can end before a watcher has had a turn.
resampled_often <- function(...) {
  for (turn in 1:12) value <- resampled(2e6, ...)
  value
}

skip_unless_threads_show <- function() {
  skip_on_cran()
  skip_if_not(dir.exists("/proc/self/task"))
  skip_if(length(parallel::mcaffinity()) < 2)
}

threads_of <- function(pid) as.integer(dir(sprintf("/proc/%d/task", pid)))

# Evaluates `work` in a forked child, which starts with one thread, and calls
# `look(pid)` all the while. Returns the child's `value` and what was `seen`.
watch <- function(work, look = function(pid) length(threads_of(pid))) {
  child <- parallel::mcparallel(work)
  seen <- NULL
  for (turn in seq_len(60000)) {
    seen <- c(seen, look(child$pid))
    value <- parallel::mccollect(child, wait = FALSE, timeout = 0.002)
    if (!is.null(value)) {
      return(list(value = value[[1]], seen = seen))
    }
  }
  tools::pskill(child$pid, tools::SIGKILL)
  stop("The child hangs.")
}

# The system may list a thread for a moment after it has been joined.
threads_left <- function() {
  for (turn in seq_len(100)) {
    if (length(threads_of(Sys.getpid())) > 1) Sys.sleep(0.01)
  }
  length(threads_of(Sys.getpid())) - 1
}

test_that("two threads are the default, and give the results of one", {
  skip_unless_threads_show()
  withr::local_envvar(OMP_THREAD_LIMIT = NA)
  withr::local_options(mrpp.threads = NULL)
  run <- watch(resampled_often(keep = TRUE))
  expect_true(2 %in% run$seen)
  expect_identical(run$value, resampled(2e6, keep = TRUE, parallel = 1))
})

test_that("OMP_THREAD_LIMIT caps the threads, unless it is no limit", {
  skip_unless_threads_show()
  most_threads <- function(limit) {
    withr::local_envvar(OMP_THREAD_LIMIT = limit)
    max(watch(resampled_often(parallel = 2))$seen)
  }
  expect_identical(most_threads("1"), 1L)
  for (limit in c("2", "0", "-1", "many")) expect_gt(most_threads(limit), 1)
})

test_that("a process that is bound to one core uses one thread", {
  skip_unless_threads_show()
  run <- watch({
    parallel::mcaffinity(parallel::mcaffinity()[1])
    resampled(2e6, parallel = 2)
  })
  expect_identical(max(run$seen), 1L)
  expect_identical(run$value, resampled(2e6, parallel = 1))
})

test_that("only the main thread takes an interrupt, which leaves no thread behind", {
  skip_unless_threads_show()
  withr::local_envvar(OMP_THREAD_LIMIT = NA)
  sent <- FALSE
  interrupt_helper <- function(pid) {
    helper <- setdiff(threads_of(pid), pid)[1]
    status <- sprintf("/proc/%d/task/%d/status", pid, helper)
    lines <- suppressWarnings(try(readLines(status), silent = TRUE))
    mask <- grep("^SigBlk", lines, value = TRUE)
    # The last digit holds signals 1 to 4. A thread that is starting or ending
    # blocks all of them; one at work leaves out the fourth, a fault.
    if (!sent && any(endsWith(mask, "7"))) sent <<- tools::pskill(pid, tools::SIGINT)
    NULL
  }
  run <- watch(
    tryCatch(resampled(1e9, parallel = 2), interrupt = function(condition) threads_left()),
    interrupt_helper
  )
  expect_identical(run$value, 0)
})

test_that("no thread runs beside a progress report, or after an error in one", {
  skip_unless_threads_show()
  withr::local_options(mrpp.progress_delay = 0)
  fail <- function(m) {
    if (grepl("Resampling", conditionMessage(m))) stop(threads_left(), " beside")
    invokeRestart("muffleMessage")
  }
  run <- watch(tryCatch(
    withCallingHandlers(resampled(1e9, parallel = 2, progress = TRUE), message = fail),
    error = function(e) paste(conditionMessage(e), threads_left(), "after")
  ))
  expect_identical(run$value, "0 beside 0 after")
})
