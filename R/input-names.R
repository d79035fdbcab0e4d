# Why a variable is not among the columns of `data`: mostly, the way in which
# the file was read.

# A byte-order mark, in the forms that R's readers give it in various locales.
without_mark <- function(names) {
  marks <- "^(\ufeff|\u00ef\u00bb\u00bf|\u00ef[.]{2}|X[.]U[.]FEFF[.]|X[.]{3}|<ef><bb><bf>)"
  sub(marks, "", fold_bytes(names))
}

# Checked before any error: another variable of the same name would be used in
# place of the column.
check_marked_name <- function(expr, data) {
  if (all(all.vars(expr) %in% names(data))) {
    return(invisible())
  }
  first <- if (is.data.frame(data)) utils::head(names(data), 1)
  name <- intersect(without_mark(first), setdiff(all.vars(expr), names(data)))
  if (length(name) && name != fold_bytes(first)) {
    fail(
      "`%s` is called %s in `data`, as the file starts with a byte-order mark. %s",
      name, quoted(first), "Read it with `fileEncoding = \"UTF-8-BOM\"`."
    )
  }
}

# `lines` are rows of a file that were not split into their fields.
separator_advice <- function(lines) {
  has <- function(mark) any(grepl(mark, lines, fixed = TRUE, useBytes = TRUE))
  cure <- if (has("\t")) {
    "read.delim()"
  } else if (has(";")) {
    "read.csv2(), or `sep = \";\"` if its numbers have decimal points"
  } else if (has(",")) {
    "read.csv()"
  } else {
    "another `sep`"
  }
  sprintf("The file seems to have been read with the wrong separator: use %s.", cure)
}

stop_unknown_variable <- function(name, data) {
  empty <- is.data.frame(data) && ncol(data) == 0
  if (empty && any(grepl("[;,\t]", rownames(data), useBytes = TRUE))) {
    fail("`data` has no columns, and so no `%s`. %s", name, separator_advice(rownames(data)))
  }
  if (!is.data.frame(data) || ncol(data) == 0) {
    fail("`%s` is not a column of `data`, nor a variable.", name)
  }
  fail("`%s` is not a column of `data`. %s", name, explain_absence(name, data))
}

explain_absence <- function(name, data) {
  # Letters and digits, with a space for whatever read.csv() may have replaced.
  words <- function(x) trimws(gsub("[ -/:-@[-`{-~]+", " ", fold_text(x), perl = TRUE))
  wanted <- words(name)
  holds <- function(x) grepl(paste0(" ", wanted, " "), paste0(" ", words(x), " "), fixed = TRUE)
  columns <- words(names(data))
  top <- lapply(Filter(is.atomic, as.list(data)), function(x) as.character(utils::head(x, 20)))
  cells <- c(unlist(top, use.names = FALSE), utils::head(rownames(data), 20))
  fields <- unlist(strsplit(fold_bytes(cells), "[;,\t]"))
  lumped <- ncol(data) == 1 || any(grepl("[;\t]", c(names(data), cells), useBytes = TRUE))
  gaps <- utils::adist(wanted, columns)[1, ]
  if (any(columns == wanted)) {
    sprintf("Did you mean %s?", quoted(names(data)[columns == wanted], last = "or"))
  } else if (lumped && any(holds(names(data)))) {
    separator_advice(c(names(data), cells))
  } else if (wanted %in% words(fields)) {
    paste(
      "It is among the values, so the file seems to have a title or other lines above its",
      "header. Read it with `skip =` their number, and `header = TRUE`."
    )
  } else if (grepl("^(x ff fe|x fe ff|\u00ff\u00fe|\u00fe\u00ff)", columns[1])) {
    "The file seems to be in UTF-16. Read it with `fileEncoding = \"UTF-16\"`."
  } else if (grepl("[^ -~]", wanted, perl = TRUE) && min(gaps) <= nchar(wanted) / 2) {
    sprintf(
      "If it is %s, the file was read in the wrong encoding: set `fileEncoding`.",
      quoted(names(data)[which.min(gaps)])
    )
  } else {
    sprintf("Its columns are %s.", quoted(names(data), 8))
  }
}

# `x` is a variable, or a column of a response. Only its first value is looked at
# unless that is missing, as anyNA() makes a logical as long as a `dist`.
check_not_empty <- function(x, name) {
  if (is.atomic(x) && length(x) && anyNA(x[1]) && all(is.na(x))) {
    fail("`%s` has no values to test: it is missing in every row. Leave it out.", name)
  }
}

# `data$name` is NULL when there is no such column. `label` is what was typed.
check_found <- function(x, label) {
  if (is.null(x) && grepl("$", label, fixed = TRUE)) {
    fail(
      "`%s` is NULL: there is no such column. %s", label,
      "Look at names(), and at the separator and header that the file was read with."
    )
  }
}
