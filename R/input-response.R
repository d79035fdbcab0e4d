# The response: from whatever the user has to a `dist` or a numeric matrix.

# as_response() for a table that may name its samples in a column `id`, or have them as
# its columns. `variables` is a list, and `frame` and `model` are as in read_rows(). A
# response that is `listed` by its columns is neither turned nor distances. With
# `sparse`, it may be a sparse table.
read_response <- function(x, name, variables, frame, model, listed = FALSE, columns = listed,
                          sparse = FALSE) {
  if (is.double(x) && is.null(attributes(x))) {
    return(matrix(as_column(x, name), dimnames = list(NULL, name)))
  }
  x <- plain_table(x, name, sparse)
  x <- take_id_column(x, frame, model$data)
  id <- sample_id(frame, model$data)
  d <- if (!columns && !isS4(x)) table_distances(x, name)
  if (!is.null(d)) {
    return(d)
  }
  if (!listed && has_samples_across(x, variables, model$data, id)) x <- turn_table(x, name)
  if (!isS4(x)) {
    return(as_response(x, name, columns = TRUE))
  }
  x <- as_sparse(x)
  if (is_sparse(x)) x else as_response(x, name, columns)
}

# Moves the column that `id` names to the row names of `x`. If `data` has no such
# column, `id` is from then on TRUE.
take_id_column <- function(x, frame, data) {
  id <- if (is.data.frame(x)) sample_id(frame, data)
  if (!is_string(id) || !id %in% names(x)) {
    return(x)
  }
  labels <- as_names(x[[id]])
  if (anyNA(labels) || anyDuplicated(labels)) {
    odd <- which(is.na(labels) | duplicated(labels))
    fail("The column `%s` must name each sample once, but see %s.", id, name_rows(odd))
  }
  if (!id %in% names(data)) frame$id <- TRUE
  new_frame(as.list(x)[names(x) != id], labels)
}

# Checks the types. Returns a `dist`, a numeric matrix, or a data frame of
# numeric and factor columns. With `columns`, `x` is known not to be distances.
as_response <- function(x, name, columns = FALSE) {
  if (inherits(x, "simil")) stop_similarities(name)
  if (inherits(x, "dist")) {
    return(as_valid_dist(x, name))
  }
  x <- plain_table(x, name)
  check_response_shape(x, name)
  d <- if (!columns) table_distances(x, name)
  if (!is.null(d)) {
    return(d)
  }
  if (!is.matrix(x) || !(is.numeric(x) || is.logical(x))) {
    x <- as_columns(x, name)
    return(if (any(vapply(x, is.factor, NA))) x else code_columns(x))
  }
  if (length(colnames(x)) > 1) warn_if_row_id(x[, 1], colnames(x)[1], unnamed = FALSE)
  as_double_matrix(x)
}

as_double_matrix <- function(x) {
  if (is.object(x)) x <- array(as.double(x), dim(x), dimnames(x))
  if (!is.double(x)) storage.mode(x) <- "double"
  x
}

# The `dist` that the table `x` holds, or NULL.
table_distances <- function(x, name) {
  if (length(dim(x)) != 2 || min(dim(x)) < 3) {
    return(NULL)
  }
  if (nrow(x) != ncol(x) && sum(!is.na(match_names(row_labels(x), colnames(x)))) < 3) {
    return(NULL)
  }
  plain <- function(x) (is.numeric(x) || is.logical(x)) && !inherits(x, "integer64")
  if (is.data.frame(x) && all(vapply(x, plain, NA))) x <- as.matrix(x)
  d <- if (plain(x)) square_to_dist(as_double_matrix(x), name)
  if (inherits(d, "dist")) d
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
  labels <- row_labels(x)
  if (anyDuplicated(labels) || anyNA(labels)) labels <- NULL
  if (length(columns) > 1) Map(check_not_empty, columns, names(columns))
  columns <- Map(as_column, columns, names(columns))
  if (length(columns) > 1) Map(warn_if_row_id, columns, names(columns))
  new_frame(columns, labels, NROW(x))
}

# A named list of vectors, with matrix and data frame columns taken apart.
split_columns <- function(x, name) {
  if (length(dim(x)) < 2) {
    return(named_list(x, name))
  }
  labels <- colnames(x) %||% sprintf("%s[, %d]", name, seq_len(ncol(x)))
  columns <- if (is.data.frame(x)) as.list(x) else matrix_columns(x)
  do.call(c, unname(Map(split_columns, columns, labels)))
}

as_column <- function(x, name) {
  x <- from_integer64(blank_user_missing(x), name)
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

# One 0/1 column for each level in use; an ordered factor counts as its codes. If a
# factor has several, the attribute `variables` numbers the variable behind each column.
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
  rownames(coded) <- row_labels(x)
  if (ncol(coded) > length(blocks)) {
    attr(coded, "variables") <- rep(seq_along(blocks), vapply(blocks, ncol, 1L))
  }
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
  if (!is_sparse(x) && largest_size(coded) == Inf) {
    check_finite_variable(coded, name, row_labels(x) %||% rows)
  }
  if (is.null(row_labels(coded)) && !identical(rows, seq_along(rows))) {
    attr(coded, "rows") <- rows
  }
  coded
}

# The response as presences and absences, if the user's `binary` asks for that.
as_presence <- function(x, name, frame) {
  if (!isTRUE(get0("binary", frame, inherits = FALSE))) {
    return(x)
  }
  if (inherits(x, "dist")) fail("`binary` needs the abundances, but `%s` holds distances.", name)
  if (is_sparse(x)) {
    return(replace(x, "value", list(x$value^0)))
  }
  if (min(x) < 0) {
    rows <- name_response_rows(x, which(rowSums(x < 0) > 0))
    fail("`binary` cannot take the negative values in %s.", rows)
  }
  x[] <- x > 0
  x
}

# "rows 3 and 7" of a response matrix, as the user knows them.
name_response_rows <- function(x, which) {
  name_rows(which, row_labels(x) %||% attr(x, "rows"))
}

# Which of `count` columns called `names` go with those called `wanted`: by name
# if they are the same ones, and otherwise by place.
column_order <- function(names, wanted, count) {
  same <- length(wanted) > 1 && !anyDuplicated(wanted) && all(nzchar(wanted)) &&
    setequal(names, wanted)
  if (same) match(wanted, names) else seq_len(count)
}
