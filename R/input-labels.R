# Labels that are probably not the groups that the user has in mind. They are
# never merged or dropped: only the user knows.

# What is left of labels without case, spacing, markup and the way in which
# their accents are stored.
label_keys <- function(labels) {
  keys <- fold_text(labels)
  keys <- gsub("\033\\[[0-9;]*m|</?(b|i|u|em|strong|br|p|span) ?/?>|&nbsp;", "", keys, perl = TRUE)
  keys <- sub("^([*]{1,2}|[\"'`])([^*].*)\\1$", "\\2", trimws(keys), perl = TRUE)
  # Base R cannot compose accents, so a combining one is taken to match any.
  apart <- "[a-z][\u0300-\u036f]+"
  if (any(grepl(apart, keys, perl = TRUE))) {
    keys <- gsub(paste0(apart, "|[\u00e0-\u024f]"), "\u00e0", keys, perl = TRUE)
  }
  keys
}

# Most labels are, and need no closer look.
are_plain_words <- function(labels) {
  bytes <- as.integer(charToRaw(paste(labels, collapse = "")))
  all(nzchar(labels)) && all(bytes %in% word_bytes)
}

word_bytes <- utf8ToInt(paste(c(letters, LETTERS, 0:9, "_", "-"), collapse = ""))

warn_about_labels <- function(labels, name) {
  labels <- labels[!is.na(labels)]
  if (are_plain_words(labels) && !anyDuplicated(tolower(labels)) && !"NA" %in% labels) {
    return(invisible())
  }
  keys <- label_keys(labels)
  alike <- keys %in% keys[duplicated(keys)]
  if (any(alike)) {
    plain <- !any(grepl("[^ -~]|[<*\"'`&]", labels[alike], useBytes = TRUE))
    warn(
      "In `%s`, the labels %s differ only in %s, and count as different ones.",
      name, quoted(labels[alike][order(keys[alike])]),
      if (plain) "case or spaces" else "case or spaces, markup or encoding"
    )
  }
  # "Na", "null" and "-" are names of real treatments.
  blank <- keys %in% c("", "n/a", "n.a.") | is_sheet_error(keys) |
    grepl("^ *NA *$", labels, useBytes = TRUE)
  if (any(blank)) {
    warn(
      "In `%s`, the empty label %s counts as a real one. %s", name,
      quoted(labels[blank]), "Set it to NA to drop those rows."
    )
  }
}

# `x` is a factor. A spreadsheet's totals are among its last rows.
warn_if_summary_label <- function(x, name) {
  last <- .subset(x, max(1, length(x) - 2):length(x))
  sizes <- tabulate(x)
  if (!any(sizes[last] == 1, na.rm = TRUE)) {
    return(invisible())
  }
  labels <- levels(x)[last[which(sizes[last] == 1)]]
  words <- "^((grand )?totals?|sum|summe|gesamt|mean|average):?$"
  found <- labels[grepl(words, fold_text(labels))]
  if (length(found) && max(sizes) > 1) {
    warn(
      "In `%s`, the row labelled %s looks like a summary of the others, but counts as data. %s",
      name, quoted(found[1]), "Leave it out."
    )
  }
}
