# The rows of a test of groups or blocks, as plots need them.

# The `response` (aligned, if the test aligned it), `group`, any `block`, the
# distance `options`, and the `nouns` for a group and a block.
plotted_rows <- function(x) {
  input <- if (x$facts$data == "raters") rated_rows(x$input) else x$input
  rows <- list(
    response = input$response, group = input$group, block = input[["block"]],
    options = input[["options"]] %||% distance_options(), nouns = x$facts$nouns
  )
  align <- input[["align"]] %||% "none"
  if (!is.null(rows$block) && !inherits(rows$response, "dist")) {
    rows <- keep_rows(rows, order(rows$block, rows$group))
    aligned <- align_blocks(rows$response, nlevels(rows$group), align)
    rows$response <- aligned$x / aligned$times
  }
  rows$name <- paste0(
    x$facts$label, if (align != "none") sprintf(", less the %s's %s", rows$nouns[2], align)
  )
  rows
}

# The ratings of a test of kappa, as objects in blocks.
rated_rows <- function(input) {
  codes <- input$codes
  raters <- make.unique(colnames(codes) %||% paste(seq_len(ncol(codes))))
  list(
    response = matrix(as.double(codes)), group = counting_factor(row(codes), nrow(codes)),
    block = new_factor(as.vector(col(codes)), raters)
  )
}

keep_rows <- function(rows, places) {
  for (name in intersect(c("response", "group", "block"), names(compact(rows)))) {
    rows[[name]] <- take_rows(rows[[name]], places)
  }
  rows
}

# The places of about `most` rows, evenly spaced within each group, so that all
# treatments keep the same blocks. Of very many groups, only some are kept.
thin_rows <- function(rows, most) {
  total <- length(rows$group)
  if (total <= most) {
    return(seq_len(total))
  }
  sorted <- order(as.integer(rows$block %||% seq_len(total)))
  members <- split(sorted, rows$group[sorted])
  members <- members[evenly(length(members), most / 5)]
  share <- most / sum(lengths(members))
  sort(unlist(lapply(members, function(places) {
    places[evenly(length(places), max(5, round(share * length(places))))]
  }), use.names = FALSE))
}

# The `dist` of the rows at `places`, in the user's units. The package's own
# distances are scaled by all the rows, as they were in the test.
distances_between <- function(rows, places, options) {
  control <- test_control(progress = FALSE)
  ranked <- options$rank
  options$rank <- FALSE
  own <- is.matrix(rows$response) && is_string(options$distance) &&
    options$distance %in% names(distance_names)
  response <- if (own) rows$response else take_rows(rows$response, places)
  distances <- make_distances(response, options, control)
  if (own) distances$points <- take_rows(distances$points, places)
  distances[c("n", "form", "order")] <- list(length(places), "pairs", NULL)
  distances <- if (ranked) {
    rank_distances(discount_outliers(distances, response, options), control)
  } else {
    with_matrix(distances, distances, control)
  }
  new_dist(distances$stored * distances$unit, length(places), NULL, NULL)
}

# Whether the response can stand on an axis as it is.
is_one_response <- function(rows) {
  is.matrix(rows$response) && ncol(rows$response) == 1 && is.null(rows$options$period)
}

# The first two principal coordinates of the rows at `places`: their `points`,
# their axes' `labels`, the `distance` used, and whether the second is `flat`.
principal_coordinates <- function(rows, places) {
  options <- utils::modifyList(rows$options, list(v = 1, rank = FALSE))
  d <- distances_between(rows, places, options)
  unit <- if (max(d) > 0) max(d) else 1
  squares <- (as.matrix(d) / unit)^2
  squares <- squares - rowMeans(squares)
  axes <- eigen((t(squares) - colMeans(squares)) / -2, symmetric = TRUE)
  values <- pmax(axes$values, 0)
  points <- axes$vectors[, 1:2] * rep(unit * sqrt(values[1:2]), each = length(places))
  # An eigenvector's sign depends on the machine.
  signs <- apply(points, 2, function(axis) sign(axis[which.max(signif(abs(axis), 8))]))
  shares <- values[1:2] / max(sum(values), 1e-9)
  list(
    points = points * rep(signs, each = length(places)),
    labels = sprintf("Principal coordinate %d (%.0f%%)", 1:2, 100 * shares),
    distance = paste("Distance:", distance_line(options, rows$response, power = FALSE)),
    flat = values[2] <= 1e-10 * values[1]
  )
}
