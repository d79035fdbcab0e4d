# Tables as other packages and programs hold them.

is_container <- function(x) isS4(x) && inherits(x, c("phyloseq", "SummarizedExperiment"))

# The metadata in `x` as a plain data frame, if it is of a class that holds any.
plain_metadata <- function(x) {
  if (!isS4(x)) {
    return(x)
  }
  if (inherits(x, c("phyloseq", "sample_data"))) {
    samples <- phyloseq::sample_data(x, errorIfNULL = FALSE)
    return(if (!is.null(samples)) new_frame(as.list(samples), row.names(samples)))
  }
  if (inherits(x, "SummarizedExperiment")) x <- SummarizedExperiment::colData(x)
  if (inherits(x, "DataFrame")) new_frame(as.list(x), dimnames(x)[[1]], dim(x)[1]) else x
}

new_frame <- function(columns, labels, size = length(labels)) {
  structure(columns, class = "data.frame", row.names = labels %||% .set_row_names(size))
}

# The metadata of the first container that the left side of `formula` names.
contained_metadata <- function(formula) {
  env <- environment(formula) %||% globalenv()
  left <- formula[[2]]
  found <- lapply(all.vars(left), function(x) tryCatch(get0(x, env), error = function(e) NULL))
  if (is.call(left) && all(all.names(left) %in% c("$", "[[", all.vars(left)))) {
    found <- c(list(tryCatch(eval(left, env), error = function(e) NULL)), found)
  }
  plain_metadata(Find(is_container, found))
}

# The data frame `data`, with columns that a formula can compute with.
plain_columns <- function(data) {
  for (k in which(vapply(data, inherits, NA, c("haven_labelled_spss", "integer64")))) {
    data[[k]] <- from_integer64(blank_user_missing(data[[k]]), names(data)[k], wide = identity)
  }
  without_qiime_types(data)
}

# QIIME 2's metadata may give the columns' types under the header, which makes text of
# the numbers.
without_qiime_types <- function(data) {
  place <- function(x) if (is.character(x) || is.factor(x)) which(x[1:5] %in% "#q2:types")
  row <- c(place(.row_names_info(data, 0)), if (length(data)) place(.subset2(data, 1)), NA)[1]
  if (is.na(row)) {
    return(data)
  }
  numeric <- vapply(data, function(x) identical(fold_text(x[row]), "numeric"), NA)
  numbered <- !is.character(attr(data, "row.names"))
  data <- data[-row, , drop = FALSE]
  if (numbered) rownames(data) <- NULL
  data[numeric] <- lapply(data[numeric], function(x) {
    utils::type.convert(as.character(x), as.is = TRUE, na.strings = c("", "NA"))
  })
  data
}

# 64-bit integers as doubles. `wide` is applied instead to those with over 15 digits
# that would then print alike.
from_integer64 <- function(x, name, wide = function(x) stop_wide_integers(name)) {
  if (!inherits(x, "integer64")) {
    return(x)
  }
  check_installed("bit64", sprintf("`%s`, of class integer64,", name))
  values <- suppressWarnings(as.double(x))
  long <- which(abs(values) >= 1e15)
  if (length(unique(signif(values[long], 15))) < length(unique(as.character(x[long])))) {
    return(wide(x))
  }
  attributes(values) <- attributes(x)[names(attributes(x)) %in% c("dim", "dimnames", "names")]
  values
}

stop_wide_integers <- function(name) {
  fail(
    "`%s` has integers that differ only beyond 15 digits. %s", name,
    "Convert it with as.character() if they are labels, or else subtract the smallest."
  )
}

# A response as a plain matrix or data frame with a row for each sample, if it is a table.
# With `sparse`, a large sparse one from the Matrix package stays as it is.
plain_table <- function(x, name, sparse = FALSE) {
  if (isS4(x)) x <- contained_table(x)
  x <- from_integer64(plain_metadata(x), name, function(x) suppressWarnings(as.double(x)))
  if (isS4(x) && length(dim(x)) == 2) {
    return(if (sparse && inherits(x, "sparseMatrix") && prod(dim(x)) > 1e5) x else as.matrix(x))
  }
  warn_if_grouped(x, name)
  if (is.data.frame(x) && length(class(x)) > 1) x <- as.data.frame(x)
  if (length(mothur_columns(x))) without_mothur_columns(x, name) else x
}

# The counts in `x`, with a row for each sample, if it is of a class that holds any.
contained_table <- function(x) {
  if (inherits(x, c("phyloseq", "otu_table"))) {
    counts <- phyloseq::otu_table(x)
    x <- array(as.double(counts), dim(counts), dimnames(counts))
    if (phyloseq::taxa_are_rows(counts)) x <- t(x)
  } else if (is_container(x)) {
    x <- SummarizedExperiment::assay(x)
    x <- if (inherits(x, "sparseMatrix")) Matrix::t(x) else t(as.matrix(x))
  }
  x
}

# Those that start mothur's shared file, if `x` is one.
mothur_columns <- function(x) {
  if ("numOtus" %in% colnames(x)) intersect(c("label", "Group", "numOtus"), colnames(x))
}

without_mothur_columns <- function(x, name) {
  if ("label" %in% colnames(x) && length(unique(x[, "label"])) > 1) {
    fail(
      "`%s` holds mothur's tables for more than one `label` (%s). Keep the rows of one.", name,
      quoted(unique(x[, "label"]))
    )
  }
  spare <- mothur_columns(x)
  if ("Group" %in% spare && !anyDuplicated(x[, "Group"])) rownames(x) <- as_names(x[, "Group"])
  message(sprintf("In `%s`, mothur's %s did not count as taxa.", name, ticked(spare)))
  x[, !colnames(x) %in% spare, drop = FALSE]
}

warn_if_grouped <- function(x, name) {
  if (inherits(x, "grouped_df")) {
    warn(
      "`%s` is grouped by %s, but the test pools those groups. %s", name,
      ticked(setdiff(names(attr(x, "groups")), ".rows")), paste(
        "To test each, use `group_modify(~ broom::tidy(the_test(formula, data = .x)))`;",
        "to pool them, ungroup() first."
      )
    )
  }
}
