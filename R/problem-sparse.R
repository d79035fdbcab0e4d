# Distances straight from a sparse table (R/input-sparse.R, src/sparse.h).

sparse_metrics <- c(
  euclidean = "euclidean", chord = "euclidean", hellinger = "euclidean", manhattan = "manhattan",
  bray = "bray", jaccard = "jaccard"
)

# The matrix must fit, and values of extreme size are left to the dense code.
has_sparse_route <- function(x, options, noise) {
  known <- is_string(options$distance) && options$distance %in% names(sparse_metrics)
  known && all(
    options$commensurate == "none", is.null(options$period), noise == 0,
    matrix_bytes(length(x$sizes)) <= memory_limit(),
    max(abs(log2(c(min(x$value), max(x$value))))) * max(options$v, 2) < 110
  )
}

# As given_distances(). Squares of whole numbers skip the root, and so stay whole.
sparse_distances <- function(x, options, control) {
  name <- options$distance
  snapped <- snap_values(x$value)
  x$value <- snapped$points
  if (name %in% c("euclidean", "manhattan")) {
    scale <- list(unit = snapped$unit, absolute = 4 * max(x$sizes) * snapped$error)
  } else {
    filled <- matrix(x$sizes, dimnames = list(x$labels, NULL))
    check_abundances(structure(filled, rows = attr(x, "rows")), name)
    inexact <- snapped$error > 0 || name %in% c("chord", "hellinger")
    scale <- list(unit = 1, absolute = 8 * epsilon * inexact)
  }
  if (name %in% c("chord", "hellinger")) {
    if (name == "hellinger") x$value <- sqrt(x$value)
    x$value <- x$value / sqrt(rowsum(x$value^2, entry_rows(x)))[entry_rows(x)]
  }
  euclidean <- sparse_metrics[[name]] == "euclidean"
  squared <- euclidean && options$v == 2 && options$truncate == Inf && !options$rank
  run <- new_run(control, "Distances")
  on.exit(run$finish())
  spec <- c(x, metric = match(sparse_metrics[[name]], c_metrics) - 1, squared = squared)
  exact <- scale$absolute == 0 && max(x$sizes) * max(x$value)^(1 + euclidean) < 2^52
  c(scale, list(
    n = length(x$sizes), stored = .Call(C_sparse_distances, spec, run$settings),
    power = if (squared) 1, whole = FALSE,
    # Up to SPARSE_CANCELLATION times the rounding of a row's sum.
    relative = (1 + sqrt(x$columns) + if (exact) 0 else 16 * sqrt(max(x$sizes))) * epsilon
  ))
}
