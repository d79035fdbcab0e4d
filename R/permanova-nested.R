# PERMANOVA's `random`: terms that are tested by permuting whole units.

# Adds `nests` to read_terms()'s `input`, and moves the terms that they test to
# the front. There is a nest for each random term, the largest units first:
#   name    the term whose cells are the units
#   units   each row's unit, from 1
#   upper   the labels of the terms that are constant within the units
#   tested  those of them that no larger units test
read_nests <- function(input, random, by, control) {
  if (is.null(random)) {
    return(input)
  }
  if (by != "terms") fail("`random` needs `by = \"terms\"`.")
  if (design_kind(control$design) != "free" || is.matrix(control$design)) {
    fail("`random` permutes whole units, so `permutations` must be a count, or blocks in how().")
  }
  members <- term_members(input$terms)
  places <- vapply(random_variables(random), random_term, 1L, input)
  nests <- lapply(unique(places), new_nest, input)
  nests <- nests[order(vapply(nests, function(nest) max(nest$units), 1))]
  for (k in seq_along(nests)[-1]) {
    above <- nests[[k - 1]]
    if (!above$name %in% nests[[k]]$upper) {
      fail("In `random`, `%s` is not nested in `%s`.", nests[[k]]$name, above$name)
    }
    nests[[k]]$tested <- setdiff(nests[[k]]$upper, above$upper)
  }
  labels <- union(unlist(lapply(nests, `[[`, "tested")), names(members))
  attr(input$terms, "factors") <- attr(input$terms, "factors")[, labels]
  attr(input$terms, "term.labels") <- labels
  input$nests <- nests
  input
}

# Whether the expression `expr` is made of the model's variables, without a `~`.
names_variables <- function(expr, input) {
  used <- all.vars(expr)
  length(used) > 0 && all(used %in% all.vars(input$terms)) && !is_call_to(expr, "~")
}

# A list with the names of the variables in each term of `random`.
random_variables <- function(random) {
  if (is_string(random)) {
    return(list(random))
  }
  terms <- if (is_formula(random) && length(random) == 2) {
    stats::terms(random, allowDotAsName = TRUE)
  }
  if (length(attr(terms, "term.labels")) == 0) {
    stop_argument("random", "a formula such as `~ plot`", random)
  }
  names <- vapply(as.list(attr(terms, "variables"))[-1], deparse1, "")
  lapply(term_members(terms), function(members) names[members])
}

# The place of the model's first term that holds all the `wanted` variables, or
# has that label.
random_term <- function(wanted, input) {
  members <- term_members(input$terms)
  holds <- vapply(members, function(k) all(wanted %in% names(input$variables)[k]), NA)
  place <- match(TRUE, holds | names(members) == paste(wanted, collapse = ":"))
  if (is.na(place)) {
    fail(
      "`random` names `%s`, but the model's terms are %s.",
      paste(wanted, collapse = ":"), ticked(names(members))
    )
  }
  place
}

new_nest <- function(place, input) {
  members <- term_members(input$terms)
  own <- members[[place]]
  numbers <- names(Filter(Negate(is.factor), input$variables[own]))
  if (length(numbers)) {
    fail(
      "The units of `random` must be labels, but `%s` is numbers. %s",
      numbers[1], "Convert it with factor()."
    )
  }
  units <- variable_cells(input$variables[own])
  holds_units <- vapply(members, function(k) all(own %in% k), NA)
  upper <- names(which(constant_terms(input, units) & !holds_units))
  if (length(upper) == 0) {
    fail(
      "No other term is constant within the levels of `%s`, so it is %s",
      names(members)[place], "not nested. Write the model as `treatment / unit`."
    )
  }
  list(name = names(members)[place], units = units, upper = upper, tested = upper)
}

# list(f, tests) for the terms that `nest` tests, from its units' centroids.
test_units <- function(distances, input, nest, statistic, control) {
  units <- nest$units
  first <- match(seq_len(max(units)), units)
  strata <- design_strata(control, input$strata, length(units))
  if (!is.null(control$design)) control[c("count", "design")] <- list(control$design$nperm, NULL)
  if (!is.null(strata) && any(strata != strata[first][units])) {
    fail("Each unit of `%s` must lie within one of the `strata`.", nest$name)
  }
  variables <- lapply(input$variables, take_rows, first)
  model <- linear_model(variables, input$terms, "terms", nest$upper)
  if (residual_df(model) == 0) {
    fail(
      "There is no variation between the units of `%s` to test against: %s",
      nest$name, "each has a treatment of its own."
    )
  }
  centroids <- centroid_distances(distances, units, control)
  # In a balanced design this puts Qb on the scale of the table.
  centroids$unit <- centroids$unit * length(units) / length(first)
  result <- test_terms(centroids, model, statistic, control, strata[first])
  places <- match(nest$tested, names(model$df))
  list(f = result$table$F[places], tests = result$tests[places])
}

describe_nest <- function(nest) {
  sizes <- tabulate(nest$units)
  c(Units = paste0(
    listing(nest$tested, most = Inf), " tested against ", nest$name,
    ", by permuting its ", counted(length(sizes), "whole unit"),
    if (any(sizes != sizes[1])) "; they differ in size, and each counts once in F"
  ))
}
