# Coordinates fit for arithmetic, and how far they can be trusted. A set of
# them is a list of
#   points    a numeric matrix
#   unit      what one of its units is in the user's
#   error     for each column, how far a value may lie from its value on paper
#   relative  any further relative error in the distances between points
# Short decimals become whole numbers with no error at all.

column_ranges <- function(x) .Call(C_column_extents, x)[, 1]

# The largest absolute value in each column.
column_sizes <- function(x) .Call(C_column_extents, x)[, 2]

# Each column less its median, for distances that depend only on differences.
centred_coordinates <- function(x, noise = 0) {
  given <- list(points = x, error = as.double(noise), relative = 0)
  .Call(C_adjust_coordinates, given, NULL) %||% stop_extreme_units()
}

# Divides each column by `divisors`, which are in the points' own units, so the
# result has no unit. A constant column contributes nothing.
standardise <- function(coordinates, divisors) {
  .Call(C_adjust_coordinates, coordinates, divisors) %||% stop_extreme_units()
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
