# A large table that is mostly zeros, without its zeros: a list of class "mrpp_sparse".
#   sizes          the number of entries in each row
#   column, value  the entries, row by row and from left to right; values are positive
#   columns        the number of columns
#   labels         the rows' names, or NULL

is_sparse <- function(x) inherits(x, "mrpp_sparse")

# Smaller tables are quick anyway, and square ones may be distances.
is_large_table <- function(x) {
  length(dim(x)) == 2 && ncol(x) > 256 && nrow(x) != ncol(x) && prod(dim(x)) > 1e5
}

# The Matrix package's `x`, or a numeric matrix, as a sparse table if that is worth it and
# it has only positive entries; otherwise `x`.
as_sparse <- function(x) {
  if (!is_large_table(x)) {
    return(x)
  }
  if (isS4(x)) {
    cells <- Matrix::mat2triplet(x, uniqT = TRUE)
    cells$x <- as.double(cells$x %||% rep(1, length(cells$i)))
    entries <- order(cells$i, cells$j)
    cells <- lapply(cells, `[`, entries[cells$x[entries] != 0])
  } else if (mean(x[seq(1, length(x), length.out = 5000)] != 0) < 0.2) {
    places <- which(x != 0) - 1
    places <- places[order(places %% nrow(x))]
    cells <- list(i = places %% nrow(x) + 1, j = places %/% nrow(x) + 1, x = x[places + 1])
  } else {
    return(x)
  }
  if (!isTRUE(length(cells$x) > 0 && min(cells$x) > 0 && max(cells$x) < Inf)) {
    return(x)
  }
  structure(class = "mrpp_sparse", list(
    sizes = tabulate(cells$i, nrow(x)), column = as.integer(cells$j), value = cells$x,
    columns = ncol(x), labels = rownames(x)
  ), rows = attr(x, "rows"))
}

sparse_rows <- function(x, rows) {
  entries <- sequence(x$sizes[rows], from = (cumsum(x$sizes) - x$sizes + 1)[rows])
  x[c("sizes", "column", "value", "labels")] <- list(
    x$sizes[rows], x$column[entries], x$value[entries], x$labels[rows]
  )
  structure(x, rows = NULL)
}

# The row of each entry.
entry_rows <- function(x) rep.int(seq_along(x$sizes), x$sizes)

as_dense <- function(x) {
  dense <- matrix(0, length(x$sizes), x$columns, dimnames = list(x$labels, NULL))
  dense[cbind(entry_rows(x), x$column)] <- x$value
  structure(dense, rows = attr(x, "rows"))
}
