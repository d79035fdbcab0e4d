# Raters who put the same objects into the same categories.

# The input of perm_kappa_test(): `codes`, a matrix with a column for each rater;
# `count`, the objects that each of its rows stands for (NULL for one); `values`,
# where the categories lie on their scale, and `categories`, their labels; `data_name`
# and `dropped`. With `ordinal`, the categories need an order.
read_raters <- function(first, second, frame, labels, ordinal) {
  formula <- Find(is_formula, list(first, second))
  input <- if (is_call_to(formula[[length(formula)]], "|")) {
    read_long_ratings(first, second, frame)
  } else if (inherits(first, c("table", "ftable")) || length(dim(first)) > 2) {
    read_rating_counts(first, second, labels[1], frame)
  } else if (is.null(second) && is_square_of_counts(first)) {
    counts <- as.matrix(first)[, match_names(rownames(first), colnames(first))]
    colnames(counts) <- rownames(counts)
    read_rating_counts(counts, NULL, labels[1], frame)
  } else {
    wide <- is.null(second) && length(dim(first)) == 2
    found <- if (wide) {
      warn_if_counts(first, labels[1])
      list(variables = wide_columns(first, labels[1], frame))
    } else {
      pair_variables(first, second, frame, labels, most = Inf)
    }
    found$variables <- Map(as_rating, found$variables, names(found$variables))
    stacked <- if (length(found$variables) > 2) length(found$variables) else 1
    c(read_variables(found, frame), copies = stacked, if (wide) list(data_name = labels[1]))
  }
  input$data_name <- input$data_name %||% listing(names(input$variables))
  input <- c(input, common_scale(input$variables, ordinal))
  if (sum(input$count %||% nrow(input$codes)) < 2) {
    fail("There is only one object to rate. The test needs two.")
  }
  input
}

# The ratings keep their type, as in wide data: only their places go through the reader.
read_long_ratings <- function(first, second, frame) {
  model <- formula_call(first, second, frame$data)
  left <- model$formula[[2]]
  ratings <- if (!identical(left, quote(.))) evaluate_variable(left, model)
  if (is.null(ratings) || NCOL(ratings) > 1) {
    fail("Kappa takes one rating for each object and rater; agreement() takes several.")
  }
  labels <- row_labels(ratings)
  ratings <- as_rating(ratings, label_of(left))
  check_finite_variable(ratings, label_of(left), labels)
  # Negative, so that none is taken for the total of the others.
  model$response <- stats::setNames(replace(0.5 - seq_along(ratings), is.na(ratings), NA), labels)
  input <- as_objects(read_block_formula(model, frame, "score ~ object | rater", swap = TRUE))
  by_object <- order(input$group)
  list(
    variables = split(unname(ratings)[0.5 - input$response[by_object]], input$block[by_object]),
    data_name = input$data_name, dropped = ceiling(input$dropped / nlevels(input$block)),
    matched = input$matched
  )
}

# Categories are matched by label. If the dimensions share none, as with "A:yes"
# and "B:yes", they are matched by position.
read_rating_counts <- function(x, second, name, frame) {
  input <- read_counts(x, second, name, frame)
  if (length(input$variables) < 2) fail("`%s` needs a dimension for each rater.", name)
  sets <- lapply(input$variables, levels)
  sizes <- lengths(sets)
  unnamed <- is.null(dimnames(x)) && !inherits(x, "ftable")
  apart <- !anyDuplicated(unlist(sets)) && anyNA(label_values(unlist(sets)))
  if ((unnamed || apart) && any(sizes != sizes[1])) {
    fail(
      "`%s` is %s. Each rater needs the same categories, or labels that match them up.",
      name, paste(sizes, collapse = " x ")
    )
  }
  if (apart) input$variables <- lapply(input$variables, `levels<-`, sets[[1]])
  input
}

warn_if_counts <- function(x, name) {
  if (nrow(x) != ncol(x) || !holds_whole_counts(x <- as.matrix(x))) {
    return(invisible())
  }
  # Raters mostly agree, so a table's largest counts are on its diagonal.
  diagonal <- vapply(seq_len(nrow(x)), function(k) x[k, k] > max(x[k, -k], 0), NA)
  if (max(x) > max(5, ncol(x)) || (max(x) > 1 && (ncol(x) == 2 || mean(diagonal) > 0.5))) {
    warn(
      "`%s` was read as ratings, with a column for each rater. %s", name,
      "If it holds counts, give it as as.table(as.matrix())."
    )
  }
}

# Labelled columns count by their codes, which all raters share.
as_rating <- function(x, name) {
  labels <- row_labels(x)
  if (is.data.frame(x) && ncol(x) == 1) x <- x[[1]]
  if (inherits(x, "haven_labelled")) x <- as.vector(unclass(blank_user_missing(x)))
  x <- as_variable(x, name)
  if (is.null(dim(x))) stats::setNames(x, labels) else x
}

label_values <- function(labels) {
  values <- suppressWarnings(as.double(fold_bytes(labels)))
  if (all(is.finite(values)) && !anyDuplicated(values[!duplicated(labels)])) values else NA
}

# `codes` and `values` for a named list of ratings. Labels that are all numbers
# stand for those numbers, and others for their places among the levels.
common_scale <- function(raters, ordinal) {
  Map(function(x, name) {
    if (length(dim(x)) > 1) stop_argument(name, "one column of ratings", x)
  }, raters, names(raters))
  labelled <- vapply(raters, function(x) is.factor(x) || is.character(x), NA)
  if (any(labelled)) {
    scores <- label_scores(raters, ordinal)
  } else {
    scores <- unlist(Map(as_column, raters, names(raters)), use.names = FALSE)
  }
  scale <- number_categories(scores)
  if (length(scale$levels) < 2) {
    fail("Every rating is %s, so kappa is not defined.", quoted(raters[[1]][1]))
  }
  list(
    codes = matrix(scale$codes, ncol = length(raters)), values = scale$levels,
    categories = attr(scores, "scale") %||% format(scale$levels, trim = TRUE)
  )
}

# The attribute `scale` has all the labels, used or not, in their order.
label_scores <- function(raters, ordinal) {
  sets <- lapply(raters, function(x) if (is.factor(x)) levels(x) else unique(as.character(x)))
  labels <- unique(unlist(sets, use.names = FALSE))
  check_shared_labels(sets)
  warn_about_labels(labels, paste(utils::head(names(raters), 3), collapse = "`, `"))
  values <- if (all(vapply(raters, is.ordered, NA))) NA else label_values(labels)
  if (anyNA(values)) {
    if (ordinal && length(labels) > 2) {
      plain <- match(FALSE, vapply(raters, is.factor, NA))
      if (!is.na(plain)) stop_unordered(labels, names(raters)[plain])
      labels <- common_order(sets)
    }
    values <- seq_along(labels)
  }
  places <- match(unlist(lapply(raters, as.character), use.names = FALSE), labels)
  structure(values[places], scale = labels[order(values)])
}

# A column with no category in common with any other is an ID, or coded apart.
check_shared_labels <- function(sets) {
  all <- unlist(sets, use.names = FALSE)
  shared <- unique(all[duplicated(all)])
  alone <- vapply(sets, function(set) length(set) > 1 && !any(set %in% shared), NA)
  if (any(alone) && anyNA(label_values(all))) {
    odd <- which(alone)[which.max(lengths(sets)[alone])]
    fail(
      "`%s` shares none of its categories (%s) with the other raters. %s",
      names(sets)[odd], quoted(sets[[odd]], 3),
      "Leave it out if it names the objects, or else code all raters alike."
    )
  }
}
