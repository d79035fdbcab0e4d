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

# A square numeric matrix with a zero diagonal becomes a `dist` if it is
# symmetric. If it is not, yet looks meant as one, that is an error; otherwise
# it is a table of data that happens to be square, and is returned as it is.
square_to_dist <- function(x, name) {
  n <- nrow(x)
  if (n < 3 || ncol(x) != n || !isTRUE(all(diag(x) == 0))) {
    return(x)
  }
  values <- numeric(n * (n - 1) / 2)
  slack <- 1e-12 * max(x, 0, na.rm = TRUE)
  for (j in seq_len(n - 1)) {
    below <- x[(j + 1):n, j]
    above <- x[j, (j + 1):n]
    odd <- which(abs(below - above) > slack | is.na(below) != is.na(above))
    if (length(odd)) {
      return(stop_if_asymmetric(x, name, c(j, j + odd[1])))
    }
    values[dist_place(n, j, j + 1) - 1 + seq_along(below)] <- below
    sweep_garbage(j, n)
  }
  new_dist(values, n, rownames(x), "symmetric matrix")
}

stop_if_asymmetric <- function(x, name, pair) {
  empty <- is.na(x) | x == 0
  below <- lower.tri(x)
  same_names <- !is.null(rownames(x)) && identical(rownames(x), colnames(x))
  gaps <- c(mean(empty[below]), mean(empty[t(below)]))
  like_dist <- same_names || max(gaps) == 0 ||
    (max(gaps) == 1 && min(gaps) < 0.2) || mean((x == t(x))[!empty]) > 0.9
  if (isTRUE(like_dist)) {
    fail(
      "`%s` looks like distances, but is not symmetric: %s give %s and %s. %s",
      name, name_rows(pair, rownames(x)), format(x[pair[1], pair[2]]),
      format(x[pair[2], pair[1]]), "as.dist() takes the lower triangle."
    )
  }
  x
}
