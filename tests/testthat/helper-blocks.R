# Slow, obvious twins of the kernels for blocks.

# The treatments and blocks of g * b rows, block by block.
block_layout <- function(g, b) list(group = gl(g, 1, g * b), block = gl(b, g))

brute_align <- function(x, block, align) {
  centre <- list(median = stats::median, mean = mean, none = function(x) 0)
  apply(as.matrix(x), 2, function(y) y - stats::ave(y, block, FUN = centre[[align]]))
}

# delta for each row of `labels`, which gives every object's treatment.
brute_block_deltas <- function(distances, labels) {
  brute_deltas(distances, labels, rep(1, max(labels)))
}

# The first block stays fixed in `null`; `count` and `total` are for all.
brute_mrbp <- function(distances, g, b) {
  layout <- block_layout(g, b)
  labels <- as.integer(layout$group)
  strata <- replace(as.integer(layout$block), 1:g, -(1:g))
  brute <- brute_mrpp(distances, labels, rep(1, g), strata)
  brute$count <- brute$count * factorial(g)
  brute$total <- brute$total * factorial(g)
  brute
}

# The problem behind mrbp(), to try one kernel at a time.
block_input <- function(x, g, ..., align = "none") {
  layout <- block_layout(g, NROW(x) / g)
  mrpp:::blocks_problem(
    as.matrix(x), layout$group, layout$block, mrpp:::distance_options(...),
    mrpp:::test_control(), align
  )
}

# mrbp() of rows that lie block by block.
mrbp_runs <- function(x, g, ...) {
  layout <- block_layout(g, NROW(x) / g)
  mrbp(x, layout$group, layout$block, ...)
}

figures <- function(fit) fit[c("delta", "expected", "variance", "count", "total")]
