# Runs a route's C routine, here or on a cluster.

# The `run` list that every routine takes (src/entry.h).
run_settings <- function(control) {
  list(
    threads = control$threads, avx2 = !isFALSE(getOption("mrpp.avx2")),
    part = 1, parts = 1, keep = FALSE
  )
}

# The `settings`, with a progress bar if the user wants one. Call `finish()` on
# exit, to clear the bar.
new_run <- function(control, title) {
  settings <- run_settings(control)
  if (!control$progress) {
    return(list(settings = settings, finish = function() NULL))
  }
  bar <- progress_bar(title)
  settings$progress <- bar$update
  list(settings = settings, finish = bar$clear)
}

# A bar that appears once a run has lasted `delay` seconds.
progress_bar <- function(title, delay = getOption("mrpp.progress_delay", 2)) {
  start <- proc.time()[["elapsed"]]
  shown <- ""
  done <- 0
  draw <- function(text) {
    if (text != shown) {
      line <- formatC(text, width = -nchar(shown))
      message("\r", line, if (!nzchar(text)) "\r", appendLF = FALSE)
    }
    shown <<- text
  }
  update <- function(share) {
    # A second pass of the same run starts the bar again.
    if (share < done) start <<- proc.time()[["elapsed"]]
    done <<- share
    elapsed <- proc.time()[["elapsed"]] - start
    if (elapsed >= delay && share > 0) {
      draw(sprintf(
        "%s [%-30s] %2.0f%%, about %s left", title, strrep("=", 30 * share),
        floor(100 * share), format_seconds(elapsed * (1 - share) / share)
      ))
    }
  }
  list(update = update, clear = function() draw(""))
}

# Carries out a plan from make_plan(). `given` is from design_matrix(), or NULL.
# Returns list(count, null) or list(p), with `null` in the statistic's units.
run_plan <- function(plan, problem, control, given = NULL) {
  route <- plan$route
  run <- new_run(control, if (plan$method == "exact") "Enumerating" else "Resampling")
  on.exit(run$finish())
  settings <- run$settings
  settings$keep <- plan$keep
  if (plan$method == "resample") {
    settings <- c(settings, list(
      permutations = plan$count, each = route$each, bound = route$bound,
      matrix = given,
      strata = if (!is.null(problem$strata)) as.integer(problem$strata),
      # The one draw from R's generator: see src/random.h.
      key = if (is.null(given)) floor(stats::runif(2) * 2^32) else c(0, 0)
    ))
  }
  local <- is.null(control$cluster) || !route$splits ||
    (plan$method == "exact" && plan$keep)
  counts <- if (local) {
    route$call(route$spec, settings)
  } else {
    run_on_workers(route, settings, control$cluster)
  }
  counts <- route$finish(counts)
  counts["null"] <- list(if (plan$keep) route$report(counts$null))
  if (isTRUE(plan$copies > 1)) counts$null <- rep(counts$null, each = plan$copies)
  counts
}
