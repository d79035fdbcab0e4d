# The charts of groups and of blocks.

distances_chart <- function(x) {
  rows <- plotted_rows(x)
  places <- thin_rows(rows, 1000)
  options <- rows$options
  ranks <- x$facts$ranked
  d <- as.vector(distances_between(rows, places, options))
  if (ranks) d <- paper_rank(d)
  sets <- distance_sets(d, keep_rows(rows[c("group", "block", "nouns")], places))
  five <- vapply(sets, stats::quantile, numeric(5), names = FALSE)
  y <- -seq_along(sets)
  key <- ifelse(seq_along(sets) == length(sets), "between", "within")
  new_chart(
    list(
      marks("segment", "line", five[1, ], y, x1 = five[5, ], y1 = y),
      marks("box", key, five[2, ], y - 0.3, x1 = five[4, ], y1 = y + 0.3),
      marks("segment", "line", five[3, ], y - 0.3, x1 = five[3, ], y1 = y + 0.3),
      marks("point", "mean", vapply(sets, mean, 1), y)
    ),
    rbind(
      style(c("within", "between"), ink[c("sky", "orange")], c("Within", "Between"), 15),
      style("mean", ink[["dark"]], "Mean", 16), style("line", ink[["dark"]])
    ),
    sprintf("Distances within and between %ss", rows$nouns[1]),
    c("Quartiles and range", thinning_note(length(places), length(rows$group))),
    xlab = paste(
      if (ranks) "Rank of distance:" else "Distance:", distance_line(options, rows$response, !ranks)
    ),
    y_axis = category_axis(names(sets), down = TRUE)
  )
}

# The distances `d` within each group (or all, if there are many), and then those
# between groups. Pairs in one block are left out, as no test compares them.
distance_sets <- function(d, rows) {
  count <- length(rows$group)
  first <- rep(seq_len(count - 1), (count - 1):1)
  second <- sequence((count - 1):1, from = 2:count)
  group <- as.integer(rows$group)
  block <- as.integer(rows$block %||% seq_len(count))
  same <- group[first] == group[second]
  noun <- rows$nouns[1]
  within <- if (nlevels(rows$group) > 20 || noun == "object") {
    stats::setNames(list(d[same]), paste("Same", noun))
  } else {
    split(d[same], rows$group[first[same]])
  }
  between <- list(d[!same & block[first] != block[second]])
  compact(c(within, stats::setNames(between, sprintf("Different %ss", noun))))
}

ordination_chart <- function(x) {
  rows <- plotted_rows(x)
  single <- is_one_response(rows)
  places <- thin_rows(rows, if (single) 2000 else 500)
  group <- rows$group[places]
  note <- thinning_note(length(places), length(rows$group))
  if (single) {
    return(strips_chart(rows$response[places, 1], group, rows$name, rows$nouns[1], note))
  }
  axes <- principal_coordinates(rows, places)
  note <- c(axes$distance, note)
  if (axes$flat) {
    return(strips_chart(axes$points[, 1], group, axes$labels[1], rows$nouns[1], note))
  }
  points <- axes$points
  key <- as.integer(group)
  hulls <- lapply(split(seq_along(key), key), function(members) {
    members[grDevices::chull(points[members, , drop = FALSE])]
  })
  corners <- unlist(lapply(hulls, function(hull) c(hull, hull[1])))
  outline <- function(kind, ...) {
    marks(kind, key[corners], points[corners, 1], points[corners, 2], piece = key[corners], ...)
  }
  styles <- group_styles(levels(group))
  styles$width <- 0.6
  new_chart(
    list(
      outline("area", opacity = 0.08), outline("path"),
      marks("point", key, points[, 1], points[, 2], size = point_size(length(key)))
    ),
    styles, sprintf("Ordination of the %ss", rows$nouns[1]), note,
    xlab = axes$labels[1], ylab = axes$labels[2], equal = TRUE
  )
}

point_size <- function(count) if (count > 200) 0.6 else 1

# A strip of `values` for each level of `group`, with its median.
strips_chart <- function(values, group, name, noun, note) {
  group <- droplevels(group)
  key <- as.integer(group)
  offsets <- stats::ave(values, key, FUN = function(part) spread_out(length(part)))
  medians <- vapply(split(values, key), stats::median, 1)
  y <- -seq_along(medians)
  styles <- group_styles(levels(group))
  styles$label <- NA
  new_chart(
    list(
      marks("point", key, values, offsets - key, size = point_size(length(key))),
      marks("segment", "median", medians, y - 0.35, x1 = medians, y1 = y + 0.35)
    ),
    rbind(styles, style("median", ink[["dark"]], width = 2)),
    paste("Values by", noun), c("Bars mark the medians", note),
    xlab = name, y_axis = category_axis(levels(group), down = TRUE)
  )
}

# A line for each treatment across the blocks. Many blocks would crowd the axis,
# so then the two change places.
blocks_chart <- function(x) {
  rows <- plotted_rows(x)
  single <- is_one_response(rows)
  places <- thin_rows(rows, if (single) 1000 else 500)
  axes <- if (!single) principal_coordinates(rows, places)
  values <- if (single) rows$response[places, 1] else axes$points[, 1]
  sides <- list(droplevels(rows$group[places]), droplevels(rows$block[places]))
  turn <- if (nlevels(sides[[2]]) > max(12, nlevels(sides[[1]]))) 2:1 else 1:2
  line <- sides[[turn[1]]]
  across <- sides[[turn[2]]]
  nouns <- rows$nouns[turn]
  sorted <- order(line, across)
  at <- as.integer(across)[sorted]
  piece <- as.integer(line)[sorted]
  # The lines are shifted a little, or those with equal values would hide each other.
  if (nlevels(line) <= 12) {
    at <- at + (piece - mean(piece)) * 0.015
    styles <- group_styles(levels(line), "solid")
    layers <- list(
      marks("path", piece, at, values[sorted], piece = piece),
      marks("point", piece, at, values[sorted])
    )
  } else {
    means <- vapply(split(values, across), mean, 1)
    styles <- rbind(
      style("each", ink[["pale"]], paste("Each", nouns[1]), line = "solid"),
      style("mean", ink[["blue"]], "Mean", 16, "solid", 2)
    )
    layers <- list(
      marks("path", "each", at + spread_out(max(piece))[piece] / 3, values[sorted], piece = piece),
      marks("path", "mean", seq_along(means), means, piece = 1),
      marks("point", "mean", seq_along(means), means)
    )
  }
  new_chart(
    layers, styles, sprintf("%ss across %ss", capitalise(nouns[1]), nouns[2]),
    c(axes$distance, thinning_note(length(places), length(rows$group))),
    xlab = capitalise(nouns[2]), ylab = if (single) rows$name else axes$labels[1],
    x_axis = category_axis(levels(across), width = 24)
  )
}
