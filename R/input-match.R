# Which row of the metadata belongs to which sample, by the keys of R/input-keys.R.
# See ?"mrpp-samples".

# Lines up the named list of `items`: `variables` of them, and then the responses.
# The rows are those of `data`, or else of the first item. Returns
#   places   for each item, NULL if it stays as it is, or its row for each of those
#   lost     how many samples have no metadata
#   matched  a line for the printout, if any item was matched by name
pair_samples <- function(items, variables, data, id) {
  labels <- lapply(items, row_labels)
  named <- lengths(labels) > 0 & !isFALSE(id)
  labels[named] <- lapply(labels[named], as_names)
  usable <- offers_keys(data, id, items, named)
  paired <- list(places = vector("list", length(items)), lost = 0L)
  earlier <- list()
  for (k in which(named)) {
    name <- names(items)[k]
    if (usable && has_rows_of(data, labels[[k]], id)) next
    keys <- c(if (usable) data_keys(data, id), lapply(earlier, function(key) {
      c(key, peer = key$variable == (k <= variables))
    }))
    key <- settle_key(labels[[k]], name, keys, !is.null(id), repeats = k <= variables)
    if (!is.null(key)) {
      lost <- report_match(labels[[k]], name, key, if (key$lone) names(items)[!named])
      paired$places[[k]] <- key$place
      paired$lost <- max(paired$lost, lost)
      paired$matched <- paste0(
        "matched by name to ", gsub("`", "", key$source, fixed = TRUE),
        if (paired$lost > 0) sprintf("; %s had no match", format_count(paired$lost))
      )
      labels[[k]] <- labels[[k]][key$place]
    }
    if (!anyDuplicated(labels[[k]], incomparables = NA)) {
      earlier[[name]] <- list(
        names = labels[[k]], source = sprintf("the names of `%s`", name), variable = k <= variables
      )
    }
  }
  paired
}

# Not if an item that is not `named` has other rows than `data`.
offers_keys <- function(data, id, items, named) {
  if (is_string(id) && !id %in% names(data)) stop_unknown_variable(id, data)
  any(named) && is.data.frame(data) && all(vapply(items[!named], count_rows, 1) == nrow(data))
}

has_rows_of <- function(data, labels, id) !is_string(id) && identical(labels, row_labels(data))

# An `id` can do nothing for a response `x` with no names, unless that is in the data.
check_named <- function(x, name, id, model) {
  if (is_string(id) && is.null(row_labels(x))) {
    left <- all.vars(model$formula[[2]])
    if (length(left) == 0 || !all(left %in% c(".", names(model$data)))) {
      fail("`%s` has no row names, and no column `%s`, to match the samples by.", name, id)
    }
  }
}

# The key to match the `labels` of the item `name` to; NULL to pair by position. If
# `forced`, the user asked for names. With `repeats`, repeated labels are no names.
settle_key <- function(labels, name, keys, forced, repeats) {
  twice <- labels[duplicated(labels, incomparables = NA)]
  if (length(twice) && repeats) {
    return(NULL)
  }
  # As a data frame names the rows that it repeats.
  if (length(twice)) labels[!is.na(labels)] <- make.unique(labels[!is.na(labels)])
  key <- best_key(labels, keys)
  if (is.null(key)) {
    return(check_unshared(labels, name, keys, forced && !repeats))
  }
  key$lone <- !is.null(key$variable)
  accept_key(key, labels, name, twice, forced)
}

# `key`, unless the rows are better paired by position. `twice` are the repeated labels.
accept_key <- function(key, labels, name, twice, forced) {
  same <- all(key$shared == c(length(labels), length(key$names)))
  # Two series may overlap on purpose, as a lagged one does.
  if (isTRUE(key$peer) && !same) {
    return(NULL)
  }
  copies <- identical(as_names(sub("[.][0-9]+$", "", labels)), key$names)
  if (copies && any(key$in_place, length(twice) > 0)) {
    return(NULL)
  }
  if (key$in_place) {
    return(if (!same) warn_of_unshared(labels, name, key))
  }
  if (!forced && may_be_row_numbers(labels, key, twice)) {
    return(warn_of_row_numbers(labels, name, key))
  }
  check_repeats(twice, sprintf("`%s`", name), name, key)
  check_repeats(key$names[duplicated(key$place, incomparables = NA)], key$source, name, key)
  key
}

# Sorting and subsetting leave numbers in the row names that tell nothing.
may_be_row_numbers <- function(labels, key, twice) {
  sizes <- c(length(labels), length(key$names))
  if (sizes[1] != sizes[2]) {
    return((is_counting(labels) || is_counting(key$names)) && key$shared < min(sizes))
  }
  numbers <- all_digits(c(sub("[.][0-9]+$", "", labels), key$names[!is.na(key$names)]))
  is_counting(labels) || numbers && (key$shared <= sizes[1] / 2 || length(twice) > 0)
}

warn_of_row_numbers <- function(labels, name, key) {
  # A subset of a data frame keeps its old row numbers, in their order.
  subset <- isTRUE(key$rows) && is_counting(labels) && !is.unsorted(as.double(labels)) &&
    all_digits(key$names) && !is.unsorted(as.double(key$names))
  if (length(labels) == length(key$names) && !subset) {
    warn(
      "The sample names of `%s` may be row numbers, and are in another order in %s. %s", name,
      key$source, paste(
        "The rows were paired by position. Give `id = TRUE` to match them by name,",
        "or `id = FALSE` if the positions are right."
      )
    )
  }
  NULL
}

warn_of_unshared <- function(labels, name, key) {
  odd <- which(is.na(key$place))
  warn(
    "The rows were paired by position, but `%s` has the sample name %s where %s %s. %s", name,
    quoted(labels[odd], 3), paste(key$source, "give"), quoted(key$names[odd], 3),
    "Correct the names, or give `id = FALSE` if they are the same samples."
  )
  NULL
}

# No key shares a name with the `labels`.
check_unshared <- function(labels, name, keys, forced) {
  bare <- function(x) gsub("[ -/:-@[-`{-~]+", "", fold_text(x), perl = TRUE)
  keys <- Filter(function(key) !isTRUE(key$peer), keys)
  near <- if (!all_digits(labels)) best_key(labels, keys, bare)
  if (forced && length(keys)) {
    fail(
      "The sample names of `%s` (%s) are not in %s (%s). %s", name, quoted(labels, 3),
      keys[[1]]$source, quoted(keys[[1]]$names, 3), "Correct the names, or `id`."
    )
  }
  if (!is.null(near) && !near$in_place && near$shared > length(labels) / 2) {
    first <- which(!is.na(near$place))[1]
    warn(
      "The sample names of `%s` are spelt otherwise in %s (%s and %s), and in another order. %s",
      name, near$source, quoted(labels[near$place[first]]), quoted(near$names[first]),
      "The rows were paired by position: spell the names alike, or give `id = FALSE`."
    )
  }
  NULL
}

check_repeats <- function(twice, where, name, key) {
  if (length(twice)) {
    fail(
      "The samples of `%s` cannot be matched by name to %s: %s is repeated in %s. %s", name,
      key$source, quoted(unique(twice), 3), where,
      "Keep one row for each sample, or give `id = FALSE` to pair the rows by position."
    )
  }
}

# Says what matching does, and returns the number of samples lost. `others` are the
# variables that have no names to go by.
report_match <- function(labels, name, key, others) {
  extra <- length(key$names) - key$shared
  message(
    sprintf("The samples of `%s` were matched by name to %s.", name, key$source),
    if (extra > 0) sprintf(" Left out: %s with no sample.", counted(extra, "row")),
    if (length(others)) sprintf(" The order of %s is taken to be that one too.", ticked(others))
  )
  lost <- labels[!seq_along(labels) %in% key$place]
  if (length(lost)) {
    warn(
      "Dropped %s of `%s` with no match in %s: %s.", counted(length(lost), "sample"), name,
      key$source, quoted(lost)
    )
  }
  length(lost)
}
