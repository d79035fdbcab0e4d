# What the package refuses to start. See ?"mrpp-options".

memory_limit <- function() {
  check_positive(getOption("mrpp.max_bytes", 2.5e9), "mrpp.max_bytes", TRUE)
}

work_limit <- function() {
  seconds <- getOption("mrpp.max_seconds", 600)
  1e9 * check_positive(seconds, "mrpp.max_seconds", TRUE)
}

matrix_bytes <- function(n) 4 * n * (n - 1)

# `what` is the subject of the message, and `instead` an imperative.
check_memory <- function(bytes, what, instead = "Use fewer rows") {
  if (bytes > memory_limit()) {
    fail(
      "%s would need %s, over the limit of %s. %s, or raise the limit with %s",
      what, format_bytes(bytes), format_bytes(memory_limit()), instead,
      "`options(mrpp.max_bytes = )`."
    )
  }
}

# `work` is an estimate in nanoseconds.
check_work <- function(work, what, instead) {
  if (work > work_limit() || work == Inf) {
    fail(
      "%s would take %s. %s. The limit is %s, set by %s",
      what,
      if (is.finite(work)) {
        paste("about", format_seconds(work / 1e9), "on one core")
      } else {
        "too long to finish"
      },
      instead, format_seconds(work_limit() / 1e9),
      "`options(mrpp.max_seconds = )`."
    )
  }
}

check_exact_work <- function(work, arrangements, pearson3) {
  check_work(
    work,
    paste("An exact test of", format_count(arrangements), "arrangements"),
    paste0("Use `method = \"resample\"`", if (pearson3) " or `\"pearson3\"`")
  )
}

check_resampling_work <- function(work, n) {
  check_work(
    work, paste("Resampling", format_count(n), "rows"),
    "Give `permutations`, to run that many whatever the time"
  )
}

check_skewness_work <- function(work, n) {
  check_work(
    work, paste("The skewness for", format_count(n), "rows"),
    "Use `method = \"resample\"`"
  )
}

check_exact_memory <- function(bytes, total) {
  check_memory(
    bytes, paste("An exact test of", format_count(total), "arrangements"),
    "Use `method = \"resample\"`"
  )
}
