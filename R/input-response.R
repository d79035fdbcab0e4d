# The response: from whatever the user has to a `dist` or a numeric matrix.

# Checks the types. Returns a `dist`, a numeric matrix, or a data frame of
# numeric and factor columns. With `columns`, `x` is known not to be distances.
as_response <- function(x, name, columns = FALSE) {
  if (inherits(x, "dist")) {
    return(as_valid_dist(x, name))
  }
  if (isS4(x) && length(dim(x)) == 2) x <- as.matrix(x)
  check_response_shape(x, name)
  if (!is.matrix(x) || !(is.numeric(x) || is.logical(x))) {
    x <- as_columns(x, name)
    if (any(vapply(x, is.factor, NA))) {
      return(x)
    }
    x <- code_columns(x)
  } else if (length(colnames(x)) > 1) {
    warn_if_row_id(x[, 1], colnames(x)[1], unnamed = FALSE)
  }
  if (is.object(x)) x <- array(as.double(x), dim(x), dimnames(x))
  if (!is.double(x)) storage.mode(x) <- "double"
  if (columns) x else square_to_dist(x, name)
}

check_response_shape <- function(x, name) {
  if (length(dim(x)) > 2 || is.null(x) || !(is.atomic(x) || is.data.frame(x))) {
    stop_argument(name, "a vector, matrix, data frame or `dist`", x)
  }
  if (NCOL(x) == 0) {
    fail("The response `%s` has no columns. Was the file read with the right separator?", name)
  }
}

as_columns <- function(x, name) {
  columns <- split_columns(x, name)
  labels <- if (is.data.frame(x)) {
    if (.row_names_info(x) > 0) rownames(x)
  } else {
    rownames(x) %||% names(x)
  }
  if (anyDuplicated(labels) || anyNA(labels)) labels <- NULL
  if (length(columns) > 1) Map(check_not_empty, columns, names(columns))
  columns <- Map(as_column, columns, names(columns))
  if (length(columns) > 1) Map(warn_if_row_id, columns, names(columns))
  structure(
    columns,
    class = "data.frame", row.names = labels %||% .set_row_names(NROW(x))
  )
}

# A named list of vectors, with matrix and data frame columns taken apart.
split_columns <- function(x, name) {
  if (length(dim(x)) < 2) {
    return(named_list(x, name))
  }
  labels <- colnames(x) %||% sprintf("%s[, %d]", name, seq_len(ncol(x)))
  do.call(c, lapply(seq_len(ncol(x)), function(j) {
    split_columns(if (is.data.frame(x)) x[[j]] else x[, j], labels[j])
  }))
}

as_column <- function(x, name) {
  x <- blank_user_missing(x)
  if (is.factor(x)) {
    check_factor_response(x, name)
    return(x)
  }
  if (is.character(unclass(x))) stop_text_response(as.character(x), name)
  if (!typeof(x) %in% c("double", "integer", "logical")) {
    stop_argument(name, "numbers, a logical or a factor", x)
  }
  warn_if_missing_code(x, name)
  as.double(if (inherits(x, "haven_labelled")) unclass(x) else x)
}

# One 0/1 column for each level in use; an ordered factor counts as its codes.
code_columns <- function(x) {
  blocks <- Map(function(column, name) {
    if (!is.factor(column) || is.ordered(column)) {
      return(matrix(as.double(column), dimnames = list(NULL, name)))
    }
    used <- which(tabulate(column, nlevels(column)) > 0)
    coded <- outer(as.integer(column), used, `==`) + 0
    colnames(coded) <- paste0(name, levels(column)[used])
    coded
  }, x, names(x))
  coded <- do.call(cbind, unname(blocks))
  if (.row_names_info(x) > 0) rownames(coded) <- rownames(x)
  coded
}

# Whether the matrix `x` is what code_columns() makes of one unordered factor.
is_coded_factor <- function(x) all(x == 0 | x == 1) && all(rowSums(x) == 1)

# After rows have been dropped: `rows` gives their numbers in the input.
finish_response <- function(x, name, rows) {
  if (inherits(x, "dist")) {
    return(check_dist_values(x, name, rows))
  }
  coded <- if (is.data.frame(x)) code_columns(x) else x
  if (largest_size(coded) == Inf) {
    check_finite_variable(coded, name, rownames(x) %||% rows)
  }
  if (is.null(rownames(coded)) && !identical(rows, seq_along(rows))) {
    attr(coded, "rows") <- rows
  }
  coded
}

# "rows 3 and 7" of a response matrix, as the user knows them.
name_response_rows <- function(x, which) {
  name_rows(which, rownames(x) %||% attr(x, "rows"))
}

# Which of `count` columns called `names` go with those called `wanted`: by name
# if they are the same ones, and otherwise by place.
column_order <- function(names, wanted, count) {
  same <- length(wanted) > 1 && !anyDuplicated(wanted) && all(nzchar(wanted)) &&
    setequal(names, wanted)
  if (same) match(wanted, names) else seq_len(count)
}
