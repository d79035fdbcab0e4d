# The one path from a problem to the fields that every result shares.
#
# A problem is a list of
#   n, strata      the objects that are permuted, and a factor that confines
#                  them (or NULL)
#   arrangements   how many there are
#   delta, expected   the observed delta and its null mean; NULL if it has none
#   resample, exact   lists of routes (new_route()); `exact` may be empty
#   moments        NULL, or list(work, compute): `compute(third, run)` returns
#                  c(sd, skewness) of delta, with an sd of exactly 0 if delta is
#                  constant; `work` is the cost of the skewness
#   pearson3       NULL for the lower tail of delta, FALSE for none, or a
#                  function from the fields so far to the p-value
#
# Where a route has several bounds, one for each of several statistics, `count`
# and `p.value` are vectors, and `null` has a column for each.
run_test <- function(problem, control) {
  given <- NULL
  if (!is.null(control$design)) {
    given <- design_matrix(control, problem$n, problem$strata)
    control$count <- as.double(ncol(given))
    problem <- forget_unknown(problem, design_kind(control$design))
  }
  plan <- make_plan(problem, control)
  fields <- moment_fields(problem, plan, control)
  fields$arrangements <- problem$arrangements
  counts <- if (!is.null(plan$route)) run_plan(plan, problem, control, given)
  c(fields, p_fields(plan, counts, fields))
}

# The moments are those of free permutation. A bare matrix is taken to sample
# that for the mean, as in vegan, but is not trusted for more.
forget_unknown <- function(problem, kind) {
  if (kind != "free") problem$moments <- NULL
  if (kind == "restricted") problem[c("expected", "arrangements")] <- NA_real_
  problem
}

moment_fields <- function(problem, plan, control) {
  delta <- problem$delta %||% NA_real_
  expected <- problem$expected %||% NA_real_
  fields <- list(
    delta = delta, expected = expected,
    R = ifelse(expected > 0, 1 - delta / expected, NA_real_),
    variance = NA_real_, T = NA_real_, skewness = NA_real_, p.pearson3 = NA_real_
  )
  if (is.null(problem$moments)) {
    return(fields)
  }
  run <- new_run(control, "Moments")
  on.exit(run$finish())
  moments <- problem$moments$compute(wants_skewness(problem, plan), run$settings)
  fields$variance <- moments[["sd"]]^2
  if (moments[["sd"]] > 0) {
    fields$T <- (delta - expected) / moments[["sd"]]
    fields$skewness <- moments[["skewness"]]
  }
  if (has_pearson3(problem)) {
    fields$p.pearson3 <- if (is.function(problem$pearson3)) {
      problem$pearson3(fields)
    } else if (moments[["sd"]] == 0) {
      1
    } else {
      pearson3_tail(fields$T, fields$skewness)
    }
  }
  fields
}

p_fields <- function(plan, counts, fields) {
  out <- list(
    p.value = NA_real_, p.method = NA_character_, count = NA_real_,
    total = NA_real_, p.conf.int = c(NA_real_, NA_real_), null = counts$null
  )
  if (plan$method != "none") out$p.method <- plan$method
  if (plan$method == "pearson3") out$p.value <- fields$p.pearson3
  if (plan$method == "exact") {
    out$total <- fields$arrangements
    out$count <- counts[["count"]] %||% round(counts[["p"]] * out$total)
    if (!is.finite(out$count[1])) out$count <- NA_real_
    out$p.value <- counts[["p"]] %||% (out$count / out$total)
  }
  if (plan$method == "resample") {
    out$total <- plan$count
    out$count <- counts$count
    out$p.value <- (out$count + 1) / (out$total + 1)
    if (length(out$count) == 1) {
      out$p.conf.int <- clopper_pearson(out$count, out$total)
    } else if (!is.null(out$null)) {
      out$null <- matrix(out$null, plan$count, byrow = TRUE)
    }
  }
  out
}

clopper_pearson <- function(count, total) {
  structure(
    stats::qbeta(c(0.025, 0.975), count + 0:1, total - count + 1:0),
    conf.level = 0.95
  )
}
