# Coordinates fit for arithmetic, and how far they can be trusted. A set of
# them is a list of
#   points    a numeric matrix
#   unit      what one of its units is in the user's
#   error     for each column, how far a value may lie from its value on paper
#   relative  any further relative error in the distances between points
# Short decimals become whole numbers with no error at all.

epsilon <- .Machine$double.eps

# c(step, error): see src/grid.h.
decimal_grid <- function(x, lenient = FALSE) {
  .Call(C_decimal_grid, if (is.double(x)) x else as.double(x), lenient)
}

# All of `x` on one grid, for distances that depend on where zero is. `noise` is
# any error known to be in the values already.
snap_values <- function(x, noise = 0) {
  grid <- decimal_grid(x)
  if (is.double(x) && grid[["step"]] == 1 && grid[["error"]] == 0) {
    return(list(points = x, unit = 1, error = 0))
  }
  if (grid[["step"]] > 0) {
    return(list(points = round(x / grid[["step"]]), unit = grid[["step"]], error = 0))
  }
  list(points = x, unit = 1, error = grid[["error"]] + noise)
}

# Midranks of a numeric vector, in which values equal on paper are tied.
paper_rank <- function(x, noise = 0) {
  snapped <- snap_values(x, noise)
  order <- order(snapped$points)
  sorted <- snapped$points[order]
  # The error is that of the largest value; a tiny one is known more closely.
  reach <- pmin(snapped$error, noise + 1e-9 * abs(sorted[-1]))
  ends <- c(which(diff(sorted) > reach), length(x))
  sizes <- diff(c(0, ends))
  x[order] <- rep(ends - (sizes - 1) / 2, sizes)
  x
}

column_ranges <- function(x) {
  vapply(seq_len(ncol(x)), function(k) {
    column <- x[, k]
    max(column) - min(column)
  }, 1)
}

low_median <- function(x) {
  middle <- (length(x) + 1) %/% 2
  sort.int(x, partial = middle)[middle]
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

# The power of two that brings the largest of `x` to between 1 and 2.
binary_unit <- function(x) {
  largest <- max(abs(x))
  if (!is.finite(largest)) fail("The response is too large. Change its units.")
  if (largest > 0) 2^min(floor(log2(largest)), 1023) else 1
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

stop_extreme_units <- function() {
  fail(paste(
    "The distances to the power `v` are too large or too small to compute",
    "with. Change the units of the response, or use a smaller `v`."
  ))
}

# `x` is the response matrix behind `coordinates`, for its column names.
commensurate_coordinates <- function(coordinates, x, options, control) {
  if (options$commensurate == "none" || ncol(x) == 1) {
    return(coordinates)
  }
  if (options$commensurate == "hotelling") {
    return(whiten(coordinates, colnames(x) %||% seq_len(ncol(x))))
  }
  v <- options$v
  divisors <- apply(coordinates$points, 2, function(column) {
    distances <- make_distances(matrix(column), distance_options(v = v), control)
    survey <- survey_groups(distances, rep(1L, nrow(x)), 1, control)
    survey$total^(1 / v) * distances$unit^(1 / v)
  })
  standardise(coordinates, divisors)
}

# Coordinates whose squared distances are d' S^-1 d.
whiten <- function(coordinates, names) {
  centre <- function(x) x - rep(colMeans(x), each = nrow(x))
  sizes <- apply(abs(coordinates$points), 2, max)
  coordinates <- standardise(coordinates, sizes)
  parts <- qr(centre(coordinates$points), tol = 1e-9)
  if (parts$rank < length(names)) {
    fail(
      "Hotelling commensuration needs independent responses, but %s. %s",
      describe_dependence(centre(coordinates$points), parts, names),
      "Leave one out, or use `commensurate = \"euclidean\"`."
    )
  }
  inverse <- backsolve(qr.R(parts), diag(length(names)))
  list(
    points = coordinates$points %*% inverse, unit = 1,
    error = drop(coordinates$error %*% abs(inverse)) * length(names),
    relative = coordinates$relative +
      4 * epsilon * kappa(qr.R(parts), exact = TRUE)
  )
}

describe_dependence <- function(x, parts, names) {
  spare <- parts$pivot[parts$rank + 1]
  if (all(x[, spare] == 0)) {
    return(sprintf("`%s` is constant", names[spare]))
  }
  others <- which(abs(qr.coef(parts, x[, spare])) > 1e-7)
  sprintf("`%s` is a linear function of %s", names[spare], ticked(names[others]))
}

# x - y - mu, as from snap_values(), so that differences equal on paper are
# equal. `y` may be NULL, and `mu` has one value or one for each of `x`.
paper_differences <- function(x, y, mu) {
  n <- length(x)
  all <- snap_values(c(x, y %||% numeric(n), rep_len(mu, n)))
  parts <- matrix(all$points, n)
  d <- parts[, 1] - parts[, 2] - parts[, 3]
  if (!all(is.finite(d))) stop_extreme_units()
  # The error is that of the largest value; a tiny one is known more closely.
  d[abs(d) <= pmin(2 * all$error, 1e-9 * rowSums(abs(parts)))] <- 0
  list(points = d, unit = all$unit, error = 2 * all$error)
}
