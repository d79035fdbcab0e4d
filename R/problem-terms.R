# PERMANOVA's problems. `distances` are squared, `model` is from linear_model(),
# and `statistic` is "F" or "Qb". Each definition returns its `problem` and
# `squares`: the sums of squares of the terms, the residual and the total.

permanova_definition <- function(distances, model, statistic, control, strata) {
  one_way <- length(model$df) == 1 && model$df == max(model$label) - 1
  build <- if (one_way && !isTRUE(distances$signed) && residual_df(model) > 0) {
    one_way_definition
  } else {
    terms_definition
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
one_way_definition <- function(distances, model, statistic, control, strata) {
  group <- factor(model$label)
  problem <- groups_problem(distances, group, tabulate(group) - 1, control, strata)
  total <- problem$mean * (problem$n - 1) / 2
  residual <- function(delta) pmax(delta, 0) * residual_df(model) / 2
  between <- function(delta) zap(total - residual(delta), 8 * epsilon * total)
  delta <- problem$delta
  f <- function(delta) pseudo_f(between(delta), residual(delta), model)
  list(
    problem = report_as(problem, if (statistic == "Qb") between else f),
    squares = c(between(delta), residual(delta), total)
  )
}

call_terms <- function(spec, run) .Call(C_terms_resample, spec, run)

terms_definition <- function(distances, model, statistic, control, strata) {
  n <- distances$n
  check_survey_size(distances)
  # The kernels square a user's `dist` as they read it, and need no copy.
  if (!is.null(distances$points)) distances <- store_distances(distances, control)
  sums <- survey_groups(distances, rep(1L, n), 1, control)
  check_mean_distance(abs(sums$total) / choose(n, 2), distances$unit)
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
  strata <- design_strata(control, strata, n)
  list(
    problem = labels_problem(model$label, strata, routes, statistics = spec$count),
    squares = c(squares, residual, spec$total) * distances$unit
  )
}

terms_routes <- function(spec, output, bound, report = identity) {
  costs <- terms_costs(spec)
  Map(function(kernel, cost) {
    new_route(call_terms, c(spec, kernel = kernel, output = output), cost, bound, report)
  }, names(costs), costs)
}

# The cost of each kernel of src/terms.h that can run.
terms_costs <- function(spec) {
  distances <- spec$distances
  n <- spec$n
  columns <- length(spec$term)
  if (distances$form == "squares") {
    each <- distances$dims * (n + 0.7 * columns * (spec$cells + 4))
    # One permutation cannot be interrupted.
    if (each > 1e9) {
      fail("The model is too large for this many rows and responses. Use fewer terms.")
    }
    return(list(points = new_cost(steps_each = shuffle_steps(n) + each)))
  }
  bands <- ceiling(n / 32)
  lines <- bands * (n + 32) / 2
  reading <- 32 * lines * pair_steps(distances)
  common <- shuffle_steps(n) + reading / 256
  costs <- list(
    columns = new_cost(reading, steps_each = common + columns * (1.7 * lines + 10 * bands))
  )
  quads <- spec$count %/% 4 + 1
  weights <- spec$cells^2 * quads
  if (32 * weights <= min(memory_limit(), max(6.4e7, matrix_bytes(n)))) {
    totals <- min(lines, bands * spec$cells)
    # Scattered reads of the weights slow down once they outgrow the caches.
    weighing <- 14 * quads * (1 + min(15, weights / 5e4))
    costs$cells <- new_cost(
      steps = reading + 8 * weights + spec$cells^2 * columns,
      steps_each = common + n + 1.3 * lines + totals * (5 + weighing)
    )
  }
  costs
}

observed_forms <- function(spec, control) {
  routes <- terms_routes(spec, "forms", numeric(spec$count + 1))
  run <- run_settings(control, keep = TRUE)
  call_route(choose_route(routes, 1)$route, run, 1, seq_len(spec$n))$null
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
