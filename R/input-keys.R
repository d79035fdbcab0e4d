# The names that samples go by, and the columns of metadata that could hold them.
#
# A *key* is list(names, source): a name for each row, and where they are from.

# The user's `id`: NULL, TRUE, FALSE, or the name of a column, typed bare or as a string.
sample_id <- function(frame, data) {
  typed <- if (exists("id", frame, inherits = FALSE)) typed_argument(frame, "id")
  if (is.name(typed) && as.character(typed) %in% names(data)) {
    return(as.character(typed))
  }
  # A bare name may be that of a column of the response.
  id <- if (!is.null(typed)) tryCatch(frame$id, error = function(e) label_of(typed))
  if (is.function(id)) id <- label_of(typed)
  if (!is.null(id) && !isTRUE(id) && !isFALSE(id) && !is_string(id)) {
    stop_argument("id", "the name of a column, TRUE or FALSE", id)
  }
  id
}

# The columns of `data` that a `.` on the right of a formula can stand for.
without_id <- function(data, frame) {
  id <- sample_id(frame, data)
  if (is.list(data) && is_string(id)) data[names(data) != id] else data
}

# A column's values as names. Blank ones are missing.
as_names <- function(x) {
  if (is.double(x) && !is.object(x)) x <- ifelse(x == round(x), sprintf("%.0f", x), x)
  x <- as.character(x)
  replace(x, !nzchar(x), NA)
}

# What is left of names that read.csv() has taken for a header, or for numbers, which R
# may have written as 1e+05.
read_names <- function(x) {
  x <- make.names(fold_bytes(x))
  short <- grep("^X[1-9]([.][0-9]+)?e[.][0-9]{2}$", x, perl = TRUE)
  x[short] <- sprintf("X%.0f", as.double(sub("^X(.*)e[.]", "\\1e", x[short])))
  sub("^X0*(?=[0-9]+$)", "", x, perl = TRUE)
}

# match(), with a second try for the names that `fold` makes equal and keeps apart.
match_names <- function(x, table, fold = read_names) {
  place <- replace(match(x, table), is.na(x), NA)
  left <- which(is.na(place) & !is.na(x))
  free <- if (length(left)) which(!table %in% x & !is.na(table))
  if (length(free)) {
    sides <- lapply(list(x[left], table[free]), fold)
    repeated <- unlist(lapply(sides, function(side) side[duplicated(side)]))
    place[left] <- free[match(replace(sides[[1]], sides[[1]] %in% repeated, NA), sides[[2]])]
  }
  place
}

is_counting <- function(names) all_digits(names) && setequal(as.double(names), seq_along(names))

could_name <- function(x) {
  is.null(dim(x)) && (is.character(x) || is.factor(x) || is.numeric(x)) &&
    (!is.double(x) || is.object(x) || isTRUE(all_whole(x[!is.na(x)]))) &&
    sum(!duplicated(x)) > length(x) / 4
}

# The keys that `data` offers. A column is a `guess`, unless `id` names it.
data_keys <- function(data, id) {
  column <- function(k, guess = TRUE) {
    source <- sprintf("the column `%s` of `data`", names(data)[k])
    # Other numbers are mostly measurements, some of which may pass for row numbers.
    measured <- guess && is.numeric(data[[k]]) && k > 1 && !is_id_name(names(data)[k])
    list(names = as_names(data[[k]]), source = source, guess = guess, measured = measured)
  }
  if (is_string(id)) {
    return(list(column(match(id, names(data)), guess = FALSE)))
  }
  rows <- list(names = row_labels(data), source = "the row names of `data`", rows = TRUE)
  c(if (length(rows$names)) list(rows), lapply(which(vapply(data, could_name, NA)), column))
}

# The one of `keys` that holds most of the `labels`, with the `place` among those of
# each of its names and the number `shared`; NULL if none holds any. Of equals, one
# that agrees row by row comes first.
best_key <- function(labels, keys, fold = read_names) {
  keys <- lapply(keys, function(key) {
    key$place <- match_names(key$names, labels, fold)
    key$shared <- sum(!is.na(unique(key$place)))
    key$in_place <- length(key$names) == length(labels) &&
      all(key$place == seq_along(labels), na.rm = TRUE)
    if (could_be_key(key, labels)) key
  })
  keys <- compact(keys)
  if (length(keys)) keys[[which.max(vapply(keys, function(key) key$shared + key$in_place / 2, 1))]]
}

could_be_key <- function(key, labels) {
  enough <- if (isTRUE(key$measured)) {
    key$shared == length(labels) && !is_counting(labels)
  } else {
    key$shared > isTRUE(key$guess) * min(length(labels), length(key$names)) / 2
  }
  repeats <- anyDuplicated(key$place, incomparables = NA) > 0
  enough && !(repeats && isTRUE(key$guess) && all_digits(labels))
}
