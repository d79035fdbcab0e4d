# The kernels that can answer a problem of blocks. `design` and `sums` are as in
# blocks_problem().

# From a kernel's values, which are sums times `scale`, to delta. Each value
# stands for `copies` arrangements.
blocks_report <- function(sums, scale = 1, copies = 1) {
  force(scale)
  force(copies)
  offset <- sums$offset
  unit <- sums$unit
  function(values) rep((values / scale + offset) * unit, each = copies)
}

# The kernels for groups serve, as no block has two objects in one treatment.
blocks_resample_routes <- function(design, distances, sums) {
  spec <- c(design[c("n", "label", "coef")], list(distances = distances))
  lapply(groups_resample_routes(design, spec, sums), function(route) {
    route$spec <- c(route[c("call", "spec")], design[c("order", "block")])
    route$call <- call_in_block_order
    route$report <- blocks_report(sums)
    route
  })
}

# `run` speaks of the user's rows, and the kernel of the objects in block order.
call_in_block_order <- function(spec, run) {
  run$strata <- spec$block
  if (!is.null(run$matrix)) {
    run$matrix <- order(spec$order)[run$matrix[spec$order, ]]
  }
  spec$call(spec$spec, run)
}

blocks_exact_routes <- function(design, distances, sums) {
  list(walk = blocks_walk_route(design, distances, sums))
}

# The walk adds 64-bit integers: the distances themselves if they are whole and
# fit, and otherwise the nearest multiples of the finest step that does.
blocks_walk_route <- function(design, distances, sums) {
  reach <- min(sums$total, design$divisor * sums$largest)
  scale <- 1
  slack <- 0
  if (reach > 0 && !(sums$whole && reach < 2^60)) {
    scale <- 2^floor(60 - log2(reach))
    slack <- scale * (sums$error + 2 * epsilon * sums$observed) + design$divisor
  }
  spec <- blocks_spec(
    design, distances,
    scale = scale, slack = slack, ways = design$ways
  )
  new_route(
    call_blocks_walk, spec, blocks_walk_work(design),
    report = blocks_report(sums, scale, design$ways), keeps = TRUE
  )
}

# The first block stays as it is, since relabelling the treatments leaves delta.
call_blocks_walk <- function(spec, run) {
  counts <- .Call(C_blocks_walk, spec, run)
  counts$count <- counts$count * spec$ways
  counts
}
