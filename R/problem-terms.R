# PERMANOVA's problems. `distances` are squared, `model` is from linear_model(),
# and `statistic` is "F" or "Qb". Beyond a problem's usual members, each has
# `squares`: the sums of squares of the terms, the residual and the total.

permanova_problem <- function(distances, model, statistic, control, strata) {
  one_way <- length(model$df) == 1 && model$df == max(model$label) - 1
  build <- if (one_way && !isTRUE(distances$signed) && residual_df(model) > 0) {
    one_way_problem
  } else {
    terms_problem
  }
  build(distances, model, statistic, control, strata)
}

residual_df <- function(model) length(model$label) - 1 - model$rank

# `squares` has a value for each term, or a column of them for each permutation.
pseudo_f <- function(squares, residual, model) {
  f <- squares / model$df / (residual / residual_df(model))
  unname(replace(f, is.nan(f), NA))
}

# With weights n - 1, delta is twice the residual mean square, so MRPP orders
# the arrangements as F and Qb do.
one_way_problem <- function(distances, model, statistic, control, strata) {
  group <- factor(model$label)
  problem <- groups_problem(distances, group, tabulate(group) - 1, control, strata)
  total <- problem$mean * (problem$n - 1) / 2
  residual <- function(delta) pmax(delta, 0) * residual_df(model) / 2
  between <- function(delta) zap(total - residual(delta), 8 * epsilon * total)
  delta <- problem$delta
  problem$squares <- c(between(delta), residual(delta), total)
  report_as(problem, if (statistic == "Qb") {
    between
  } else {
    function(delta) pseudo_f(between(delta), residual(delta), model)
  })
}

# Values within `error` of zero become zero.
zap <- function(x, error) replace(x, abs(x) <= error, 0)

call_terms <- function(spec, run) .Call(C_terms_resample, spec, run)

terms_problem <- function(distances, model, statistic, control, strata) {
  n <- distances$n
  check_groups_size(list(n = n), distances, list(method = "resample"))
  # The kernels square a user's `dist` as they read it, and need no copy.
  if (!is.null(distances$points)) distances <- store_distances(distances, control)
  sums <- survey_groups(distances, rep(1L, n), 1, control)
  size <- abs(sums$total) / n * distances$unit
  if (!isTRUE(sums$total == 0 && distances$unit > 0 || abs(log10(size)) < 150)) {
    stop_extreme_units()
  }
  spec <- c(model[c("label", "basis", "term", "rank")], list(
    n = n, cells = nrow(model$basis), count = length(model$df),
    total = sums$total / n, error = squares_error(distances, sums, model),
    distances = distances
  ))
  forms <- observed_forms(spec, control)
  squares <- zap(forms[seq_along(model$df)], spec$error)
  residual <- zap(spec$total - forms[length(forms)], spec$error)
  if (statistic == "Qb") {
    bound <- 2 * spec$error - squares
    scale <- distances$unit
  } else {
    bound <- -lower_ratio(squares, residual, spec$error)
    scale <- residual_df(model) / replace(unname(model$df), model$df == 0, NA)
  }
  routes <- terms_routes(spec, statistic, bound, scaled_by(-scale))
  problem <- labels_problem(model$label, design_strata(control, strata, n), routes)
  problem$squares <- c(squares, residual, spec$total) * distances$unit
  problem
}

terms_routes <- function(spec, output, bound, report = identity) {
  costs <- terms_costs(spec)
  Map(function(kernel, cost) {
    new_route(
      call_terms, c(spec, kernel = kernel, output = output), cost[["setup"]],
      each = cost[["each"]], bound = bound, report = report
    )
  }, names(costs), costs)
}

observed_forms <- function(spec, control) {
  routes <- terms_routes(spec, "forms", numeric(spec$count + 1))
  run <- run_settings(control)
  run$keep <- TRUE
  call_route(cheapest_route(routes, 1), run, 1, seq_len(spec$n))$null
}

# How far a sum of squares may lie from its value on paper. By the Cauchy-Schwarz
# inequality, the sizes of its terms add up to no more than `magnitude`.
squares_error <- function(distances, sums, model) {
  n <- distances$n
  reach <- sqrt(model$rank)
  total <- abs(sums$total)
  magnitude <- reach * sqrt(sums$largest) * sqrt(total)
  rounding <- (16 + n / 4 + 4 * model$condition) * epsilon * magnitude
  if (sums$whole || total == 0) {
    return(rounding)
  }
  each <- distance_error(distances, total / choose(n, 2), sums$smallest)
  rounding + reach * n * each
}

# The least that each term's ratio to the residual can be on paper; see
# upper_ratio() in src/terms.c.
lower_ratio <- function(squares, residual, error) {
  if (residual == 0) {
    return(ifelse(squares > 0, Inf, -Inf))
  }
  ratio <- squares / residual
  ratio - error * (1 + abs(ratio)) / (abs(residual) - error)
}
