# A two-way table is held as a `cross`, so that one with a million rows and
# columns takes no more room than its objects:
#   x, y, count   integer vectors: a row, a column and how many objects they hold
#   rows, cols    the margins, as integers; none is 0

# `x` and `y` are codes from 1, all in use.
new_cross <- function(x, y, count = NULL) {
  margin <- function(codes) {
    if (is.null(count)) tabulate(codes) else as.integer(rowsum(count, codes))
  }
  list(
    x = x, y = y, count = as.integer(count %||% rep(1L, length(x))),
    rows = margin(x), cols = margin(y)
  )
}

flip_cross <- function(cross) {
  cross[c("y", "x", "cols", "rows")] <- cross[c("x", "y", "rows", "cols")]
  cross
}

# The matrix of counts for the codes `x` and `y`.
cross_counts <- function(x, y, rows, cols, count = 1) {
  cell <- x + rows * (y - 1L)
  if (all(count == 1)) {
    return(matrix(as.double(tabulate(cell, rows * cols)), rows))
  }
  replace(matrix(0, rows, cols), sort(unique(cell)), rowsum(count, cell))
}

cross_matrix <- function(cross) {
  cross_counts(
    cross$x, cross$y, length(cross$rows), length(cross$cols), cross$count
  )
}
