# Whole-number arithmetic: common divisors and numbers of arrangements.

common_divisor <- function(a, b) {
  while (any(b > 0)) {
    rest <- ifelse(b > 0, a %% pmax(b, 1), 0)
    a <- ifelse(b > 0, b, a)
    b <- rest
  }
  a
}

# The largest whole number that divides all of `x`, or 1 if all are 0.
common_step <- function(x) {
  x <- abs(x)
  while (length(x) > 1) {
    half <- seq_len(ceiling(length(x) / 2))
    x <- unique(common_divisor(x[half], rev(x)[half]))
  }
  max(x, 1)
}

# The number of ways to deal objects into groups of these sizes: exact while it
# fits a double. For a matrix, the product over its rows.
count_arrangements <- function(sizes) {
  sizes <- rbind(sizes)
  rough <- sum(lfactorial(rowSums(sizes))) - sum(lfactorial(sizes))
  if (rough > 53 * log(2)) {
    return(exp(rough))
  }
  total <- 1
  for (row in which(rowSums(sizes > 0) > 1)) {
    counts <- sort(sizes[row, ], decreasing = TRUE)
    below <- sequence(counts[-1])
    for (k in seq_along(below)) {
      shared <- common_divisor(total, below[k])
      total <- total / shared * ((counts[[1]] + k) / (below[k] / shared))
    }
  }
  total
}

# The number of distinct orders of `x` within strata.
count_orders <- function(x, strata) {
  if (is.null(strata)) {
    return(count_arrangements(tabulate(match(x, unique(x)))))
  }
  cell <- cell_codes(list(strata, x))
  sizes <- tabulate(cell)
  rough <- sum(lfactorial(tabulate(strata))) - sum(lfactorial(sizes))
  if (rough > 53 * log(2)) {
    return(exp(rough))
  }
  by_stratum <- split(sizes, strata[match(seq_along(sizes), cell)])
  prod(vapply(by_stratum[lengths(by_stratum) > 1], count_arrangements, 1))
}

# The ways to order `objects` in each of `blocks`; Inf once that overflows.
block_orders <- function(objects, blocks = 1) prod(seq_len(min(objects, 171)))^blocks

# Adds `cells`, the count of each group (column) in each stratum (row; the
# largest last), `codes`, each object's row there, and `arrangements`.
cross_strata <- function(design) {
  design$cells <- rbind(design$sizes)
  if (nlevels(design$strata) < 2) design$strata <- NULL
  if (!is.null(design$strata)) {
    count <- nlevels(design$strata)
    groups <- length(design$sizes)
    check_memory(16 * count * groups, "The table of strata and groups")
    codes <- as.integer(design$strata)
    design$codes <- rank(tabulate(codes, count), ties.method = "first")[codes]
    places <- design$codes + count * (design$label - 1L)
    design$cells <- matrix(tabulate(places, count * groups), count)
    if (all(rowSums(design$cells > 0) == 1)) {
      warn(paste(
        "No label can move within the strata, as each stratum holds one group",
        "only. The p-value is 1."
      ))
    }
  }
  design$arrangements <- count_arrangements(design$cells)
  design
}
