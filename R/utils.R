# Wording shared by messages and printouts.

`%||%` <- function(x, default) if (is.null(x)) default else x # nolint: object_name_linter.

# The largest absolute value, without a copy of `x`.
largest_size <- function(x) max(max(x), -min(x))

all_whole <- function(x) all(x == round(x))

named_list <- function(x, name) `names<-`(list(x), name)

# The list `x` without its empty members.
compact <- function(x) x[lengths(x) > 0]

# Stops with `sprintf(...)`. The call is left out: it would be an internal one.
fail <- function(...) stop(sprintf(...), call. = FALSE)

warn <- function(...) warning(sprintf(...), call. = FALSE)

# "a, b and c", cut short after `most` items.
listing <- function(x, most = 5, last = "and") {
  if (length(x) > most + 1) {
    x <- c(x[seq_len(most)], sprintf("%d more", length(x) - most))
  }
  if (length(x) < 2) {
    return(as.character(x))
  }
  paste(paste(x[-length(x)], collapse = ", "), last, x[length(x)])
}

capitalise <- function(word) paste0(toupper(substr(word, 1, 1)), substring(word, 2))

# Users' labels and values, in quotes that show spaces and odd bytes.
quoted <- function(x, ...) {
  listing(encodeString(as.character(x), quote = "\""), ...)
}

# Names of arguments, variables and columns.
ticked <- function(x, ...) listing(paste0("`", x, "`"), ...)

# "1 row", "2 rows".
counted <- function(n, noun, plural = paste0(noun, "s")) {
  paste(format_count(n), if (n == 1) noun else plural)
}

# "row 3" or 'rows "a" and "b"': `which` indexes the character `labels`, if any.
name_rows <- function(which, labels = NULL) {
  shown <- if (is.null(labels)) which else labels[which]
  paste(
    if (length(which) == 1) "row" else "rows",
    if (all_digits(shown)) listing(shown) else quoted(shown)
  )
}

all_digits <- function(x) all(grepl("^[0-9]+$", x, useBytes = TRUE))

format_count <- function(n) {
  if (is.infinite(n)) {
    "over 1e308"
  } else if (n < 1000) {
    sprintf("%.0f", n)
  } else if (n < 1e15) {
    formatC(n, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
  } else {
    format(n, digits = 3)
  }
}

format_seconds <- function(seconds) {
  units <- c(second = 1, minute = 60, hour = 3600, day = 86400, year = 3.156e7)
  unit <- units[max(1, which(seconds >= 2 * units))]
  counted(max(1, signif(seconds / unit[[1]], 2)), names(unit))
}

format_bytes <- function(bytes) {
  if (bytes > 1e24) {
    return("over 1 YB")
  }
  format(structure(bytes, class = "object_size"), "auto", standard = "SI")
}

# An expression as the user typed it, on one short line.
label_of <- function(expr) {
  if (is.name(expr)) {
    return(as.character(expr))
  }
  text <- deparse(expr, width.cutoff = 80, nlines = 2)
  if (length(text) > 1) paste0(trimws(text[1]), " ...") else text
}

# A method's `call`, under the `name` that the user typed.
generic_call <- function(call, name) replace(call, 1, list(as.name(name)))

matrix_columns <- function(x) lapply(seq_len(ncol(x)), function(j) x[, j])
