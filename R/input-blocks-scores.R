# Ranks and yes-or-no responses in blocks. `input` is from read_blocks().

one_response <- function(input) {
  if (!is.matrix(input$response) || ncol(input$response) != 1) {
    fail(
      "This test needs one response, of numbers or an ordered factor. %s",
      sprintf("Use mrbp() for `%s`.", input$name)
    )
  }
  as.vector(input$response)
}

# Midranks within each block.
block_ranks <- function(input) {
  before <- as.integer(input$block) - 1
  ranks <- paper_rank(one_response(input))
  rank(before * length(ranks) + ranks) - before * nlevels(input$group)
}

# 1 for the higher of two values or the second of two levels, and otherwise 0.
binary_scores <- function(input) {
  x <- input$response
  levels <- is.matrix(x) && is_coded_factor(x)
  ranks <- if (levels) max.col(x, "first") else paper_rank(one_response(input))
  values <- length(unique(ranks))
  if (values > 2) {
    fail(
      "This test needs a response with two values, but `%s` has %d. %s",
      input$name, values, "Use perm_friedman_test() or mrbp()."
    )
  }
  as.double(ranks > min(ranks))
}

# The input of McNemar's test. A table of more than `most` pairs stays a table,
# as list(counts, data_name).
read_binary_pairs <- function(x, y, frame, most) {
  labels <- argument_labels(frame)
  Map(check_found, list(x, y), labels)
  input <- if (is_formula(x) || is_formula(y) || (is.data.frame(x) && is.null(y))) {
    read_blocks(x, y, NULL, frame, labels)
  } else if (!is.null(y)) {
    sides <- Map(as_variable, list(x, y), labels)
    Map(check_one_column, sides, labels)
    if (!all(vapply(sides, function(x) is.numeric(x) || is.logical(x), NA))) {
      sides <- lapply(sides, factor, ordered = FALSE)
    }
    names(sides) <- make.unique(labels)
    read_wide(sides, paste(labels, collapse = " and "), frame)
  } else {
    counts <- check_pair_counts(x, labels[1], frame)
    if (sum(counts) > most) {
      return(list(counts = counts, data_name = labels[1]))
    }
    check_memory(
      1000 * sum(counts), paste("Listing", counted(sum(counts), "pair")),
      "Use `method = \"exact\"` and `keep = FALSE`"
    )
    sides <- list(rows = rep(c(row(x)), counts), columns = rep(c(col(x)), counts))
    read_wide(sides, labels[1], frame)
  }
  if (nlevels(input$group) != 2) {
    fail(
      "McNemar's test needs two treatments, not %d. Use perm_cochran_test().",
      nlevels(input$group)
    )
  }
  check_cells(input, c("treatment", "block"))
}

check_one_column <- function(x, name) {
  if (length(dim(x)) > 1) stop_argument(name, "a vector or factor", x)
}

# A 2 x 2 matrix of doubles, with the categories in one order on both sides.
check_pair_counts <- function(x, name, frame) {
  if (!is.numeric(x) || !identical(dim(x), c(2L, 2L))) {
    fail(
      "Given alone, `%s` must be a 2 x 2 table of counts. %s", name,
      "Otherwise give the two responses as `x` and `y`."
    )
  }
  if (!all(is.finite(x)) || any(x < 0 | x != round(x) | x > 1e15) || sum(x) < 2) {
    fail("`%s` must hold whole counts from 0 to 1e15, of two pairs or more.", name)
  }
  if (!is.null(typed_argument(frame, "subset"))) {
    fail("`subset` picks rows of data, and cannot apply to a table.")
  }
  if (!is.null(rownames(x)) && identical(rownames(x), rev(colnames(x)))) {
    message("The columns of `", name, "` were put in the order of its rows.")
    x <- x[, 2:1]
  }
  matrix(as.double(x), 2)
}
