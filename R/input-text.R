# Text that spreadsheets leave where numbers belong.

# Valid UTF-8, whatever encoding a file was wrongly read in.
fold_bytes <- function(x) {
  iconv(enc2utf8(as.character(x)), "UTF-8", "UTF-8", sub = "byte")
}

# Lower case, with single plain spaces and none around it. For comparing text,
# not for showing it: a byte that is not UTF-8 is taken as Latin-1.
fold_text <- function(x) {
  x <- as.character(x)
  if (any(grepl("[^ -~]", x, perl = TRUE, useBytes = TRUE))) {
    Encoding(x)[Encoding(x) != "latin1"] <- "UTF-8"
    broken <- which(Encoding(x) == "UTF-8" & !validUTF8(x))
    x[broken] <- vapply(x[broken], mend_bytes, "")
    x <- gsub("[\ufeff\u200b\u00ad]", "", enc2utf8(x))
    x <- gsub("[\u00a0\u2009\u202f\u3000\t\r\n]", " ", x)
  }
  tolower(trimws(gsub("  +", " ", x, perl = TRUE)))
}

mend_bytes <- function(x) {
  x <- iconv(x, "UTF-8", "UTF-8", sub = "byte")
  places <- gregexpr("<[89a-f][0-9a-f]>", x)
  codes <- strtoi(substr(regmatches(x, places)[[1]], 2, 3), 16)
  regmatches(x, places) <- list(intToUtf8(codes, multiple = TRUE))
  x
}

means_missing <- function(x) {
  words <- c("", "na", "n/a", "n.a.", "nan", "null", "missing", "-", "--", ".", "?", "\u2013")
  folded <- fold_text(x)
  folded %in% words | is_sheet_error(folded)
}

is_sheet_error <- function(folded) grepl("^#(n/a|nv|name[?]|[a-z/0]+!)$", folded, perl = TRUE)

# A number with either decimal mark, and perhaps marks between thousands.
reads_as_number <- function(x) {
  whole <- "([0-9]+|[0-9]{1,3}([ ',.][0-9]{3})+)"
  pattern <- sprintf("^[-+\u2212]?(%s([.,][0-9]*)?|[.,][0-9]+)(e[-+]?[0-9]+)?$", whole)
  grepl(pattern, fold_text(x), perl = TRUE)
}

# A number that as.numeric() converts.
is_plain_number <- function(x) !is.na(suppressWarnings(as.double(fold_text(x))))

# Whether the distinct `labels` of a column of `n` values are measurements that
# were read as text. Codes such as "1", "2" and "control" are not. Labels such
# as "0.5" are if `decimals`: a factor of doses has them on purpose.
is_spoilt_numbers <- function(labels, n, decimals) {
  numeric <- reads_as_number(labels)
  if (!any(numeric)) {
    return(FALSE)
  }
  numbers <- labels[numeric]
  others <- labels[!numeric]
  gaps <- means_missing(others)
  marked <- !is_plain_number(numbers) | (decimals & grepl(".", fold_text(numbers), fixed = TRUE))
  (length(others) > 0 && all(gaps)) ||
    (any(marked) && length(numbers) >= sum(!gaps)) ||
    (length(numbers) > max(5, n / 2) && length(numbers) >= 3 * sum(!gaps))
}

# Names the first value that keeps the character vector `x` from being numbers,
# and says what to do about it.
explain_text <- function(x) {
  values <- unique(x[!is.na(x)])
  plain <- is_plain_number(values)
  first <- c(values[!plain], values, NA)[1]
  pointed <- values[grepl(".", values, fixed = TRUE, useBytes = TRUE)]
  advice <- if (all(plain) && length(pointed) && all(grepl("[.][0-9]{3}$", pointed))) {
    first <- pointed[1]
    "If the point marks thousands, remove it; then convert with as.numeric(as.character())."
  } else if (all(plain)) {
    first <- c(pointed, first)[1]
    paste0(
      "Convert it with as.numeric(as.character())",
      if (length(pointed)) ", or read the file with `dec = \".\"`", "."
    )
  } else if (reads_as_number(first)) {
    paste(
      "If the comma is a decimal mark, read the file with read.csv2() or",
      "`dec = \",\"`; remove any marks between thousands."
    )
  } else if (means_missing(first)) {
    sprintf("Read the file with `na.strings = c(\"NA\", %s)` (in readxl, `na =`).", quoted(first))
  } else if (any(reads_as_number(values))) {
    paste(
      "Correct that value, or skip its row if it holds a title, units or a note, and",
      "convert the column with as.numeric(as.character())."
    )
  } else if (all(grepl("[;\t,].*[0-9]|[0-9].*[;\t,]", values, useBytes = TRUE))) {
    separator_advice(values)
  } else {
    paste(
      "Leave it out or name it in `id =` if it names the rows, or convert it with factor() if it",
      "holds categories."
    )
  }
  sprintf("it has the value %s. %s", quoted(first), advice)
}

stop_text_response <- function(x, name, kind = "text") {
  fail("The response `%s` is %s, not numbers: %s", name, kind, explain_text(x))
}

used_levels <- function(x) levels(x)[tabulate(x, nlevels(x)) > 0]

# A factor stands for categories, unless it is plainly numbers or row names.
check_factor_response <- function(x, name) {
  if (is.ordered(x)) {
    return(invisible())
  }
  used <- used_levels(x)
  n <- sum(!is.na(x))
  numeric <- reads_as_number(used)
  one_word <- !all(numeric) && sum(numeric) >= 5 * sum(!numeric)
  # Whole numbers alone may be codes, however many there are.
  codes <- all_digits(levels(x))
  if (one_word || (!codes && is_spoilt_numbers(used, n, decimals = TRUE))) {
    stop_text_response(as.character(x), name, "a factor")
  }
  if (length(used) > 2 && length(used) == n) {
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

# A covariate that was read as text would pass for a factor. Writing factor() in
# the formula says that one is meant. Returns whether it warned.
warn_if_text_covariate <- function(x, name) {
  meant <- is.ordered(x) || grepl("^(as[.])?factor[(]", name, useBytes = TRUE) ||
    (is.factor(x) && all_digits(levels(x)))
  if (meant || !(is.factor(x) || is.character(x))) {
    return(FALSE)
  }
  labels <- if (is.factor(x)) used_levels(x) else unique(x)
  spoilt <- is_spoilt_numbers(labels, length(x), decimals = is.character(x))
  if (spoilt) {
    warn(
      "`%s` looks like numbers, but is text and counts as %s: %s %s", name,
      counted(length(labels), "category", "categories"), explain_text(as.character(x)),
      "If you mean categories, write factor() around it."
    )
  }
  spoilt
}
