# The cost of a permutation that is refitted, in nanoseconds.

# One fit. `model` is from solver_model().
refit_work <- function(model, responses, fit) {
  n <- as.double(model$n)
  p <- model$p
  if (fit == "ols") {
    n * responses * (2 + p / 2)
  } else if (responses == 1) {
    p * (1 + log(n) / 2) * (40 + n * (6 + p / 4) + p^2)
  } else {
    size <- p * responses
    30 * (n * (20 * responses + size^2 / 3) + size^3 / 6)
  }
}

# The sums of distances among new points. `measure` is from with_measure().
measure_work <- function(measure, points, responses) {
  separable <- measure$cap == Inf && measure$v %in% 1:2 &&
    (responses == 1 || measure$order == measure$v)
  if (separable) {
    return(responses * points * min(points / 4, 200))
  }
  points^2 * pair_work(list(
    points = TRUE, metric = measure$metric, dims = responses, power = measure$v
  ))
}

measure_in_r_work <- function(n) 2e5 + 30 * n^2
