# Slow, obvious twins of the kernels for sums.

alternatives <- c("two.sided", "less", "greater")

# Every choice of n signs, one per row.
all_signs <- function(n) as.matrix(expand.grid(rep(list(c(1, -1)), n)))

# The tolerance suits small data of ordinary size.
count_extreme <- function(null, observed, alternative, centre = mean(null)) {
  sum(switch(alternative,
    less = null <= observed + 1e-9,
    greater = null >= observed - 1e-9,
    two.sided = abs(null - centre) >= abs(observed - centre) - 1e-9
  ))
}

# A bare problem that counts `linear`, and reports the change in the sum.
linear_input <- function(linear, alternative, ...) {
  mrpp:::linear_problem(
    list(arrangements = linear$distinct), linear, alternative, identity,
    mrpp:::test_control(...)
  )
}

# The count by each exact route that the problem offers.
route_counts <- function(problem) {
  kernels <- names(problem$exact)
  vapply(kernels, function(k) run_kernel(problem, k, keep = FALSE)$count, 1)
}
