# Formulas. `frame` is always the environment() of the function that the user
# called: its `data`, `subset` and `na.action` are read from there, so that
# they can be looked up in the data.

is_formula <- function(x) inherits(x, "formula")

# list(formula, data) for f(y ~ g, df), f(y ~ g, data = df) and df |> f(y ~ g);
# NULL when neither of the first two arguments is a formula.
formula_call <- function(first, second, data) {
  if (!is_formula(first) && !is_formula(second)) {
    return(NULL)
  }
  other <- if (is_formula(first)) second else first
  if (!is.null(other) && !is.null(data)) {
    fail("With a formula, give the data once: as `data`, or beside it.")
  }
  formula <- if (is_formula(first)) first else second
  if (length(formula) != 3) {
    fail("The formula needs a response on its left, as in `y ~ group`.")
  }
  list(formula = formula, data = check_data(other %||% data))
}

check_data <- function(data) {
  if (is.matrix(data)) {
    return(as.data.frame(data))
  }
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    stop_argument("data", "a data frame", data)
  }
  # Before any transformation in the formula makes a code look like a value.
  if (is.data.frame(data)) {
    for (k in which(vapply(data, inherits, NA, "haven_labelled_spss"))) {
      data[[k]] <- blank_user_missing(data[[k]])
    }
  }
  data
}

evaluate_variable <- function(expr, model) {
  env <- environment(model$formula) %||% globalenv()
  value <- explain_failure(eval(expr, model$data, env), expr, model, env)
  check_found(value, label_of(expr))
  if (is.null(value) || is.function(value)) stop_unknown_variable(label_of(expr), model$data)
  check_not_empty(value, label_of(expr))
  value
}

# `value` is a promise to evaluate `expr`.
explain_failure <- function(value, expr, model, env) {
  check_marked_name(expr, model$data)
  tryCatch(value, error = function(e) {
    # A function's name may be meant as one, as in ave(x, g, FUN = median).
    unknown <- Filter(function(name) {
      !exists(name, env) && grepl(name, conditionMessage(e), fixed = TRUE, useBytes = TRUE)
    }, setdiff(all.vars(expr), names(model$data)))
    if (length(unknown) && is.data.frame(model$data)) stop_unknown_variable(unknown[1], model$data)
    fail("Cannot evaluate `%s`: %s.", label_of(expr), conditionMessage(e))
  })
}

# The expression that the user typed for the argument `name`.
typed_argument <- function(frame, name) do.call(substitute, list(as.name(name), frame))

argument_labels <- function(frame, names = c("x", "y")) {
  vapply(names, function(name) label_of(typed_argument(frame, name)), "", USE.NAMES = FALSE)
}

# The argument `name` of the user's call, looked up in the data, then in the
# formula's environment, and failing that, where the call was made.
evaluate_argument <- function(name, frame, model) {
  if (!exists(name, frame, inherits = FALSE)) {
    return(NULL)
  }
  expr <- typed_argument(frame, name)
  env <- environment(model$formula) %||% globalenv()
  found <- vapply(all.vars(expr), function(variable) {
    variable %in% names(model$data) ||
      !is.function(get0(variable, env, ifnotfound = identity))
  }, NA)
  look_up <- function() {
    if (!is.null(model) && length(found) && all(found)) {
      eval(expr, model$data, env)
    } else if (any(all.vars(expr) %in% names(model$data))) {
      eval(expr, model$data, calling_frame(frame))
    } else {
      get(name, frame)
    }
  }
  value <- explain_failure(look_up(), expr, model, env)
  if (is_string(value) && value %in% names(model$data)) {
    return(model$data[[value]])
  }
  if (!is_formula(value)) {
    return(value)
  }
  model <- list(formula = value, data = model$data)
  parts <- evaluate_terms(value[[length(value)]], model)
  if (length(parts) == 1) parts[[1]] else as.data.frame(parts)
}

calling_frame <- function(frame) do.call(parent.frame, list(), envir = frame)

is_call_to <- function(expr, name) {
  is.call(expr) && identical(expr[[1]], as.name(name))
}

# The variables of one side of a formula, evaluated, as a named list.
evaluate_terms <- function(side, model) {
  terms <- stats::terms(stats::as.formula(call("~", side)), data = model$data)
  exprs <- as.list(attr(terms, "variables"))[-1]
  values <- lapply(exprs, evaluate_variable, model)
  stats::setNames(values, vapply(exprs, deparse1, ""))
}

# `.` and cbind() give a data frame, which keeps each column's type and name.
# `taken` names the columns that have another role.
evaluate_response <- function(model, taken) {
  side <- model$formula[[2]]
  if (identical(side, quote(.))) {
    if (!is.data.frame(model$data)) {
      fail("`. ~` stands for the other columns of `data`, which is missing.")
    }
    return(as.data.frame(model$data)[!names(model$data) %in% taken])
  }
  if (!is_call_to(side, "cbind")) {
    return(evaluate_variable(side, model))
  }
  exprs <- as.list(side)[-1]
  labels <- names(exprs) %||% character(length(exprs))
  labels[!nzchar(labels)] <- vapply(exprs[!nzchar(labels)], label_of, "")
  columns <- stats::setNames(lapply(exprs, evaluate_variable, model), labels)
  if (length(columns) == 0) fail("`cbind()` in the formula has no columns.")
  check_lengths(vapply(columns, NROW, 1))
  structure(
    columns,
    class = "data.frame",
    row.names = rownames(columns[[1]]) %||% .set_row_names(NROW(columns[[1]]))
  )
}

# Reads `response ~ terms` or `response ~ terms | block` into the list that
# read_rows() returns, with `block` among its `roles` if there is one. `extras`
# names further arguments, such as "strata", that have a value for each row.
read_formula <- function(model, frame, extras = character()) {
  side <- model$formula[[3]]
  roles <- list(terms = side)
  if (is_call_to(side, "|")) roles <- list(terms = side[[2]], block = side[[3]])
  roles <- lapply(roles, evaluate_terms, model)
  typed <- lapply(extras, function(name) {
    expr <- typed_argument(frame, name)
    c(all.vars(expr), if (is_string(expr)) expr)
  })
  response <- evaluate_response(model, c(all.vars(side), unlist(typed)))
  left <- model$formula[[2]]
  columns <- identical(left, quote(.)) || is_call_to(left, "cbind")
  name <- label_of(left)
  if (name == "." && length(response)) name <- listing(names(response), 3)
  response <- match_row_names(as_response(response, name, columns), model$data)
  read_rows(named_list(response, name), roles, frame, model, extras)
}
