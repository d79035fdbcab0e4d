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
  attributes(codes) <- list(levels = levels, class = "factor")
  codes
}

# label_factor() for a variable that would count differently if it were numbers,
# such as a term of a model.
as_grouping <- function(x, name) {
  label_factor(x, name, check = !warn_if_text_covariate(x, name))
}

group_sizes <- function(group) `names<-`(tabulate(group), attr(group, "levels"))

# A factor of the levels in use, in their order. With `check`, doubtful labels warn.
label_factor <- function(x, name, check = TRUE) {
  if (length(dim(x)) > 1) stop_argument(name, "one column of labels", x)
  if (is.factor(x)) {
    used <- which(tabulate(x) > 0)
    labels <- attr(x, "levels")[used]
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
  if (is.character(x)) {
    grouping <- with_c_levels(grouping, order(fold_bytes(labels), method = "radix"))
  }
  if (check && (is.factor(x) || is.character(x))) {
    warn_about_labels(labels, name)
    warn_if_summary_label(grouping, name)
  }
  grouping
}

# Text is sorted as factor() sorts it, which depends on the locale, but no random stream
# may. So a factor made of text notes the C locale's `order` of its levels.
with_c_levels <- function(x, order) {
  structure(x, c_levels = if (is.unsorted(order)) levels(x)[order])
}

# The factor `x` with its levels in that order, for whatever shapes a random stream.
in_c_order <- function(x) {
  levels <- attr(x, "c_levels")
  levels <- levels[levels %in% levels(x)]
  if (length(levels)) new_factor(match(levels(x), levels)[x], levels) else x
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
  if (length(variables) < 2) {
    return(if (length(variables)) label_factor(variables[[1]], names(variables)))
  }
  factors <- unname(Map(label_factor, variables, names(variables)))
  codes <- cell_codes(factors)
  first <- match(seq_len(max(codes)), codes)
  labels <- lapply(factors, function(x) as.character(x[first]))
  cells <- new_factor(codes, make.unique(do.call(paste, c(labels, sep = ":"))))
  with_c_levels(cells, do.call(order, lapply(factors, function(x) in_c_order(x)[first])))
}

as_strata <- function(variables) in_c_order(as_cells(variables))

counting_factor <- function(codes, count) {
  new_factor(as.vector(codes), as.character(seq_len(count)))
}
