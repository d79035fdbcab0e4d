# Costs for the tests of communities, in the units of R/plan-cost.R.

# For each kernel of src/terms.h that can run, c(setup, each).
terms_costs <- function(spec) {
  distances <- spec$distances
  n <- spec$n
  columns <- length(spec$term)
  if (distances$form == "squares") {
    each <- distances$dims * (n + 0.7 * columns * (spec$cells + 4))
    # One permutation cannot be interrupted.
    check_step_work(each)
    return(list(points = c(setup = 0, each = shuffle_work(n) + each)))
  }
  bands <- ceiling(n / 32)
  lines <- bands * (n + 32) / 2
  reading <- 32 * lines * pair_work(distances)
  common <- shuffle_work(n) + reading / 256
  costs <- list(
    columns = c(setup = reading, each = common + columns * (1.7 * lines + 10 * bands))
  )
  quads <- spec$count %/% 4 + 1
  weights <- spec$cells^2 * quads
  if (32 * weights <= min(memory_limit(), max(6.4e7, matrix_bytes(n)))) {
    totals <- min(lines, bands * spec$cells)
    # Scattered reads of the weights slow down once they outgrow the caches.
    weighing <- 14 * quads * (1 + min(15, weights / 5e4))
    costs$cells <- c(
      setup = reading + 8 * weights + spec$cells^2 * columns,
      each = common + n + 1.3 * lines + totals * (5 + weighing)
    )
  }
  costs
}

# To decompose a model matrix.
basis_work <- function(rows, columns) 2 * rows * columns * min(rows, columns)

indicator_work <- function(abundance, groups) {
  n <- nrow(abundance)
  shuffle_work(n) + 3 * n + 0.6 * sum(abundance > 0) +
    ncol(abundance) * (4 + 1.2 * groups)
}

# To add up the distances between each two groups, in one pass.
between_work <- function(distances) {
  choose(distances$n, 2) * (2 + pair_work(distances))
}
