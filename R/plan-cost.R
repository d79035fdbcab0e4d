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

# Groups ----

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

# Blocks ----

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
  plain <- !is.null(distances$points) && distances$v == 1 && distances$form != "line" &&
    c_metrics[distances$metric + 1] %in% c("euclidean", "manhattan")
  if (plain || is_squared(distances)) 2 + 0.6 * distances$dims else Inf
}

# For each kernel that applies, c(setup, each), as in groups_resample_costs().
blocks_resample_costs <- function(design, distances, bits) {
  narrow <- design$g <= 8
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
        setup = bytes / 4 + 3 * design$g * design$divisor + 40 * design$ways,
        each = 15 + 1.5 * design$b + bytes * if (bytes < 2e7) 1.1e-3 else 1.5e-3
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

# Sums (src/sums.h) ----

# One permutation of `n` objects, or one flip of `n / 2` signs.
linear_resample_work <- function(n, flips) {
  if (flips) 30 + n / 5 else shuffle_work(n) + 0.6 * n
}

list_work <- function(sums) 1e5 + 40 * sums

# `halves` is from cut_in_half(). Whole sums have fewer digits to sort.
meet_work <- function(halves, whole) {
  2e5 + 300 * halves$lists + halves$sums * if (whole) 35 else 55
}

# To deal `n` objects into groups of `size`, and one more group for the rest,
# with tables of `cells` in all.
recursion_work <- function(cells, size, n) {
  dims <- length(size)
  updates <- (n - sum(size) + 1) * dims / (dims + 1)^(1 + dims / 4)
  2e4 + cells * (12 + updates) + 15 * dims * n * prod(size + 1)
}

# About how many states src/sums-states.c holds after each object: the ways to
# fill the groups that far, times the sums that groups filled evenly can have.
expected_states <- function(value, sizes) {
  n <- length(value)
  ways <- c(1, numeric(n))
  for (size in sizes) {
    ways <- cumsum(ways)
    ways <- ways - c(numeric(size + 1), ways)[seq_len(n + 1)]
  }
  i <- 0:n
  prefix <- c(0, cumsum(value))
  widths <- lapply(sizes[-which.max(sizes)], function(size) {
    k <- round(size * i / n)
    prefix[i + 1] - prefix[i - k + 1] - prefix[k + 1] + 1
  })
  # The corners of the box of sums are out of reach.
  1 + ways * 0.75^length(widths) * Reduce(`*`, widths) / prod(factorial(tabulate(sizes)))
}

states_work <- function(states, groups) {
  sum(states) * groups * 40 + table_work(states[length(states)], groups)
}

# To read the last table in R.
table_work <- function(cells, groups) 2e5 + 25 * groups * cells

choice_work <- function(values, binomial) {
  table_work(sum(values), 2) + if (binomial) 0 else 0.5 * sum(cumsum(values))
}

# Tables ----

# Roughly how many tables the walk visits. The estimate can fall far short one
# way round, so the larger is taken; the bounds rein it in for uneven margins.
count_tables <- function(rows, cols) {
  exp(min(
    max(log_tables(rows, cols), log_tables(cols, rows)),
    log_most_tables(rows, cols), log_most_tables(cols, rows)
  ))
}

# If each column were split in any way with equal chance, the row totals would be
# close to Dirichlet-multinomial; `alpha` matches their variance.
log_tables <- function(rows, cols) {
  n <- sum(rows)
  m <- length(rows)
  squares <- sum(cols^2)
  alpha <- min((n^2 - n + (n^2 - squares) / m) / (squares - n), 1e6)
  sum(lchoose(cols + m - 1, m - 1)) +
    sum(lgamma(rows + alpha) - lgamma(alpha) - lfactorial(rows)) -
    (lgamma(n + m * alpha) - lgamma(m * alpha) - lfactorial(n))
}

# Each row but the largest is split as if the others were not there. A cell goes
# no further from its mean than a double's range of chances takes it.
log_most_tables <- function(rows, cols) {
  n <- sum(rows)
  rows <- rows[-which.max(rows)]
  cols <- cols[-which.max(cols)]
  spread <- function(x) sqrt(x / n * (1 - x / n))
  counts <- pmin(
    outer(rows, cols, pmin) + 1, 200 + 80 * sqrt(n) * outer(spread(rows), spread(cols))
  )
  sum(pmin(rowSums(log(counts)), lchoose(rows + length(cols), length(cols))))
}

# The walk holds a slope for each pair of free cells.
most_free_cells <- 1000

# A table costs little; a step to the next run of them costs more, and sparse
# tables take many such steps.
table_walk_work <- function(rows, cols) {
  free <- (length(rows) - 1) * (length(cols) - 1)
  tables <- if (free <= most_free_cells) count_tables(rows, cols) else Inf
  if (tables > 1e15) {
    return(Inf)
  }
  second <- function(x) sort(x, decreasing = TRUE)[2]
  run <- 1 + min(second(rows) / length(cols), second(cols) / length(rows))
  moved <- sum(rows) - max(rows, cols)
  steps <- (1 + free / (moved + 1)) * (1 + free / 1000) / run
  each <- if (can_count_tables(rows, cols)) 2.5 + 16 * steps else 6.5 + 40 * steps
  2e5 + 40 * free^2 + tables * each
}

# Whether Pascal's triangle can weigh the tables: see src/tables.h. It is worth
# more memory where it makes the count exact.
can_count_tables <- function(rows, cols) {
  size <- lfactorial(sum(rows)) - sum(lfactorial(rows))
  binomials <- (max(cols) + 1) * min(max(cols), sort(rows, decreasing = TRUE)[2])
  size < 690 && binomials < if (size < 37) 2e7 else 2e6
}

# For one permutation, by each kernel.
table_resample_costs <- function(rows, cols, kind) {
  n <- sum(rows)
  entry <- switch(kind,
    gaps = 1.5,
    squares = 4,
    concordance = 2 + (2 + (n > 1e5)) * log2(length(cols))
  )
  cells <- as.double(length(rows)) * length(cols)
  free <- (length(rows) - 1) * (length(cols) - 1)
  c(
    shuffle = shuffle_work(n) + n * (0.7 + entry) + 5 * length(rows),
    draw = 30 + cells * (10 + entry) + free * (if (n > 4000) 160 else 100)
  )
}

ratings_resample_work <- function(objects, raters, categories) {
  cells <- as.double(objects) * raters
  shuffle_work(cells) + 4 * cells + objects * (8 + min(raters, categories)^2)
}

# `spec` is from table_recursion_route(). Inf where the counts would overflow, or
# the states outgrow the memory limit.
table_recursion_work <- function(spec) {
  rows <- as.double(spec$rows)
  n <- sum(rows)
  pairs <- (n^2 - sum(rows^2)) / 2
  if (spec$inversions) {
    merged <- cumsum(rows)
    size <- max(lchoose(merged, rows))
    bytes <- 8 * pairs * (3 + max(pmin(rows, merged - rows)))
    work <- 0.25 * pairs^2 + 3 * pairs * n
  } else {
    dealt <- if (spec$into_rows) rows else spec$cols
    size <- lfactorial(n) - sum(lfactorial(dealt))
    states <- exp(sum(log(rows + 1)))
    span <- if (spec$kind == "gaps") diff(range(spec$by_row, spec$by_col))
    values <- 1 + if (is.null(span)) pairs / 2 else n * span^spec$power / 2
    bytes <- 8 * (states * (values + 2) + max(rows, spec$cols)^2)
    moves <- sum(pmin(rows, sum(spec$cols^2) / n) + 1) / 3
    work <- bytes * 1.5 + states * (moves * values * 0.8 + 8 * length(rows)^2)
  }
  if (size < 690 && bytes <= min(memory_limit(), 1e9)) 1e5 + work else Inf
}

# Communities ----

# For each kernel of src/terms.h that can run, c(setup, each).
terms_costs <- function(spec) {
  distances <- spec$distances
  n <- spec$n
  columns <- length(spec$term)
  if (distances$form == "squares") {
    each <- distances$dims * (n + 0.7 * columns * (spec$cells + 4))
    # One permutation cannot be interrupted.
    check_step_work(each)
    return(list(points = c(setup = 0, each = shuffle_work(n) + each)))
  }
  bands <- ceiling(n / 32)
  lines <- bands * (n + 32) / 2
  reading <- 32 * lines * pair_work(distances)
  common <- shuffle_work(n) + reading / 256
  costs <- list(
    columns = c(setup = reading, each = common + columns * (1.7 * lines + 10 * bands))
  )
  quads <- spec$count %/% 4 + 1
  weights <- spec$cells^2 * quads
  if (32 * weights <= min(memory_limit(), max(6.4e7, matrix_bytes(n)))) {
    totals <- min(lines, bands * spec$cells)
    # Scattered reads of the weights slow down once they outgrow the caches.
    weighing <- 14 * quads * (1 + min(15, weights / 5e4))
    costs$cells <- c(
      setup = reading + 8 * weights + spec$cells^2 * columns,
      each = common + n + 1.3 * lines + totals * (5 + weighing)
    )
  }
  costs
}

# To decompose a model matrix.
basis_work <- function(rows, columns) 2 * rows * columns * min(rows, columns)

indicator_work <- function(abundance, groups) {
  n <- nrow(abundance)
  shuffle_work(n) + 3 * n + 0.6 * sum(abundance > 0) +
    ncol(abundance) * (4 + 1.2 * groups)
}

# To add up the distances between each two groups, in one pass.
between_work <- function(distances) {
  choose(distances$n, 2) * (2 + pair_work(distances))
}

# Refitting, for each permutation ----

# One fit. `model` is from solver_model().
refit_work <- function(model, responses, fit) {
  n <- as.double(model$n)
  p <- model$p
  if (fit == "ols") {
    n * responses * (2 + p / 2)
  } else if (responses == 1) {
    p * (1 + log(n) / 2) * (40 + n * (6 + p / 4) + p^2)
  } else {
    size <- p * responses
    30 * (n * (20 * responses + size^2 / 3) + size^3 / 6)
  }
}

# The sums of distances among new points. `measure` is from with_measure().
measure_work <- function(measure, points, responses) {
  separable <- measure$cap == Inf && measure$v %in% 1:2 &&
    (responses == 1 || measure$order == measure$v)
  if (separable) {
    return(responses * points * min(points / 4, 200))
  }
  points^2 * pair_work(list(
    points = TRUE, metric = measure$metric, dims = responses, power = measure$v
  ))
}

measure_in_r_work <- function(n) 2e5 + 30 * n^2
