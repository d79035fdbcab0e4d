# Two variables measured on the same objects: as vectors, a formula or a table.

# The variables of f(x, y), f(y ~ x), f(~ x + y) or f(count ~ x + y), as
# list(variables, counts, model); `counts` is a named list of one or none.
# `frame` and `labels` are as in read_groups(). A formula may name up to `most`.
pair_variables <- function(first, second, frame, labels, most = 2) {
  model <- variables_model(first, second, frame)
  if (is.null(model)) {
    Map(check_found, list(first, second), labels)
    if (is.null(first) || is.null(second)) {
      fail("Give two variables `x` and `y`, a table of counts, or a formula `~ x + y`.")
    }
    return(list(variables = stats::setNames(list(first, second), labels)))
  }
  sides <- model_sides(model, frame)
  if (length(sides$right) == 1 && length(sides$left) == 1) {
    return(list(variables = c(sides$right, sides$left), model = model))
  }
  if (length(sides$right) < 2 || length(sides$right) > most) {
    fail("The formula must name two variables, as in `y ~ x` or `~ x + y`.")
  }
  list(variables = sides$right, counts = sides$left, model = model)
}

# As formula_call(), but the formula may have no left side.
variables_model <- function(first, second, frame) {
  formula <- Find(is_formula, list(first, second))
  stand_in <- function(x) if (is_formula(x) && length(x) == 2) x[c(1, 2, 2)] else x
  data <- get0("data", frame, inherits = FALSE)
  model <- formula_call(stand_in(first), stand_in(second), data)
  if (!is.null(model)) {
    model$formula <- formula
  } else if (!is.null(data)) {
    fail("`data` goes with a formula, such as `~ x + y`.")
  }
  model
}

# The variables on the `left` (one, or none) and the `right`, as named lists.
model_sides <- function(model, frame) {
  formula <- model$formula
  right <- formula[[length(formula)]]
  if (is_call_to(right, "|")) fail("This test takes no `| block`.")
  left <- if (length(formula) == 3) {
    value <- evaluate_variable(formula[[2]], model)
    named_list(value, label_of(formula[[2]]))
  }
  if ("." %in% all.vars(right)) model$data <- without_id(model$data, frame)
  right <- evaluate_terms(right, model)
  list(left = left, right = right[!names(right) %in% names(left)])
}

# Picks the rows of what pair_variables() found. Returns read_rows()'s list with
# `variables`, and `count` if a row stands for several objects.
read_variables <- function(found, frame) {
  variables <- found$variables
  roles <- list(terms = variables, counts = found$counts %||% list())
  input <- read_rows(list(), roles, frame, found$model)
  input$variables <- lapply(input$roles$terms, unname)
  Map(function(x, name) {
    if (any(is.infinite(x))) finish_response(cbind(unclass(x)), name, input$rows)
  }, input$variables, names(variables))
  if (all(vapply(input$variables, could_be_counts, NA))) {
    together <- do.call(cbind, unname(input$variables))
    warn_if_totals(together, paste(names(variables), collapse = "` and `"), input$rows)
  }
  if (length(found$counts)) {
    count <- check_counts(input$roles$counts[[1]], names(found$counts))
    input$variables <- lapply(input$variables, take_rows, count > 0)
    input$count <- count[count > 0]
    input$copies <- 0
  }
  input
}

check_counts <- function(x, name) {
  if (!is.numeric(x)) {
    fail("`%s` must hold counts, not values such as %s.", name, quoted(x[1]))
  }
  x <- as.vector(x)
  odd <- !is.finite(x) | x < 0 | abs(x - round(x)) > 1e-7
  if (any(odd)) {
    fail(
      "`%s` must hold counts (whole numbers of at least 0), but has %s.",
      name, format(x[odd][1])
    )
  }
  if (sum(as.double(x)) > 2e9 || !any(x > 0.5)) {
    fail(
      "The counts in `%s` add up to %s; they must total from 1 to 2e9.",
      name, format_count(sum(as.double(x)))
    )
  }
  as.integer(round(x))
}

# A table of counts in the form that read_variables() gives: a factor for each
# of its dimensions, with an entry for each cell that is not empty.
read_counts <- function(x, second, name, frame) {
  if (!is.null(second)) {
    fail("With a table as `x`, leave out `y` and name the other arguments.")
  }
  if (!is.null(typed_argument(frame, "subset"))) {
    fail("`subset` picks rows of data, but `%s` is a table of counts.", name)
  }
  if (inherits(x, "ftable")) x <- as.table(x)
  if (is.data.frame(x) && !all(vapply(x, could_be_counts, NA))) {
    fail("`%s` is not all counts. Pick two of its columns with `~ x + y`.", name)
  }
  if (!is.array(x)) x <- as.matrix(x)
  count <- check_counts(x, name)
  if (length(dim(x)) == 2) warn_if_margins(x, name)
  cells <- arrayInd(which(count > 0), dim(x))
  variables <- lapply(seq_along(dim(x)), function(k) {
    labels <- dimnames(x)[[k]] %||% as.character(seq_len(dim(x)[k]))
    new_factor(cells[, k], make.unique(replace(labels, is.na(labels), "NA")))
  })
  given <- names(dimnames(x)) %||% character(length(variables))
  plain <- c("rows", "columns", paste("dimension", seq_along(given))[-(1:2)])
  names(variables) <- ifelse(nzchar(given), given, plain)
  list(variables = variables, count = count[count > 0], data_name = name, dropped = 0L)
}

# Totals in one direction may be chance, unless their label gives them away.
warn_if_margins <- function(x, name) {
  sums <- vapply(2:1, function(k) all(apply(x, k, ends_in_sum)), NA) & dim(x) > 2
  named <- vapply(1:2, function(k) {
    isTRUE(grepl("total|^sum$|^all$", fold_text(dimnames(x)[[k]][dim(x)[k]])))
  }, NA)
  if (all(sums) || any(sums & named)) {
    warn(
      "In `%s`, the sums in the last %s count as data. Leave out a table's totals.",
      name, listing(c("row", "column")[sums])
    )
  }
}

# Two variables in any form, as read_variables() gives them, with `data_name`.
# `counts` says that `first` is a table, and `prepare(x, name)` converts a
# variable before its missing values are sought.
read_pair <- function(first, second, frame, labels, counts, prepare = NULL) {
  if (counts) {
    input <- read_counts(first, second, labels[1], frame)
    if (length(input$variables) != 2) {
      fail("The table `%s` must have two dimensions, not %d.", labels[1], length(dim(first)))
    }
    return(input)
  }
  if (is.data.frame(first) && is.null(second)) {
    first <- take_id_column(plain_table(first, labels[1]), frame, NULL)
  }
  found <- if (is.null(second) && length(dim(first)) == 2 && ncol(first) == 2) {
    list(variables = split_columns(first, labels[1]))
  } else {
    pair_variables(first, second, frame, labels)
  }
  if (!is.null(prepare)) {
    found$variables <- Map(prepare, found$variables, names(found$variables))
  }
  input <- read_variables(found, frame)
  input$data_name <- listing(names(input$variables))
  input
}

# The input of a test of a two-way table: read_pair()'s list, with `cross`
# (R/input-cross.R) and the `levels` of its two variables. With `ordinal`,
# the categories need an order.
read_cross <- function(first, second, frame, labels, ordinal = FALSE) {
  input <- read_pair(first, second, frame, labels, holds_counts(first, second, labels[1]))
  coded <- Map(as_categories, input$variables, names(input$variables), ordinal)
  input$levels <- lapply(coded, `[[`, "levels")
  input$cross <- new_cross(coded[[1]]$codes, coded[[2]]$codes, input$count)
  input
}

# As in chisq.test(), numbers in rows and columns are counts. Two columns of
# anything else are two variables.
holds_counts <- function(x, second, name) {
  if (length(dim(x)) < 2 || is_formula(second) || (ncol(x) == 1 && !is.null(second))) {
    return(FALSE)
  }
  if (!is.data.frame(x)) {
    return(!is.character(x) || !identical(dim(x)[-1], 2L))
  }
  ncol(x) != 2 || pair_of_counts(x, name)
}

pair_of_counts <- function(x, name) {
  counts <- all(vapply(x, could_be_counts, NA))
  if (counts && nrow(x) > 10) {
    warn(
      "`%s` was read as a table of counts with %d rows. %s", name, nrow(x),
      "If it holds two variables, name them with `~ x + y`; if counts, use as.matrix()."
    )
  }
  counts
}

could_be_counts <- function(x) is.numeric(x) && !inherits(x, "haven_labelled")

# list(codes, levels) for numbers, of which those equal on paper are one level.
number_categories <- function(x) {
  ranks <- 2 * paper_rank(as.double(x))
  codes <- cumsum(tabulate(ranks) > 0)[ranks]
  list(codes = codes, levels = replace(numeric(max(codes)), codes, x))
}

# The same for any variable: its categories in use, in their order.
as_categories <- function(x, name, ordinal = FALSE) {
  found <- if (is.numeric(x) && is.null(dim(x)) && !is.object(x)) {
    number_categories(x)
  } else {
    groups <- as_grouping(x, name)
    list(codes = as.integer(groups), levels = levels(groups))
  }
  levels <- found$levels
  if (length(levels) < 2) {
    fail(
      "`%s` has only one category, %s, among the rows used. A test needs two.",
      name, quoted(levels)
    )
  }
  if (ordinal && is.character(x) && length(levels) > 2) stop_unordered(levels, name)
  found
}

stop_unordered <- function(labels, name) {
  if (any(reads_as_number(labels))) stop_text_response(labels, name)
  fail(
    "`%s` is text, so its categories (%s) have no order. %s", name,
    quoted(labels), "Give them one with factor(levels = )."
  )
}
