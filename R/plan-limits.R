# What the package refuses to start. See ?"mrpp-options".

memory_limit <- function() {
  check_positive(getOption("mrpp.max_bytes", 2.5e9), "mrpp.max_bytes", TRUE)
}

work_limit <- function() {
  seconds <- getOption("mrpp.max_seconds", 600)
  1e9 * check_positive(seconds, "mrpp.max_seconds", TRUE)
}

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

# Refuses before any pass over the distances, which can itself take a while.
check_groups_size <- function(design, distances, control) {
  check_work(
    survey_work(distances),
    paste("Visiting the distances between", format_count(design$n), "rows"),
    paste(
      "Use fewer rows, or a distance that needs no matrix: one response with",
      "`v = 1`, or Euclidean with `v = 2`"
    )
  )
  if (control$method == "pearson3") {
    check_skewness_work(skewness_work(distances), design$n)
  }
  if (distances$form == "pairs" && survey_work(distances) > 5e8) {
    check_counting_size(design, distances, control)
  }
}

# The refusals of make_plan(), as far as sizes alone can tell.
check_counting_size <- function(design, distances, control) {
  if (!control$method %in% c("auto", "exact")) {
    return(invisible())
  }
  free <- is.null(design$strata)
  walk <- walk_work(design, distances)
  if (walk <= work_limit() || !is.null(tie_classes(design, distances))) {
    return(invisible())
  }
  if (control$method == "exact") check_exact_work(walk, design$arrangements, free)
  if (matrix_bytes(design$n) <= memory_limit()) distances$points <- NULL
  each <- min(vapply(groups_resample_costs(design, distances, 25), `[[`, 1, "each"))
  if (!free || skewness_work(distances) > work_limit()) {
    check_resampling_work(control$count * each, design$n)
  }
}

# A route that needs too many `bytes` is taken only if no other is in reach, and
# then only to say what it needs.
last_resort <- function(work, bytes) {
  if (bytes <= memory_limit()) work else max(work, 2e9, min(work_limit(), 1e18))
}

check_exact_memory <- function(bytes, total) {
  check_memory(
    bytes, paste("An exact test of", format_count(total), "arrangements"),
    "Use `method = \"resample\"`"
  )
}

check_step_work <- function(work) {
  if (work > 1e9) {
    fail("The model is too large for this many rows and responses. Use fewer terms.")
  }
}
