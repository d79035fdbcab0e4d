# Whole-number arithmetic: common divisors and numbers of arrangements.

# list(values, multiple): the least `multiple` of the fractions `above / below`
# that makes them whole `values`, or Inf if it would reach 2^53.
whole_ratios <- function(above, below) {
  .Call(C_whole_ratios, list(above = as.double(above), below = as.double(below)))
}

# The largest whole number that divides all of `x`, or 1 if all are 0.
common_step <- function(x) .Call(C_common_step, as.double(x))

# The number of ways to deal objects into groups of these sizes, within the groups'
# `strata`, which are the rows of a matrix. It is exact while it fits a double.
count_arrangements <- function(sizes, strata = if (is.matrix(sizes)) row(sizes)) {
  .Call(C_count_arrangements, list(sizes = as.double(sizes), strata = strata))
}

# The number of distinct orders of `x` within strata.
count_orders <- function(x, strata) {
  cell <- if (is.null(strata)) match(x, unique(x)) else cell_codes(list(strata, x))
  count_arrangements(tabulate(cell), strata[match(seq_len(max(cell)), cell)])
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
