# How many tables share a pair of margins, which sizes the walk over them.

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
