# With few distinct responses, delta depends only on how many of each a group
# gets, so tables of groups by responses stand in for the arrangements.

# `design`, `spec` and `sums` are as in groups_problem().
groups_tie_routes <- function(design, spec, sums) {
  groups <- length(design$sizes)
  class <- tie_classes(design, spec$distances)
  if (is.null(class)) {
    return(list())
  }
  # A constant response is split in two, to make a table.
  if (max(class) == 1) class[2] <- 2L
  sizes <- tabulate(class)
  describe <- function() {
    between <- class_distances(spec$distances, match(seq_along(sizes), class))
    list(
      counts = cross_counts(design$label, class, groups, length(sizes)),
      form = list(list(rows = diag(design$coef), cols = between)),
      limits = c(0, Inf), error = sums$error,
      tolerance = tie_tolerance(design, between, sums)
    )
  }
  list(tables = table_walk_route(
    design$sizes, sizes, design$arrangements, describe,
    function(change) pmax(sums$observed + change, 0) * sums$unit
  ))
}

# Beside an outlier, rounding in the walk over tables could swamp the differences
# among the other objects. It must be tiny beside the change that moving one of
# them makes, unless whole sums stay apart or the data are no more exact.
tie_tolerance <- function(design, between, sums) {
  counted <- design$coef > 0
  step <- min(between[between > 0], Inf) * min((design$coef * design$sizes)[counted])
  max(1e-7 * step, sums$error, if (sums$whole && design$whole) 0.25)
}

# The square matrix of the distances between the objects numbered `chosen`.
class_distances <- function(distances, chosen) {
  between <- diag(0, length(chosen))
  below <- lower.tri(between)
  if (is.null(distances$points)) {
    distances$stored <- .subset(distances$stored, dist_place(
      distances$n, chosen[col(between)[below]], chosen[row(between)[below]]
    ))
  } else {
    distances$points <- distances$points[chosen, , drop = FALSE]
  }
  distances$n <- length(chosen)
  run <- run_settings(list(threads = 1))
  between[below] <- .Call(C_store_distances, distances, run)
  between + t(between)
}

# Numbers the distinct rows; NULL unless they are few enough to make a table.
tie_classes <- function(design, distances) {
  most <- min(design$n - 1, 200, 1 + most_free_cells %/% (length(design$sizes) - 1))
  if (is.null(design$strata) && design$arrangements >= 100 && most >= 2) {
    .Call(C_tie_classes, distances, most)
  }
}
