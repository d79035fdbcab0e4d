# Between a model matrix and the C solvers, which see only an orthonormal basis
# of its columns and a centred, rescaled response.

# What the C solvers need to know about a design. `noise` is the absolute
# rounding error of the responses that they will be given.
solver_model <- function(span, weights = NULL, noise = 0, algorithm = "auto",
                         max_steps = NULL) {
  n <- nrow(span$basis)
  if (!is.null(weights)) weights <- weights / binary_unit(weights)
  list(
    n = n,
    p = span$rank,
    basis = span$basis,
    row_norms = span$row_norms,
    blur = span$blur,
    weights = if (is.null(weights)) rep(1, n) else weights / mean(weights),
    noise = noise,
    interior = switch(algorithm,
      auto = n >= 5000 && span$rank > 2,
      algorithm == "interior"
    ),
    max_steps = max_steps %||% (2000 + 200 * span$rank)
  )
}

# The response matrix y as centre + unit * (values of size at most 2). Centring
# keeps a large mean from using up the digits.
condition_response <- function(y, span) {
  if (!is.finite(4 * length(y) * largest_size(y))) {
    fail("The response is too large. Change its units.")
  }
  centre <- numeric(ncol(y))
  noise <- 0
  if (span$has_constant) {
    for (k in seq_len(ncol(y))) {
      centre[k] <- low_median(y[, k])
      paper <- snap_values(y[, k])
      y[, k] <- (paper$points - low_median(paper$points)) * paper$unit
      if (paper$error > 0) noise <- max(noise, epsilon * abs(centre[k]))
    }
  }
  unit <- binary_unit(y)
  list(y = y / unit, centre = centre, unit = unit, noise = noise / unit)
}

# Several responses are fitted from the residuals of their separate fits, so
# that large effects do not set the scale of the tolerances.
solve_jointly <- function(model, y) {
  starts <- lapply(seq_len(ncol(y)), function(k) {
    .Call(C_fit_lad, model, y[, k, drop = FALSE])
  })
  start <- function(part) do.call(cbind, lapply(starts, `[[`, part))
  model$noise <- model$noise + rounding_of(y - start("residuals"), model)
  fit <- .Call(C_fit_lad, model, start("residuals"))
  fit$coef <- fit$coef + start("coef")
  fit
}

# The rounding error that fitted values of this size leave in residuals.
rounding_of <- function(fitted, span) {
  4 * span$blur * max(abs(fitted))
}

# Fits the numeric matrix y on a column_basis(). Returns `residuals` and
# `coefficients` (of the kept columns) as matrices, `noise` (the rounding error
# of a residual), `converged`, `unique`, `steps` and `algorithm`.
solve_lad <- function(span, y, weights = NULL, algorithm = "auto",
                      max_steps = NULL) {
  given <- condition_response(unname(y), span)
  model <- solver_model(span, weights, given$noise, algorithm, max_steps)
  several <- ncol(y) > 1
  fit <- if (several) {
    solve_jointly(model, given$y)
  } else {
    .Call(C_fit_lad, model, given$y)
  }
  if (!fit$converged) {
    warn(
      "The least absolute deviations fit did not converge in %s. %s",
      counted(fit$steps, "step"), "It is not the minimum."
    )
  }
  noise <- given$noise + rounding_of(given$y - fit$residuals, span)
  list(
    residuals = fit$residuals * given$unit,
    coefficients = original_coefficients(span, fit$coef, given),
    noise = noise * given$unit,
    converged = fit$converged,
    unique = if (fit$converged) fit$unique else NA,
    steps = fit$steps,
    algorithm = if (several) {
      "newton"
    } else if (model$interior) {
      "interior"
    } else {
      "simplex"
    }
  )
}

# The least-squares counterpart of solve_lad(): `residuals` and `noise`.
solve_ols <- function(span, y) {
  given <- condition_response(unname(y), span)
  project <- function(y) y - span$basis %*% crossprod(span$basis, y)
  residuals <- project(project(given$y))
  noise <- given$noise + rounding_of(given$y, span)
  residuals[abs(residuals) <= noise] <- 0
  list(residuals = residuals * given$unit, noise = noise * given$unit)
}

# Coefficients of the model's columns, from those of the basis. One that moves
# the fit by no more than rounding is zero.
original_coefficients <- function(span, coef, given) {
  if (span$rank == 0) {
    return(coef)
  }
  convert <- function(coef) {
    original <- backsolve(span$triangle, coef)
    least <- 16 * span$blur * rep(colSums(abs(coef)), each = span$rank)
    original * (abs(original) * diag(span$triangle) > least)
  }
  constant <- convert(span$ones * span$has_constant)
  whole <- which(abs(constant - round(constant)) < 1e-12 & round(constant) != 0)
  constant[whole] <- round(constant[whole])
  coef <- convert(coef) * given$unit + constant %*% given$centre
  if (!all(is.finite(coef))) {
    fail("The coefficients are too large to hold. Change the units of the predictors.")
  }
  coef
}
