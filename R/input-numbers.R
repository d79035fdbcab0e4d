# Numbers that are not measurements: codes for missing values, IDs and totals.

# SPSS columns can declare codes, such as 99, that mean "missing".
blank_user_missing <- function(x) {
  if (!inherits(x, "haven_labelled")) {
    return(x)
  }
  values <- unclass(x)
  range <- attr(x, "na_range")
  missing <- values %in% attr(x, "na_values")
  if (!is.null(range)) {
    missing <- missing | (values >= range[1] & values <= range[2])
  }
  values[which(missing)] <- NA
  structure(values, class = class(x))
}

# Codes that were not declared: a value whose SPSS label says that it is missing,
# or -999 and its like among numbers that are otherwise not negative.
warn_if_missing_code <- function(x, name) {
  labels <- if (inherits(x, "haven_labelled")) attr(x, "labels")
  x <- unclass(x)
  if (!is.numeric(x)) {
    return(invisible())
  }
  words <- "^(missing|refused|no answer|not applicable|do(n.t| not) know|n/a)$"
  codes <- if (length(labels)) {
    intersect(labels[grepl(words, fold_text(names(labels)))], x[!is.na(x)])
  }
  lowest <- min(x, 0, na.rm = TRUE)
  if (lowest %in% c(-99, -999, -9999) && all(x >= 0 | x == lowest, na.rm = TRUE)) {
    codes <- union(codes, lowest)
  }
  if (length(codes)) {
    warn(
      "In `%s`, %s looks like a code for a missing value, but counts as data. Set it to NA.",
      name, listing(codes, last = "or")
    )
  }
}

# One of several response columns may be the table's row numbers. Without
# `unnamed`, only its name can give it away.
warn_if_row_id <- function(x, name, unnamed = TRUE) {
  x <- x[!is.na(x)]
  if (is.factor(x) || length(x) < 4 || any(x != round(x)) || anyDuplicated(x)) {
    return(invisible())
  }
  # write.csv() leaves row numbers that read.csv() calls X.
  counting <- all(diff(x) == 1) && (length(x) >= 8 || name == "X")
  if ((unnamed && counting) || is_id_name(name)) {
    warn(
      "The column `%s` looks like an ID, but counts as a response. %s", name,
      "Leave it out unless it is a measurement."
    )
  }
}

is_id_name <- function(name) {
  words <- "id|no|nr|row|case|plot|site|sample|subject|participant|obs"
  spaced <- gsub("([a-z])([A-Z])", "\\1 \\2", fold_bytes(name), perl = TRUE)
  grepl(sprintf("(^|[._ -])(%1$s)$|^(%1$s)(id|no|nr)$|^[.]+1$", words), fold_text(spaced))
}

# `x` is a finite numeric matrix, and `rows` gives its rows' numbers in the input.
warn_if_totals <- function(x, name, rows) {
  n <- nrow(x)
  if (n > 5 && ends_in_sum(x[, 1]) && ends_in_sum(x[, ncol(x)])) {
    # A few small counts can add up by chance.
    if (max(x[n, ]) >= 20 && sum(x[-n, ] > 0) >= 5 && all(apply(x, 2, ends_in_sum))) {
      warn(
        "In `%s`, %s is the sum of the rows above it, but counts as data. %s", name,
        name_rows(n, rownames(x) %||% rows), "Leave it out if it holds totals."
      )
    }
  }
  last <- colnames(x)[ncol(x)]
  named <- ncol(x) > 2 && isTRUE(grepl("total|^sum", fold_text(last)))
  if (named && all(apply(x, 1, ends_in_sum))) {
    warn("The column `%s` is the sum of the others, but counts as a response. Leave it out.", last)
  }
}

ends_in_sum <- function(x) {
  last <- x[length(x)]
  min(x) >= 0 && isTRUE(abs(sum(x[-length(x)]) - last) <= 1e-9 * last)
}

check_finite_variable <- function(x, name, labels) {
  if (any(is.infinite(x))) {
    rows <- which(rowSums(as.matrix(is.infinite(x))) > 0)
    fail("`%s` has infinite values in %s.", name, name_rows(rows, labels))
  }
}
