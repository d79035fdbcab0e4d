# Checks of single arguments. Each returns the value to use.

# A function's `...` exists only so that a stray argument can be named here,
# with the nearest real one.
reject_dots <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  dots <- as.list(substitute(list(...)))[-1]
  name <- names(dots)[1] %||% ""
  if (!nzchar(name)) {
    fail("The argument `%s` has no name, and no place.", label_of(dots[[1]]))
  }
  if (name == "formula") fail("Give the formula as the first argument, without `formula =`.")
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  gap <- drop(utils::adist(name, known, ignore.case = TRUE))
  near <- known[startsWith(known, name) | gap == min(gap, nchar(name) %/% 3)]
  hint <- sprintf(" Did you mean %s?", ticked(near, last = "or"))
  fail("Unknown argument `%s`.%s", name, if (length(near)) hint else "")
}

stop_argument <- function(name, wanted, value) {
  fail("`%s` must be %s, not %s.", name, wanted, describe_value(value))
}

describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (!is.atomic(x) || is.object(x)) {
    sprintf("an object of class \"%s\"", class(x)[1])
  } else if (length(x) != 1) {
    counted(length(x), "value")
  } else if (is.character(x)) {
    quoted(x)
  } else {
    format(x)
  }
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && !is.na(x)

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

check_flag <- function(x, name) {
  if (!is.logical(x) || length(x) != 1 || is.na(x)) stop_argument(name, "TRUE or FALSE", x)
  x[[1]]
}

check_number <- function(x, name) {
  if (!is_number(x) || !is.finite(x)) stop_argument(name, "a number", x)
  as.double(x)
}

check_positive <- function(x, name, infinite = FALSE) {
  if (!is_number(x) || x <= 0 || (!infinite && is.infinite(x))) {
    stop_argument(name, "a positive number", x)
  }
  as.double(x)
}

check_whole <- function(x, name, least = 0) {
  if (!is_number(x) || x < least || x > 1e15 || x != round(x)) {
    stop_argument(name, sprintf("a whole number from %d to 1e15", least), x)
  }
  as.double(x)
}

# One of `choices`, or the start of just one.
check_choice <- function(x, choices, name) {
  place <- if (is_string(x)) pmatch(x, choices) else NA
  if (is.na(place)) {
    stop_argument(name, quoted(choices, most = Inf, last = "or"), x)
  }
  choices[place]
}

# `sizes` is named by variable, and `advice` ends the message.
check_lengths <- function(sizes, advice = "") {
  odd <- match(TRUE, sizes != sizes[1])
  if (!is.na(odd)) {
    fail(
      "Lengths differ: `%s` has %d rows, but `%s` has %d.%s",
      names(sizes)[1], sizes[1], names(sizes)[odd], sizes[odd], advice
    )
  }
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    fail("%s needs the package %s. Please install it.", purpose, package)
  }
}

check_alternative <- function(alternative) {
  check_choice(alternative, c("two.sided", "less", "greater"), "alternative")
}
