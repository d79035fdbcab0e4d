# The cost model. Work is in nanoseconds on one core of the machine in
# docs/performance.md. It comes from the problem's size alone, never from a
# clock, so a call picks the same method everywhere.

shuffle_work <- function(n) 30 + 1.3 * n

# To read or compute one distance, in a run of them.
pair_work <- function(distances) {
  if (is.null(distances$points)) {
    return(if (distances$power %in% 1:2) 0.5 else 20)
  }
  per_response <- switch(c_metrics[distances$metric + 1],
    minkowski = 20, canberra = 3, maximum = , arc = 1, 0.12
  )
  2 + per_response * distances$dims + 20 * !distances$power %in% 1:2
}

# Whether squared distances are cheaper from the coordinates than from a matrix.
few_responses <- function(distances) {
  distances$dims <= min(256, max(4, distances$n / 32))
}

# To compute the matrix if it fits, and pass over it for delta and the variance.
survey_work <- function(distances) {
  if (distances$form != "pairs") {
    return(distances$n * (200 + distances$dims^2))
  }
  passes <- if (matrix_bytes(distances$n) > memory_limit()) 2 else 1
  choose(distances$n, 2) * (3 + passes * pair_work(distances))
}

skewness_work <- function(distances) {
  n <- distances$n
  switch(distances$form,
    line = 5 * n,
    squares = n * (distances$dims + 2)^3 / 4,
    pairs = choose(n, 3) * (0.05 + pair_work(distances) / 64)
  )
}

# For each kernel, c(setup, each): `each` is for one permutation.
groups_resample_costs <- function(design, distances, bits) {
  n <- design$n
  shuffle <- shuffle_work(n)
  if (distances$form != "pairs") {
    return(list(gram = c(setup = 0, each = shuffle + n * distances$dims)))
  }
  read <- pair_work(distances)
  # Scattered reads slow down once the matrix outgrows the caches.
  scattered <- if (read > 0.5) 16 * read else 0.35 + min(2, n / 2000)
  gather <- scattered * sum(design$pairs[design$coef > 0]) + 3 * n
  tiles <- (n / 16 + 1) * (n / 256 + 0.5) * (1 + (bits > 25))
  tables <- tiles * (3000 + 2048 * (read + 1))
  lookup <- tables / 4096 + tiles * (3 + 9 * (length(design$sizes) - 1)) + n
  costs <- list(lookup = c(setup = tables, each = shuffle + lookup))
  # The gathering of one permutation cannot be interrupted.
  if (gather < 3e8) costs$gather <- c(setup = 0, each = shuffle + gather)
  costs
}

# The walk pays a little for each arrangement, and more for each leaf.
walk_work <- function(design, distances) {
  total <- design$arrangements
  if (total >= 2^50) {
    return(Inf)
  }
  n <- design$n
  last <- design$cells[nrow(design$cells), ]
  background <- which.max(design$sizes)
  tail <- walk_tail(design)
  falling <- function(size) cumprod(c(1, pmax(size - seq_len(tail) + 1, 0)))
  # One leaf serves all the tails that use each label equally often, so leaves
  # per arrangement is the sum of the chances of one tail of each kind. `ways`
  # gathers those with k = 0, 1, ... objects outside the background.
  ways <- c(1, numeric(tail))
  for (size in last[-background]) {
    more <- falling(size)
    ways <- vapply(0:tail, function(k) sum(ways[0:k + 1] * more[k:0 + 1]), 1)
  }
  leaves <- ways * rev(falling(last[background])) / falling(sum(last))[tail + 1]
  leaf <- (60 + 2 * length(last)^(tail / 2)) * sum(leaves[-(1:2)])
  # With fewer than two, the walk ends in its flat loop instead.
  moved <- n - design$sizes[background]
  read <- if (n > 1000) 4 * pair_work(distances) else 0
  flat <- stats::phyper(1, moved, n - moved, tail) * (3 + 60 * moved / n + read)
  kin <- if (is.null(design$strata)) table(paste(design$sizes, design$coef)) else 1
  total / prod(factorial(kin)) * (0.15 + flat + leaf) +
    2 * n^2 * (2 + pair_work(distances))
}
