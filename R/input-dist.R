# Distances that the user supplies. Nothing here makes a square matrix or a
# logical vector of a `dist`, which may fill most of the memory.

new_dist <- function(values, n, labels = NULL, method = NULL) {
  structure(
    values,
    Size = n, Labels = labels, Diag = FALSE, Upper = FALSE, method = method,
    class = "dist"
  )
}

# Where a `dist` of `n` objects holds the distance between rows i and j.
dist_place <- function(n, i, j) {
  low <- pmin(i, j)
  (low - 1) * (n - low / 2) + abs(i - j)
}

as_valid_dist <- function(d, name) {
  n <- attr(d, "Size")
  if (!is.numeric(d) || !is_number(n) || length(d) != n * (n - 1) / 2) {
    fail("`%s` is not a valid `dist`: its Size does not fit its length.", name)
  }
  if (!is.double(d)) storage.mode(d) <- "double"
  d
}

check_dist_values <- function(d, name, rows = seq_len(attr(d, "Size"))) {
  place <- .Call(C_first_invalid, d)
  if (place == 0) {
    return(d)
  }
  n <- attr(d, "Size")
  starts <- dist_place(n, seq_len(n - 1), seq_len(n - 1) + 1)
  first <- findInterval(place, starts)
  pair <- c(first, first + 1 + place - starts[first])
  value <- d[[place]]
  fail(
    "In `%s`, the distance between %s is %s. %s",
    name, name_rows(pair, row_labels(d) %||% rows),
    if (is.na(value)) "missing" else format(value),
    "Distances must be finite and not negative."
  )
}

subset_dist <- function(d, rows) {
  size <- length(rows)
  values <- numeric(size * (size - 1) / 2)
  done <- 0
  for (k in seq_len(max(size - 1, 0))) {
    others <- rows[(k + 1):size]
    places <- dist_place(attr(d, "Size"), rows[k], others)
    apart <- which(others != rows[k])
    values[done + apart] <- .subset(d, places[apart])
    done <- done + size - k
    sweep_garbage(k, size)
  }
  new_dist(values, size, row_labels(d)[rows], attr(d, "method"))
}

# R lets garbage grow in step with the data it holds. Collecting it now and
# then, in step `k` of a loop over `n` columns, keeps the peak near the result.
sweep_garbage <- function(k, n) {
  if (k %% max(1, 1e6 %/% n) == 0) gc(full = FALSE)
}

# The rows of a `dist`, sparse table, matrix, data frame or vector.

count_rows <- function(x) {
  if (inherits(x, "dist")) attr(x, "Size") else if (is_sparse(x)) length(x$sizes) else NROW(x)
}

# NULL if they have no names of their own.
row_labels <- function(x) {
  if (inherits(x, "dist")) {
    attr(x, "Labels")
  } else if (is_sparse(x)) {
    x$labels
  } else if (!is.data.frame(x) || .row_names_info(x) > 0) {
    if (is.null(dim(x))) names(x) else rownames(x)
  }
}

take_rows <- function(x, rows) {
  if (inherits(x, "dist")) {
    subset_dist(x, rows)
  } else if (is_sparse(x)) {
    sparse_rows(x, rows)
  } else if (is.null(dim(x))) {
    x[rows]
  } else {
    # See code_columns() for `variables`.
    structure(x[rows, , drop = FALSE], variables = attr(x, "variables"))
  }
}
