# Matrices that hold distances, or nearly. A table of data that merely happens to be
# square is left as it is.

# The numeric matrix `x` as a `dist` if it is meant as one, and otherwise `x`.
square_to_dist <- function(x, name) {
  if (min(dim(x)) < 3) {
    return(x)
  }
  d <- if (nrow(x) == ncol(x)) read_square(x, name, strict = FALSE)
  d %||% read_by_names(x, name) %||% (if (nrow(x) == ncol(x)) read_square(x, name)) %||% x
}

# The distances in the square `x`; NULL if it holds none. If it is `strict`, a matrix
# that falls short of distances but is plainly meant as such is an error.
read_square <- function(x, name, strict = TRUE) {
  # Single precision, or the root of a double's rounding error.
  slack <- 2e-7 * max(x, 0, na.rm = TRUE)
  diagonal <- diag(x)
  zero <- all(is.na(diagonal) | abs(diagonal) <= slack)
  alike <- isTRUE(all(diagonal[1] > 0, max(x, -Inf, na.rm = TRUE) - diagonal <= slack))
  if (!any(zero, alike) && !has_twin_names(x)) {
    return(NULL)
  }
  halves <- read_halves(x, slack)
  if (is.null(halves$values)) {
    return(if (strict && zero) stop_if_asymmetric(x, name, halves))
  }
  if (alike) check_not_similarities(halves$values, name, diagonal[1])
  if (!zero) {
    if (strict && !alike) warn_of_diagonal(name)
    return(NULL)
  }
  values <- without_negative_noise(halves$values, slack)
  new_dist(values, nrow(x), rownames(x) %||% own_colnames(x), "symmetric matrix")
}

without_negative_noise <- function(values, slack) {
  if (isTRUE(min(values) < 0)) values[values < 0 & values >= -slack] <- 0
  values
}

# With nothing off the diagonal, each row is a category of its own.
check_not_similarities <- function(values, name, top) {
  if (any(values != 0, na.rm = TRUE)) stop_similarities(name, top)
}

# The `values` below the diagonal, if they mirror those above or these are empty, or the
# reverse. Otherwise the first `odd` pair, and the shares that are `empty` and `equal`.
read_halves <- function(x, slack) {
  n <- nrow(x)
  counts <- c(below = 0, above = 0, equal = 0)
  odd <- NULL
  for (j in seq_len(n - 1)) {
    sides <- list(x[(j + 1):n, j], x[j, (j + 1):n])
    empty <- lapply(sides, function(side) is.na(side) | side == 0)
    apart <- abs(sides[[1]] - sides[[2]]) > slack | is.na(sides[[1]]) != is.na(sides[[2]])
    if (is.null(odd) && any(apart, na.rm = TRUE)) odd <- c(j, j + which(apart)[1])
    counts <- counts + c(vapply(empty, sum, 1), sum(!apart & !empty[[1]], na.rm = TRUE))
    sweep_garbage(j, n)
  }
  pairs <- n * (n - 1) / 2
  empty <- counts[1:2] / pairs
  # Zeros in a triangle could be absences, unless the names show pairs of samples.
  blank <- empty == 1 & rev(empty) < 1 & (is.na(c(x[n, 1], x[1, n])) | has_twin_names(x, TRUE))
  if (!is.null(odd) && !any(blank)) {
    return(list(odd = odd, empty = empty, equal = counts[[3]] / (pairs - min(counts[1:2]))))
  }
  values <- numeric(pairs)
  for (j in seq_len(n - 1)) {
    values[dist_place(n, j, j + 1) - 1 + seq_len(n - j)] <-
      if (blank[[1]]) x[j, (j + 1):n] else x[(j + 1):n, j]
    sweep_garbage(j, n)
  }
  list(values = values)
}

# The distances in a matrix whose names show that only one side was sorted or cut.
read_by_names <- function(x, name) {
  across <- match_names(as_names(rownames(x)), as_names(colnames(x)))
  down <- which(!is.na(across))
  if (length(down) < 3 || anyDuplicated(across[down]) || has_twin_names(x)) {
    return(NULL)
  }
  square <- x[down, across[down], drop = FALSE]
  d <- if (mean(square != 0, na.rm = TRUE) > 0.4) read_square(square, name, strict = FALSE)
  if (is.null(d)) {
    return(NULL)
  }
  if (length(down) < nrow(x) || (anyNA(x) && !identical(is.na(square), t(is.na(square))))) {
    fail(
      "`%s` holds distances, but its rows and columns name different samples. %s", name,
      "Keep the same ones on both sides, as in `x[keep, keep]`, and convert with as.dist()."
    )
  }
  message(sprintf("`%s` holds distances; its columns were matched by name to its rows.", name))
  d
}

# Whether the rows and the columns have the same names, which may be the numbers from 1
# if `numbered`.
has_twin_names <- function(x, numbered = FALSE) {
  place <- match_names(as_names(rownames(x)), as_names(colnames(x)))
  nrow(x) == ncol(x) && identical(place, seq_len(nrow(x))) &&
    (!is_counting(rownames(x)) || (numbered && identical(rownames(x), colnames(x))))
}

# NULL for the names that as.data.frame() and data.frame() make up.
own_colnames <- function(x) {
  if (!identical(sub("^[VX]", "", colnames(x)), as.character(seq_len(ncol(x))))) colnames(x)
}

stop_if_asymmetric <- function(x, name, halves) {
  filled <- max(halves$empty) == 0 || (max(halves$empty) == 1 && min(halves$empty) < 0.2)
  if (isTRUE(has_twin_names(x, TRUE) || filled || halves$equal > 0.9)) {
    pair <- halves$odd
    fail(
      "`%s` looks like distances, but is not symmetric: %s give %s and %s. %s",
      name, name_rows(pair, rownames(x)), format(x[pair[1], pair[2]], digits = 9),
      format(x[pair[2], pair[1]], digits = 9), "as.dist() takes the lower triangle."
    )
  }
}

# `top` is the similarity of a sample to itself.
stop_similarities <- function(name, top = 1) {
  fail(
    "`%1$s` holds similarities, but the test needs distances. Write `as.dist(%2$s - %3$s)`.",
    name, format(top), sprintf("as.matrix(%s)", name)
  )
}

warn_of_diagonal <- function(name) {
  warn(
    "`%s` is symmetric, but counts as a table of responses, as its diagonal is not zero. %s", name,
    "If it holds distances, convert it with as.dist(); if similarities, to distances first."
  )
}
