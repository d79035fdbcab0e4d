# Chooses the method and the kernel.

# The cheapest of `routes`, with its whole cost as `work`; NULL if none.
cheapest_route <- function(routes, count = 0) {
  routes <- Filter(Negate(is.null), routes)
  if (length(routes) == 0) {
    return(NULL)
  }
  works <- vapply(routes, function(route) route$work + count * route$each, 1)
  route <- routes[[which.min(works)]]
  route$work <- min(works)
  route
}

wants_null <- function(control, values) {
  if (is.logical(control$keep)) control$keep else isTRUE(values <= 1e5)
}

# A kept distribution has a value for each arrangement. Beyond ten million, it
# leaves out the copies that mere relabelling makes, which changes no share.
exact_plan <- function(problem, control) {
  total <- problem$arrangements
  listing <- Filter(function(route) isTRUE(route$keeps), problem$exact)
  if (!wants_null(control, total) || length(listing) == 0) {
    route <- cheapest_route(problem$exact)
    return(list(
      method = "exact", route = route, keep = FALSE, bytes = 0, work = route$work %||% Inf
    ))
  }
  route <- cheapest_route(lapply(listing, function(route) {
    route$values <- if (total <= 1e7 || total == Inf) total else total / route$copies
    route$work <- route$work + 8 * route$values
    route
  }))
  list(
    method = "exact", route = route, keep = TRUE, bytes = 16 * route$values, work = route$work,
    copies = if (total <= 1e7) route$copies
  )
}

resample_plan <- function(problem, control, count) {
  route <- cheapest_route(problem$resample, count)
  values <- count * length(route$bound)
  keep <- wants_null(control, values)
  list(
    method = "resample", route = route, keep = keep, count = count,
    bytes = if (keep) 16 * values else 0, work = route$work
  )
}

has_pearson3 <- function(problem) {
  !is.null(problem$moments) && !isFALSE(problem$pearson3)
}

automatic_plan <- function(problem, control) {
  exact <- exact_plan(problem, control)
  if (exact$work <= 1e9 && exact$bytes <= memory_limit()) {
    return(exact)
  }
  sampled <- resample_plan(problem, control, control$count)
  if (sampled$work > 1e10 && has_pearson3(problem) &&
    problem$moments$work < sampled$work) {
    return(list(method = "pearson3", work = problem$moments$work, bytes = 0))
  }
  check_resampling_work(sampled$work, problem$n)
  sampled
}

# list(method, work), and for a count also `route`, `keep` and `count`.
make_plan <- function(problem, control) {
  available <- c(
    exact = !is.null(cheapest_route(problem$exact)), resample = TRUE,
    pearson3 = has_pearson3(problem)
  )
  if (isFALSE(unname(available[control$method]))) {
    fail(
      "`method = \"%s\"` is not available for this test%s. Use %s.",
      control$method, if (is.null(problem$strata)) "" else " and design",
      quoted(names(which(available)), last = "or")
    )
  }
  plan <- switch(control$method,
    auto = automatic_plan(problem, control),
    exact = exact_plan(problem, control),
    resample = resample_plan(problem, control, control$count),
    list(method = control$method, work = 0, bytes = 0)
  )
  if (plan$bytes > memory_limit() && plan$method == "exact") {
    unkept <- cheapest_route(problem$exact)$work
    check_exact_work(unkept, problem$arrangements, has_pearson3(problem))
  }
  check_memory(plan$bytes, "Keeping the null distribution", "Use `keep = FALSE`")
  if (plan$method == "exact") {
    check_exact_work(plan$route$work, problem$arrangements, has_pearson3(problem))
  }
  if (plan$method == "pearson3") {
    check_skewness_work(problem$moments$work, problem$n)
  }
  plan
}

# The skewness comes with any p-value if it takes 10 ms, or a tenth of the run.
wants_skewness <- function(problem, plan) {
  plan$method == "pearson3" || problem$moments$work <= max(1e7, plan$work / 10)
}
