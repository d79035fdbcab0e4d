# The cost model for blocks, in the nanoseconds of R/plan-cost.R. `design` is
# from blocks_design().

# A permutation reads only the distances within treatments: with few blocks, so
# small a share of the matrix that computing them afresh is better.
worth_storing <- function(design, distances, control) {
  count <- if (control$method %in% c("auto", "resample")) control$count else 0
  if (is.na(count)) count <- 9999
  afresh <- count * design$divisor * 16 * pair_work(distances)
  afresh > max(8e9 * (design$n > 4000), 2 * survey_work(distances))
}

# The matrix of contrasts that the triples of blocks need.
contrast_bytes <- function(design) {
  (design$b > 2) * matrix_bytes(design$b * (design$g - 1))
}

# A column for each kernel that applies, with the cost of the variance
# ("second") and of the skewness ("third").
blocks_moment_costs <- function(design, distances) {
  g <- design$g
  b <- design$b
  dims <- distances$dims
  scan <- choose(b, 2) * (10 + g^2 * (2 + 2 * pair_work(distances)))
  trace <- if (contrast_bytes(design) > memory_limit()) {
    Inf
  } else {
    (b > 2) * (contrast_bytes(design) / 2 + 0.06 * choose(b * (g - 1), 3))
  }
  # The survey of a matrix has already made one scan.
  done <- distances$form == "pairs"
  costs <- cbind(
    scan = c(scan * !done, scan * (!done || b > 2) + trace),
    line = if (distances$form == "line") {
      100 * design$n + g * (choose(b, 2) * c(15, 20) + choose(b, 3) * c(0, 70))
    },
    mirror = if (is_mirrored(design, distances)) c(100, 100) * b,
    squares = if (is_squared(distances) && dims <= 256) {
      b * (g + 10) * ((dims + 1)^2 / 2 + c(0, (dims + 1)^3 / 6)) + c(0, b * dims^3)
    }
  )
  rownames(costs) <- c("second", "third")
  costs
}

# See src/blocks-walk.c for the kinds of leaf.
blocks_walk_work <- function(design) {
  total <- design$ways^(design$b - 1)
  if (total >= 2^53) {
    return(Inf)
  }
  g <- design$g
  halves <- factorial(c(g %/% 2, g - g %/% 2))
  each <- if (g <= 6) {
    0.15
  } else if (halves[1] < 720) {
    0.08 + (100 + sum(halves) * g / 3) / prod(halves)
  } else {
    4 * sum(halves * log2(halves)) / prod(halves)
  }
  1e4 + total * each + min(total, 5e5) * 5
}
