# Slow, obvious counterparts of the regression kernels, and random problems.

# The residuals at every optimal vertex, one column each, by trying every basis.
optimal_vertices <- function(x, y, w = 1) {
  x <- x[, qr(x)$pivot[seq_len(qr(x)$rank)], drop = FALSE]
  residuals <- apply(utils::combn(nrow(x), ncol(x)), 2, function(rows) {
    y - x %*% qr.coef(qr(x[rows, , drop = FALSE]), y[rows])
  })
  objective <- colSums(w * abs(residuals))
  residuals[, which(objective < min(objective, na.rm = TRUE) + 1e-9),
    drop = FALSE
  ]
}

# The least sum of Euclidean distances, by a general optimiser.
slow_distance_sum <- function(x, y) {
  x <- qr.Q(qr(x))[, seq_len(qr(x)$rank), drop = FALSE]
  left <- function(b) y - x %*% matrix(b, ncol(x))
  b <- c(crossprod(x, y))
  for (mu in 10^-(0:7)) {
    smooth <- function(b) sqrt(rowSums(left(b)^2) + mu^2)
    b <- stats::optim(b, function(b) sum(smooth(b)),
      function(b) -c(crossprod(x, left(b) / smooth(b))),
      method = "BFGS", control = list(reltol = 1e-15, maxit = 500)
    )$par
  }
  sum(sqrt(rowSums(left(b)^2)))
}

# Unbalanced, often rank-deficient designs with continuous or tied responses.
random_regression <- function(n, formulas = c(
                                y ~ a + b, y ~ a * b, y ~ a + x + I(2 * x),
                                y ~ z + I(x + 2000), y ~ a * x + b, y ~ 0 + z
                              )) {
  shuffled_levels <- function(k) factor(sample(rep_len(seq_len(k), n)))
  draw <- switch(sample(4, 1),
    function() sample(0:2, n, TRUE),
    function() round(stats::rnorm(n), 1),
    function() stats::rcauchy(n),
    function() stats::rpois(n, 0.4)
  )
  data <- data.frame(
    a = shuffled_levels(sample(2:3, 1)), b = shuffled_levels(sample(2:4, 1)),
    x = sample(0:4, n, TRUE), z = stats::rnorm(n), y = draw(), y2 = draw(),
    w = if (stats::runif(1) < 0.3) sample(3, n, TRUE) else 1
  )
  list(formula = formulas[[sample(length(formulas), 1)]], data = data)
}

fit_problem <- function(problem, data = problem$data, ...) {
  do.call(lad, list(problem$formula, data, weights = data$w, ...))
}

# R of mrpp() on the residuals of `formula`, fitted to the matrix `y`.
slow_effect <- function(y, formula, data, group, fit, ...) {
  data$y <- y
  residuals <- residuals(if (fit == "lad") lad(formula, data) else lm(formula, data))
  defaults <- if (fit == "ols") list(v = 2, weights = "n-1") else list()
  arguments <- utils::modifyList(defaults, list(...))
  do.call(mrpp, c(list(residuals, group, permutations = 0), arguments))$R
}

permutation_rows <- function(count, n) t(replicate(count, sample(n)))
