# Tables with a column for each sample, as microbiome and expression data have.

# Whether the table `x` has its samples in its columns. `variables` is a list.
has_samples_across <- function(x, variables, data, id) {
  if (length(dim(x)) != 2 || is.null(colnames(x)) || isFALSE(id)) {
    return(FALSE)
  }
  rows <- as_names(row_labels(x))
  if (is.data.frame(data) && length(rows) && identical(rows, row_labels(data))) {
    return(FALSE)
  }
  keys <- c(
    if (is.data.frame(data) && (!is_string(id) || id %in% names(data))) data_keys(data, id),
    lapply(variables, function(variable) list(names = as_names(row_labels(variable))))
  )
  columns_match_better(x, rows, keys)
}

columns_match_better <- function(x, rows, keys) {
  across <- best_key(as_names(colnames(x)), keys)
  size <- length(across$names)
  if (is.null(across) || across$shared <= min(ncol(x), size) / 2 || across$shared < 3) {
    return(FALSE)
  }
  # Columns are often just numbered, and so are rows.
  if (is_counting(read_names(colnames(x)))) {
    return(across$shared > 0.75 * max(ncol(x), size) && nrow(x) != size)
  }
  down <- if (length(rows)) best_key(rows, keys)
  # Numbered taxa may well include the samples' numbers.
  by_chance <- all_digits(rows) && nrow(x) != size
  is.null(down) || down$shared < across$shared / 2 ||
    (by_chance && down$shared / nrow(x) < across$shared / ncol(x) / 2)
}

# The table `x` with its samples as rows. Columns of text, and a first one of IDs, name or
# describe the taxa.
turn_table <- function(x, name) {
  text <- if (is.data.frame(x)) {
    vapply(x, function(column) {
      (is.character(column) || is.factor(column)) && mean(reads_as_number(column)) < 0.5
    }, NA) | (seq_along(x) == 1 & is_id_name(names(x)[1]))
  }
  message(
    sprintf("`%s` has the samples in its columns, so it was transposed.", name),
    if (any(text)) sprintf(" Left out, as no sample: %s.", ticked(names(x)[text]))
  )
  if (!is.data.frame(x)) {
    return(if (isS4(x)) Matrix::t(x) else t(x))
  }
  taxa <- row_labels(x) %||% if (any(text)) as_names(x[[which(text)[1]]])
  columns <- Map(function(column, name) {
    if (is.factor(column)) stop_text_response(as.character(column), name, "a factor")
    as_column(column, name)
  }, x[!text], names(x)[!text])
  structure(do.call(rbind, columns), dimnames = list(names(x)[!text], taxa))
}
