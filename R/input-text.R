# Text that spreadsheets leave where numbers or clean labels belong.

# Valid UTF-8, whatever encoding a file was wrongly read in.
fold_bytes <- function(x) {
  iconv(enc2utf8(as.character(x)), "UTF-8", "UTF-8", sub = "byte")
}

# Lower case, without surrounding spaces.
fold_text <- function(x) {
  tolower(trimws(gsub("\u00a0|\ufeff", " ", fold_bytes(x))))
}

means_missing <- function(x) {
  words <- c(
    "", "na", "n/a", "n.a.", "#n/a", "nan", "null", "missing", "-", "--", ".",
    "?", "#null!", "#div/0!", "#value!"
  )
  fold_text(x) %in% words
}

reads_as_number <- function(x) {
  grepl("^[-+]?[0-9 ',.]*[0-9][.,]?(e[-+]?[0-9]+)?$", fold_text(x))
}

# Names the first value that keeps the character vector `x` from being numbers,
# and says what to do about it.
stop_text_response <- function(x, name, kind = "text") {
  x <- x[!is.na(x)]
  values <- unique(x)
  plain <- !is.na(suppressWarnings(as.double(fold_text(values))))
  first <- c(values[!plain], values, NA)[1]
  advice <- if (all(plain)) {
    "Convert it with as.numeric(as.character())."
  } else if (reads_as_number(first)) {
    paste(
      "If the comma is a decimal mark, read the file with read.csv2() or",
      "`dec = \",\"`; remove any marks between thousands."
    )
  } else if (means_missing(first)) {
    sprintf("Read the file with `na.strings = c(\"NA\", %s)`.", quoted(first))
  } else if (any(reads_as_number(values))) {
    paste(
      "Correct that value, or skip its row if it is a title or a note, and",
      "convert the column with as.numeric()."
    )
  } else {
    paste(
      "Leave it out if it names the rows, or convert it with factor() if it",
      "holds categories."
    )
  }
  fail(
    "The response `%s` is %s, not numbers: it has the value %s. %s",
    name, kind, quoted(first), advice
  )
}

# A factor stands for categories, unless it is plainly numbers or row names.
check_factor_response <- function(x, name) {
  if (is.ordered(x)) {
    return(invisible())
  }
  used <- levels(x)[tabulate(x, nlevels(x)) > 0]
  numeric <- reads_as_number(used)
  decimal <- numeric & grepl("[.,][0-9]", used, useBytes = TRUE)
  spoilt <- any(numeric) && !all(numeric) &&
    (all(means_missing(used[!numeric])) || sum(numeric) >= 5 * sum(!numeric))
  if (spoilt || (any(decimal) && mean(numeric) >= 0.5)) {
    stop_text_response(as.character(x), name, "a factor")
  }
  if (length(used) > 2 && length(used) == sum(!is.na(x))) {
    fail(
      "The response `%s` is a factor with a level for each row, such as %s. %s",
      name, quoted(x[!is.na(x)][1]), paste(
        "Leave it out if it is an ID, or convert it with",
        "as.numeric(as.character()) if it holds numbers."
      )
    )
  }
  warn_about_labels(used, name)
}

# One of several response columns may be the table's row numbers.
warn_if_row_id <- function(x, name) {
  x <- x[!is.na(x)]
  if (is.factor(x) || length(x) < 4 || any(x != round(x)) || anyDuplicated(x)) {
    return(invisible())
  }
  words <- "id|no|nr|row|case|plot|site|sample|subject|participant|obs"
  named <- grepl(sprintf("(^|[._ ])(%s)$|^[.]+1$", words), fold_text(name))
  if (named || (length(x) >= 8 && all(diff(x) == 1))) {
    warn(
      "The column `%s` looks like an ID, but counts as a response. %s", name,
      "Leave it out unless it is a measurement."
    )
  }
}

warn_about_labels <- function(labels, name) {
  folded <- fold_text(labels)
  alike <- folded %in% folded[duplicated(folded)]
  if (any(alike)) {
    warn(
      "In `%s`, the labels %s differ only in case or spaces, and count as %s",
      name, quoted(labels[alike][order(folded[alike])]), "different ones."
    )
  }
  blank <- folded %in% c("", "n/a", "#n/a")
  if (any(blank)) {
    warn(
      "In `%s`, the empty label %s counts as a real one. %s", name,
      quoted(labels[blank]), "Set it to NA to drop those rows."
    )
  }
}
