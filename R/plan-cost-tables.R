# The costs of the kernels for tables, in the units of R/plan-cost.R. `rows` and
# `cols` are the margins.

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
