# The cost model for blocks, in the nanoseconds of R/plan-cost.R. `design` is
# from blocks_design().

# A permutation reads only the distances within treatments: with few blocks, so
# small a share of the matrix that computing them afresh is better.
worth_storing <- function(design, distances, control) {
  count <- if (control$method %in% c("auto", "resample")) control$count else 0
  if (is.na(count)) count <- 9999
  each <- min(direct_work(distances), 16 * pair_work(distances))
  afresh <- count * design$divisor * each
  afresh > max(8e9 * (design$n > 4000), 2 * survey_work(distances))
}

# To compute one distance on its own (src/blocks-direct.c).
direct_work <- function(distances) {
  plain <- !is.null(distances$points) && distances$v == 1 &&
    c_metrics[distances$metric + 1] %in% c("euclidean", "manhattan")
  if (plain || is_squared(distances)) 2 + 0.6 * distances$dims else Inf
}

# For each kernel that applies, c(setup, each), as in groups_resample_costs().
blocks_resample_costs <- function(design, distances, bits) {
  narrow <- design$g <= 8 && distances$form == "pairs"
  shuffle <- shuffle_work(design$n)
  direct <- design$divisor * direct_work(distances)
  digits <- 1 + (bits > 25)
  bytes <- 32 * digits * design$divisor
  Filter(length, list(
    # One permutation cannot be interrupted.
    direct = if (direct < 3e8) {
      c(setup = 0, each = shuffle + design$n / 2 + direct)
    },
    lanes = if (narrow && bytes <= min(1.5e8, memory_limit())) {
      c(
        setup = bytes / 4 + 3 * design$g * design$divisor,
        each = shuffle + design$n / 2 + bytes * if (bytes < 2e7) 8e-4 else 1.5e-3
      )
    }
  ))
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
    0.2
  } else if (halves[1] < 720) {
    0.08 + (100 + sum(halves) * g / 3) / prod(halves)
  } else {
    4 * sum(halves * log2(halves)) / prod(halves)
  }
  1e4 + total * each + min(total, 5e5) * 5
}

# `sorted` has a column for each block, rising from 0. After each block, the
# states are at most the arrangements so far, and at most the partitions of one
# number that fit a box of g rows, which are nearly normal in their size.
blocks_totals_work <- function(sorted) {
  g <- nrow(sorted)
  ties <- 1
  repeats <- 0
  for (k in 2:g) {
    ties <- 1 + ties * (sorted[k, ] == sorted[k - 1, ])
    repeats <- repeats + log(ties)
  }
  orders <- exp(lfactorial(g) - repeats)
  width <- cumsum(sorted[g, ])
  boxed <- choose(width + g, g) / sqrt(1 + pi * g * width * (g + width + 1) / 6)
  states <- 1 + pmin(boxed, cumprod(c(1, orders[-1])))
  if (256 * max(states) > memory_limit()) {
    return(Inf)
  }
  before <- c(1, states[-length(states)])
  each <- 5 + g^2 / 2 + 20 * (states > 3e4)
  1e4 + sum(before * (30 + 10 * g + orders * each) + 200)
}
