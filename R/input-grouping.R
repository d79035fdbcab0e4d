# Variables that label rows: groups, treatments, blocks and strata.

# One variable of the right-hand side, as a plain vector, factor or matrix.
as_variable <- function(x, name) {
  if (length(dim(x)) == 2 && ncol(x) == 1) {
    x <- plain_metadata(x)
    x <- if (is.data.frame(x)) x[[1]] else x[, 1]
  }
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!is.atomic(x) || is.null(x)) stop_argument(name, "a vector or factor", x)
  x <- from_integer64(blank_user_missing(x), name)
  warn_if_missing_code(x, name)
  if (!inherits(x, "haven_labelled")) {
    return(x)
  }
  labels <- attr(x, "labels")
  values <- as.vector(unclass(x))
  codes <- sort(unique(values))
  shown <- as.character(codes)
  known <- match(codes, labels)
  # A scale may have labels on a few values, such as its ends.
  if (sum(is.na(known)) > sum(!is.na(known)) || length(codes) == 0) {
    return(values)
  }
  shown[!is.na(known)] <- names(labels)[known[!is.na(known)]]
  new_factor(match(values, codes), make.unique(shown))
}

new_factor <- function(codes, levels) {
  structure(codes, levels = levels, class = "factor")
}

# label_factor() for a variable that would count differently if it were numbers,
# such as a term of a model.
as_grouping <- function(x, name) {
  label_factor(x, name, check = !warn_if_text_covariate(x, name))
}

group_sizes <- function(group) stats::setNames(tabulate(group), levels(group))

# A factor of the levels in use, in their order. With `check`, doubtful labels warn.
label_factor <- function(x, name, check = TRUE) {
  if (length(dim(x)) > 1) stop_argument(name, "one column of labels", x)
  if (is.factor(x)) {
    used <- which(tabulate(x, nlevels(x)) > 0)
    labels <- levels(x)[used]
    codes <- match(as.integer(x), used)
  } else {
    used <- unique(x)
    if (is.raw(x) || is.complex(x)) stop_argument(name, "labels", x)
    # Numbers that print alike are one label, as in factor().
    used <- used[order(if (is.character(x)) fold_bytes(used) else used)]
    labels <- unique(as.character(used))
    codes <- match(as.character(used), labels)[match(x, used)]
  }
  grouping <- new_factor(codes, replace(labels, is.na(labels), "NA"))
  if (check && (is.factor(x) || is.character(x))) {
    warn_about_labels(labels, name)
    warn_if_summary_label(grouping, name)
  }
  grouping
}

# Numbers the combinations of a list of vectors, the first varying slowest.
cell_codes <- function(variables) {
  Reduce(function(cells, x) {
    codes <- if (is.factor(x)) as.integer(x) else match(x, unique(x))
    cells <- (cells - 1) * max(0, codes, na.rm = TRUE) + codes
    match(cells, sort(unique(cells)))
  }, variables, 1)
}

# The combinations of a named list of variables, as one factor; NULL for NULL.
as_cells <- function(variables) {
  factors <- unname(Map(label_factor, variables, names(variables)))
  if (length(factors) < 2) {
    return(if (length(factors)) factors[[1]])
  }
  codes <- cell_codes(factors)
  first <- match(seq_len(max(codes)), codes)
  labels <- lapply(factors, function(x) as.character(x[first]))
  new_factor(codes, make.unique(do.call(paste, c(labels, sep = ":"))))
}

counting_factor <- function(codes, count) {
  new_factor(as.vector(codes), as.character(seq_len(count)))
}
