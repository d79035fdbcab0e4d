# Lines up the responses with the variables, and picks the rows to use.

# `responses` is a named list from as_response(). `roles` is a named list (`terms`,
# `block`, ...) of named lists of variables; each argument in `extras` that the
# user gave becomes one more. A missing value drops its row, or its whole block.
# Returns
#   responses  each a `dist` or a numeric matrix; `response` is the first
#   name      theirs
#   roles     as given, for the rows that are left
#   rows      their numbers in the input
#   dropped   how many rows the missing values cost
read_rows <- function(responses, roles, frame, model = NULL, extras = character()) {
  for (extra in extras) {
    value <- evaluate_argument(extra, frame, model)
    if (is.null(value)) next
    label <- argument_labels(frame, extra)
    roles[[extra]] <- if (is.data.frame(value)) {
      as.list(value)
    } else {
      named_list(value, label)
    }
  }
  roles <- lapply(roles, function(role) Map(as_variable, role, names(role)))
  variables <- do.call(c, unname(roles))
  n <- count_rows(responses[[1]])
  check_lengths(vapply(c(responses, variables), count_rows, 1))

  chosen <- subset_rows(evaluate_argument("subset", frame, model), responses[[1]], model$data)
  gaps <- Reduce(`|`, lapply(c(responses, variables), has_missing))
  gaps <- if (any(gaps)) gaps[chosen] else FALSE
  if (any(gaps)) {
    check_na_action(get0("na.action", frame, inherits = FALSE), chosen[gaps])
    if (!is.null(roles$block)) {
      block <- cell_codes(lapply(roles$block, function(x) x[chosen]))
      gaps <- gaps | block %in% block[gaps]
    }
  }
  rows <- if (any(gaps)) chosen[!gaps] else chosen
  if (length(rows) == 0) {
    fail(
      "No rows are left to test%s.",
      if (any(gaps)) ": every one has a missing value" else ""
    )
  }
  if (!identical(rows, seq_len(n))) {
    responses <- lapply(responses, take_rows, rows)
    roles <- lapply(roles, lapply, take_rows, rows)
  }
  responses <- Map(finish_response, responses, names(responses), list(rows))
  name <- paste(names(responses), collapse = " and ")
  tables <- unname(Filter(is.matrix, responses))
  if (length(tables)) warn_if_totals(Reduce(cbind, tables), name, rows)
  list(
    responses = responses, response = responses[[1]], name = name, roles = roles, rows = rows,
    dropped = sum(gaps)
  )
}

count_rows <- function(x) if (inherits(x, "dist")) attr(x, "Size") else NROW(x)

row_labels <- function(x) {
  if (inherits(x, "dist")) attr(x, "Labels") else rownames(x) %||% names(x)
}

# `sizes` is named by variable.
check_lengths <- function(sizes) {
  odd <- match(TRUE, sizes != sizes[1])
  if (!is.na(odd)) {
    fail(
      "Lengths differ: `%s` has %d rows, but `%s` has %d.",
      names(sizes)[1], sizes[1], names(sizes)[odd], sizes[odd]
    )
  }
}

# For each row; just FALSE if no row has.
has_missing <- function(x) {
  if (inherits(x, "dist") || !anyNA(x)) {
    FALSE
  } else if (is.null(dim(x))) {
    is.na(x)
  } else {
    !stats::complete.cases(x)
  }
}

take_rows <- function(x, rows) {
  if (inherits(x, "dist")) {
    subset_dist(x, rows)
  } else if (is.null(dim(x))) {
    x[rows]
  } else {
    x[rows, , drop = FALSE]
  }
}

subset_rows <- function(subset, response, data = NULL) {
  n <- count_rows(response)
  if (is.null(subset)) {
    return(seq_len(n))
  }
  if (is.logical(subset)) {
    if (length(subset) == 1) subset <- rep(subset, n)
    check_lengths(c(data = n, subset = length(subset)))
    return(unname(which(subset)))
  }
  if (is.character(subset)) subset <- match(subset, row_labels(response) %||% rownames(data))
  valid <- is.numeric(subset) && !anyNA(subset) && all(abs(subset) <= n) &&
    (all(subset >= 0) || all(subset <= 0))
  if (!valid) {
    fail("`subset` must be logical, or pick among the %d rows.", n)
  }
  seq_len(n)[subset]
}

# The user's `na.action` decides whether the incomplete `rows` may be dropped.
check_na_action <- function(action, rows) {
  action <- action %||% getOption("na.action") %||% stats::na.omit
  if (!is.function(action) && !is_string(action)) {
    stop_argument("na.action", "a function such as na.omit", action)
  }
  action <- match.fun(action)
  left <- tryCatch(action(data.frame(x = c(0, NA))), error = function(e) NA)
  if (anyNA(left)) {
    fail(
      "There are missing values in %s, and `na.action` does not drop them.",
      name_rows(rows)
    )
  }
}

# Puts the response in the order of `data` when both have the same real names.
match_row_names <- function(response, data) {
  wanted <- if (is.data.frame(data)) .row_names_info(data, 0)
  if (!is.character(wanted)) {
    return(response)
  }
  labels <- as.character(row_labels(response))
  shuffled <- length(labels) == length(wanted) && any(labels != wanted) &&
    setequal(labels, wanted) && !setequal(wanted, seq_along(wanted))
  if (!isTRUE(shuffled)) {
    return(response)
  }
  message(
    "The response and `data` have their rows in different orders; ",
    "they were matched by name."
  )
  take_rows(response, match(wanted, labels))
}
