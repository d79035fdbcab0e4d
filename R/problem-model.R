# A linear model as orthonormal columns, for src/terms.h. Rows with the same
# values of all variables form a cell, so the algebra is only as large as the
# number of cells. A model is a list of
#   label      each row's cell
#   basis      the columns' values in each cell; over the rows they are centred
#              and of length 1, and the first `rank` span the model
#   term       each column's term, or one more than the terms for none
#   df         each term's number of columns, named by term
#   factors    for each term that has only factors, its level in each cell
#   numeric    those of the first `rank` columns that come from the other terms
#   condition  how much the decomposition magnifies rounding errors

# `variables` and `terms` are from read_terms(), and `by` is "terms", "margin"
# or "model". Only the terms with the `labels` enter the model.
linear_model <- function(variables, terms, by,
                         labels = attr(terms, "term.labels")) {
  members <- term_members(terms)
  used <- which(names(members) %in% labels)
  label <- variable_cells(variables[unique(unlist(members[used]))])
  sizes <- tabulate(label)
  firsts <- match(seq_along(sizes), label)
  x <- cell_matrix(variables, terms, firsts)
  assign <- match(attr(x, "assign"), used)
  # Less its first value, a constant column is exactly zero.
  x <- x - rep(x[1, ], each = nrow(x))
  kept <- !is.na(assign) & colSums(x != 0) > 0
  x <- x[, kept, drop = FALSE]
  assign <- assign[kept]
  labels <- names(members)[used]
  tested <- if (by == "margin") which(labels %in% stats::drop.scope(terms))
  check_work(
    2 * length(x) * min(dim(x)) * (1 + length(tested)),
    paste("A model with", counted(ncol(x), "column")), "Use fewer terms or levels"
  )
  model <- orthonormal_columns(x, assign, sizes)
  model$rank <- length(model$term)
  if (model$rank == 0) fail("The model's terms do not tell any rows apart.")
  grouping <- vapply(members[used], function(k) all(vapply(variables[k], is.factor, NA)), NA)
  model$factors <- lapply(members[used][grouping], function(k) cell_codes(variables[k])[firsts])
  model$numeric <- which(!grouping[model$term])
  if (by == "model") {
    labels <- "Model"
    model$term[] <- 1L
  }
  if (by == "margin") {
    labels <- labels[tested]
    model <- add_marginal_columns(model, x, match(assign, tested, 0), sizes, labels)
  }
  model$df <- stats::setNames(tabulate(model$term, length(labels)), labels)
  model$label <- label
  model
}

# The model matrix of the given `rows`, whatever `options(contrasts)` says.
cell_matrix <- function(variables, terms, rows) {
  widths <- vapply(variables, function(x) max(nlevels(x), NCOL(x)), 1)
  width <- sum(vapply(term_members(terms), function(k) prod(widths[k]), 1))
  check_memory(
    32 * length(rows) * width, "The model matrix",
    "Use fewer levels, or number nested levels anew within each level above"
  )
  frame <- structure(
    lapply(variables, take_rows, rows),
    class = "data.frame", row.names = seq_along(rows), terms = terms
  )
  contrasts <- lapply(Filter(is.factor, variables), function(x) "contr.treatment")
  stats::model.matrix(terms, frame, if (length(contrasts)) contrasts)
}

# What each column of `x` adds to those before it; `assign` gives their terms. A
# column is aliased by the tolerance of lm().
orthonormal_columns <- function(x, assign, sizes) {
  span <- column_basis(cbind(1, x) * sqrt(sizes))
  list(
    basis = span$basis[, -1, drop = FALSE] / sqrt(sizes), term = assign[span$kept[-1]],
    condition = span$blur / epsilon
  )
}

# Appends what each of the terms `labels` adds to all the other columns, which
# have an `assign` of 0.
add_marginal_columns <- function(model, x, assign, sizes, labels) {
  model$term[] <- length(labels) + 1L
  for (k in seq_along(labels)) {
    last <- order(assign == k)
    part <- orthonormal_columns(x[, last, drop = FALSE], assign[last], sizes)
    own <- part$term == k
    model$basis <- cbind(model$basis, part$basis[, own, drop = FALSE])
    model$term <- c(model$term, part$term[own])
    model$condition <- max(model$condition, part$condition)
  }
  model
}

# Orthonormal basis of a model matrix. As in lm(), a column within a relative
# 1e-7 of the span of earlier ones is aliased. `blur` is the rounding error
# that the most collinear column leaves in the basis. If the columns can fit a
# constant, with or without an intercept, `ones` gives its coordinates.
column_basis <- function(x) {
  if (length(x) && !is.finite(4 * nrow(x) * largest_size(x))) {
    fail("The predictors are too large. Change their units.")
  }
  moved <- .Call(C_less_offsets, x)
  span <- .Call(C_column_basis, moved$x, 1e-7)
  span$rank <- sum(span$kept)
  span$triangle <- span$triangle[seq_len(span$rank), span$kept, drop = FALSE]
  growth <- colSums((span$triangle / rep(diag(span$triangle), each = span$rank))^2)
  span$blur <- max(epsilon * sqrt(max(growth, 1)), moved$blur)
  if (any(moved$offsets != 0)) {
    span$triangle[1, ] <- span$triangle[1, ] + moved$offsets[span$kept] * span$triangle[1, 1]
  }
  span$ones <- crossprod(span$basis, rep(1, nrow(x)))
  miss <- max(abs(span$basis %*% span$ones - 1))
  span$has_constant <- miss < 100 * (span$blur + sqrt(nrow(x)) * epsilon)
  span
}
