# The exact variance and skewness of delta for blocks, from the sums that
# src/blocks.h defines. `design` and `sums` are as in blocks_problem().

# NULL when even the variance would take far longer than the p-value.
blocks_moments <- function(design, distances, sums, control) {
  costs <- blocks_moment_costs(design, distances)
  asked <- control$method %in% c("pearson3", "none")
  budget <- max(1e10, 1e4 * shuffle_work(design$n))
  if (min(costs["second", ]) > budget && !asked) {
    return(NULL)
  }
  if (control$method == "none" && min(costs["second", ]) > work_limit()) {
    return(NULL)
  }
  if (control$method == "pearson3" && all(costs["third", ] == Inf)) {
    check_memory(
      contrast_bytes(design),
      paste("The skewness for", format_count(design$n), "rows"),
      "Use `method = \"resample\"`"
    )
  }
  # Errors in the distances alone would spread delta this far.
  error <- distance_error(distances, sums$mean, sums$smallest)
  noise <- (16 * epsilon * sums$mean + 2 * error * !sums$whole) /
    sqrt(design$divisor / 2)
  list(work = min(costs["third", ]), compute = function(third, run) {
    kernel <- colnames(costs)[which.min(costs[1 + third, ])]
    parts <- moment_sums(kernel, design, distances, sums, third, run)
    g <- design$g
    spread <- sqrt(parts[["squares"]] / (g - 1))
    sd <- spread / sums$scale / design$divisor
    cubes <- if (g > 2) parts[["cubes"]] * g / (g - 1) / (g - 2) else 0
    skewness <- (cubes + 6 * parts[["triangles"]] / (g - 1)^2) / spread^3
    c(sd = (sd > noise) * sd * distances$unit, skewness = if (third) skewness else NA)
  })
}

# The sums for the distances times `sums$scale`.
moment_sums <- function(kernel, design, distances, sums, third, run) {
  if (kernel == "scan") {
    if (!is.null(sums$scan) && (!third || design$b == 2)) {
      return(sums$scan)
    }
    return(scan_blocks(design, distances, sums$scale, third, run))
  }
  spec <- blocks_spec(design, distances, third = third)
  parts <- switch(kernel,
    squares = .Call(C_blocks_squares, spec, run),
    mirror = mirror_sums(distances$points),
    line = {
      spec$sorted <- sort_runs(distances$points, design$g)
      .Call(C_blocks_line, spec, run)
    }
  )
  parts * sums$scale^c(1, 2, 3, 3)
}

scan_blocks <- function(design, distances, scale, third, run) {
  spec <- blocks_spec(design, distances, scale = scale, third = third)
  .Call(C_blocks_scan, spec, run)
}

# Whether the blocks are pairs on a line with one midpoint, as aligned pairs are.
is_mirrored <- function(design, distances) {
  if (design$g != 2 || distances$form != "line") {
    return(FALSE)
  }
  diff(range(colSums(matrix(distances$points, 2)))) <= 2 * distances$absolute
}

# For such pairs, every entry of A[r, s] is, but for its sign, the smaller of the
# two half-widths.
mirror_sums <- function(points) {
  half <- sort(abs(points[c(TRUE, FALSE)] - points[c(FALSE, TRUE)])) / 2
  wider <- length(half) - seq_along(half)
  narrower <- c(0, cumsum(half^2))[seq_along(half)]
  c(
    total = NA, squares = 4 * sum(half^2 * wider), cubes = 0,
    triangles = -8 * sum(narrower * half * wider)
  )
}
