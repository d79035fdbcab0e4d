# From the response to the distances of a blocked design: order, align, and
# recognise the data that have a cheaper form.

block_distances <- function(response, design, options, align, control) {
  if (align != "none") check_alignable(response, options)
  if (is.unsorted(design$order)) {
    rows <- attr(response, "rows") %||% seq_len(design$n)
    response <- take_rows(response, design$order)
    if (is.matrix(response)) attr(response, "rows") <- rows[design$order]
  }
  if (inherits(response, "dist")) {
    return(make_distances(response, options, control))
  }
  aligned <- align_blocks(response, design$g, align)
  # Other distances may not simply grow in step with the response.
  if (is.na(minkowski_order(options))) {
    x <- aligned$x / aligned$times
    return(make_distances(x, options, control, aligned$noise / aligned$times))
  }
  if (options$commensurate != "none" && ncol(response) > 1) {
    return(make_distances(aligned$x, options, control, aligned$noise))
  }
  distances <- nominal_distances(aligned, options, control) %||%
    make_distances(aligned$x, options, control, aligned$noise)
  distances$unit <- distances$unit / aligned$times^options$v
  distances
}

check_alignable <- function(response, options) {
  if (inherits(response, "dist")) {
    fail(
      "Blocks cannot be aligned when distances are given. Use %s.",
      "`align = \"none\"`"
    )
  }
  name <- options$distance
  if (is_string(name) && name %in% c("bray", "jaccard", "hellinger")) {
    fail(
      "The %s distance cannot take the negative values that alignment %s.",
      distance_names[[name]], "makes. Use `align = \"none\"`"
    )
  }
}

# For the matrix `x` in blocks of `g` rows: `x` less each block's "mean", "median"
# or "low" median, multiplied by `times` so that short decimals stay short, and
# the `noise` that the subtraction leaves in each column. Coordinates that are
# already on their grid need no `snap`.
align_blocks <- function(x, g, align, snap = TRUE) {
  if (align == "none") {
    return(list(x = x, noise = numeric(ncol(x)), times = 1))
  }
  .Call(C_align_blocks, list(x = x, g = g, centre = align, snap = snap)) %||% stop_extreme_units()
}

# When unlike rows are all equally far apart, as categories are, any power of
# the distance is a multiple of its square. NULL for other data.
nominal_distances <- function(aligned, options, control) {
  x <- aligned$x
  ends <- range(x)
  if (!all(x == ends[1] | x == ends[2]) || ends[1] == ends[2]) {
    return(NULL)
  }
  high <- (x == ends[2]) + 0
  ends <- snap_values(ends, max(aligned$noise))
  gap <- diff(ends$points)
  if (gap <= ends$error || (ncol(x) > 1 && any(rowSums(high) != 1))) {
    return(NULL)
  }
  unlike <- min(ncol(x), 2)
  distances <- make_distances(high, distance_options(v = 2), control)
  apart <- gap * ends$unit * unlike^(1 / minkowski_order(options))
  distances$unit <- distances$unit * apart^options$v / unlike
  distances
}
