# Runs a route's C routine, here or on a cluster.

# Carries out a plan from make_plan(). `given` is from design_matrix(), or NULL.
# Returns list(count, null) or list(p), with `null` in the statistic's units.
run_plan <- function(plan, problem, control, given = NULL) {
  route <- plan$route
  run <- new_run(control, if (plan$method == "exact") "Enumerating" else "Resampling")
  on.exit(run$finish())
  settings <- run$settings
  settings$keep <- plan$keep
  if (plan$method == "resample") {
    # The one draw from R's generator: see src/random.h.
    key <- if (is.null(given)) floor(stats::runif(2) * 2^32) else c(0, 0)
    settings <- c(settings, resampling_settings(route, plan$count, given, problem$strata, key))
  }
  local <- is.null(control$cluster) || !route$splits ||
    (plan$method == "exact" && plan$keep)
  counts <- if (local) {
    route$call(route$spec, settings)
  } else {
    run_on_workers(route, settings, control$cluster, plan$ns)
  }
  counts <- route$finish(counts)
  counts["null"] <- list(if (plan$keep) route$report(counts$null))
  if (isTRUE(plan$copies > 1)) counts$null <- rep(counts$null, each = plan$copies)
  if (plan$keep && problem$statistics > 1) {
    counts$null <- matrix(counts$null, ncol = problem$statistics, byrow = TRUE)
  }
  counts
}
