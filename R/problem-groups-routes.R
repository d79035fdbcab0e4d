# The kernels that can answer a problem of groups, each with its bound for ties.
# `design`, `spec` and `sums` are as in groups_problem().

call_groups_resample <- function(spec, run) .Call(C_groups_resample, spec, run)

call_groups_walk <- function(spec, run) .Call(C_groups_walk, spec, run)

# All kernels share one bound, so the choice among them cannot change a count.
groups_resample_routes <- function(design, spec, sums) {
  distances <- spec$distances
  if (distances$form == "pairs") {
    spec[c("scale", "bits")] <- lookup_precision(sums)
    exact <- sums$whole && spec$scale >= 1
    magnitude <- sums$observed
    rounding <- if (exact) 0 else design$divisor / spec$scale
  } else {
    exact <- sums$whole
    points <- distances$points
    norms <- if (distances$v == 1) sum(abs(points)) else sum(points^2)
    magnitude <- max(design$coef * design$sizes) * norms
    rounding <- 0
  }
  if (!exact || !design$whole || magnitude >= 2^52) {
    steps <- 4 + length(design$sizes) + design$n / 4
    rounding <- rounding + steps * epsilon * magnitude
  }
  costs <- groups_resample_costs(design, distances, spec$bits)
  Map(function(kernel, cost) {
    new_route(
      call_groups_resample, c(spec, kernel = kernel), cost[["setup"]],
      each = cost[["each"]], bound = sums$observed + sums$error + rounding,
      report = scaled_by(sums$unit)
    )
  }, names(costs), costs)
}

# The power of two that gives the distances the most digits the look-up kernel
# can hold, and their length in bits. Small whole numbers need one pass only.
lookup_precision <- function(sums) {
  if (sums$largest == 0 || (sums$whole && sums$largest < 2^25)) {
    return(list(1, 25))
  }
  size <- floor(log2(sums$largest)) + 1
  power <- min(49 - size, 61 - ceiling(log2(sums$total)))
  list(2^power, power + size + 1)
}

groups_exact_routes <- function(design, spec, sums) {
  c(
    list(walk = walk_route(design, spec, sums)),
    groups_sum_routes(design, spec, sums),
    groups_tie_routes(design, spec, sums)
  )
}

# The walk adds 64-bit integers: the distances themselves if they are whole and
# fit, and otherwise the nearest multiples of the finest step that does.
walk_route <- function(design, spec, sums) {
  coef <- design$coef
  background <- which.max(design$sizes)
  reach <- 2 * coef[background] * sums$total +
    sum(coef * pmin(sums$total, design$pairs * sums$largest))
  if (reach == 0 || (sums$whole && design$whole && reach < 2^60)) {
    scale <- 1
    spec[c("scale", "factor", "slack")] <- list(coef^0, ceiling(coef), 0)
  } else {
    scale <- 2^59 / reach
    moved <- design$n - design$sizes[background]
    changed <- min(sum(design$pairs), 2 * moved * design$n)
    slack <- scale * (sums$error + 2 * epsilon * sums$observed) + changed
    spec[c("scale", "factor", "slack")] <- list(coef * scale, coef^0, slack)
  }
  spec$total <- design$arrangements
  spec$strata <- design$codes
  spec$tail <- walk_tail(design)
  new_route(
    call_groups_walk, spec, walk_work(design, spec$distances),
    report = scaled_by(sums$unit / scale), keeps = TRUE
  )
}

# The objects that a leaf settles: as many as make a table that fits the cache,
# lie in the last stratum, and repay the making of that table.
walk_tail <- function(design) {
  groups <- length(design$sizes)
  if (groups > 12) {
    return(0)
  }
  repaid <- log(max(design$arrangements / 256, 16), groups)
  floor(min(
    2 * floor(log(256.5, groups)), repaid,
    sum(design$cells[nrow(design$cells), ])
  ))
}
