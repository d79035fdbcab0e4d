# Coordinates fit for arithmetic, and how far they can be trusted. A set of
# them is a list of
#   points    a numeric matrix
#   unit      what one of its units is in the user's
#   error     for each column, how far a value may lie from its value on paper
#   relative  any further relative error in the distances between points
# Short decimals become whole numbers with no error at all.

column_ranges <- function(x) {
  vapply(seq_len(ncol(x)), function(k) {
    column <- x[, k]
    max(column) - min(column)
  }, 1)
}

# Each column less its median, for distances that depend only on differences.
centred_coordinates <- function(x, noise = 0) {
  dimnames(x) <- NULL
  units <- errors <- sizes <- numeric(ncol(x))
  for (k in seq_len(ncol(x))) {
    column <- snap_values(x[, k], rep_len(noise, ncol(x))[k])
    x[, k] <- centred <- column$points - low_median(column$points)
    sizes[k] <- largest_size(centred)
    if (sizes[k] <= column$error) x[, k] <- sizes[k] <- 0
    units[k] <- column$unit
    errors[k] <- column$error * (sizes[k] > 0)
  }
  if (!is.finite(4 * nrow(x) * max(sizes * units))) stop_extreme_units()
  unit <- if (any(sizes > 0)) min(units[sizes > 0]) else 1
  if (max(sizes * units) / unit > 1e100) unit <- 1
  ratios <- ifelse(sizes > 0, units / unit, 1)
  whole <- all(errors == 0) && all(sizes * ratios < 1e15)
  if (whole) ratios <- round(ratios)
  coordinates <- list(points = x, unit = unit, error = errors, relative = 0)
  if (all(ratios == 1)) coordinates else scale_columns(coordinates, ratios, whole)
}

# Multiplies each column by its factor, which costs a rounding unless `exact`.
scale_columns <- function(coordinates, factors, exact = FALSE) {
  x <- coordinates$points
  x <- coordinates$points <- x * rep(factors, each = nrow(x))
  rounding <- if (exact) 0 else 2 * epsilon * apply(abs(x), 2, max)
  coordinates$error <- coordinates$error * factors + rounding
  coordinates
}

# Divides each column by `divisors`, which are in the points' own units, so the
# result has no unit. A constant column contributes nothing.
standardise <- function(coordinates, divisors) {
  factors <- ifelse(divisors > 0, 1 / divisors, 0)
  if (!all(is.finite(c(divisors, factors)))) stop_extreme_units()
  spread <- apply(coordinates$points, 2, function(x) mean(abs(x - mean(x))))
  coordinates$relative <- coordinates$relative + 8 * epsilon +
    max(ifelse(spread > 0, coordinates$error / spread, 0))
  coordinates$unit <- 1
  scale_columns(coordinates, factors)
}

# Rescales by a power of two where powers of the distances would leave the range
# of a double. Whole numbers of ordinary size stay as they are.
bound_coordinates <- function(coordinates, v) {
  size <- largest_size(coordinates$points)
  if (size == 0 || abs(log2(size)) * max(v, 2) < 110) {
    return(coordinates)
  }
  unit <- binary_unit(size)
  coordinates$points <- coordinates$points / unit
  coordinates$error <- coordinates$error / unit
  coordinates$unit <- coordinates$unit * unit
  coordinates
}

# Refuses a `mean` distance, of which one is `unit` in the user's units, that
# leaves too little room for its powers and for the kernels' scales.
check_mean_distance <- function(mean, unit) {
  fits <- if (isTRUE(mean == 0)) {
    abs(log10(unit)) < 290
  } else {
    abs(log10(mean)) < 250 && abs(log10(mean * unit)) < 150
  }
  if (!isTRUE(fits)) stop_extreme_units()
}
