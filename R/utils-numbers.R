# Numbers as they are on paper, which doubles only come close to.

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

low_median <- function(x) {
  middle <- (length(x) + 1) %/% 2
  sort.int(x, partial = middle)[middle]
}

# The power of two that brings the largest of `x` to between 1 and 2.
binary_unit <- function(x) {
  largest <- max(abs(x))
  if (!is.finite(largest)) fail("The response is too large. Change its units.")
  if (largest > 0) 2^min(floor(log2(largest)), 1023) else 1
}

stop_extreme_units <- function() {
  fail(paste(
    "The distances to the power `v` are too large or too small to compute",
    "with. Change the units of the response, or use a smaller `v`."
  ))
}

# Values within `error` of zero become zero.
zap <- function(x, error) replace(x, abs(x) <= error, 0)
