# Charts (R/plot-chart.R) in base graphics.

# The list `parameters`, if all are ones of par() that a chart obeys.
check_parameters <- function(parameters) {
  obeyed <- c("bg", "bty", "cex", "cex.axis", "cex.lab", "cex.main", "family", "lwd", "mar")
  unknown <- setdiff(names(parameters) %||% character(length(parameters)), obeyed)
  if ("" %in% unknown) fail("Name every argument of plot() after `type`.")
  if (length(unknown)) {
    fail("Unknown argument %s. Of par(), plot() takes %s.", ticked(unknown), ticked(obeyed, Inf))
  }
  parameters
}

# `parameters` is a list for par(). The margins grow to fit labels and legend.
draw_chart <- function(chart, parameters = list()) {
  old <- graphics::par(unique(c("mar", "mgp", "tcl", names(parameters))), no.readonly = TRUE)
  on.exit(graphics::par(old))
  graphics::par(utils::modifyList(list(mgp = c(2, 0.5, 0), tcl = -0.3), parameters))
  grDevices::dev.hold()
  on.exit(grDevices::dev.flush(), add = TRUE)
  # Text can be measured against the figure only once that has been started.
  graphics::par(mar = numeric(4))
  graphics::plot.new()
  room <- chart_room(chart)
  graphics::par(mar = parameters[["mar"]] %||% room$margins)
  graphics::plot.window(chart$xlim, chart$ylim, asp = if (chart$equal) 1 else NA)
  # The clipping region is still that of the first margins.
  do.call(graphics::clip, as.list(graphics::par("usr")))
  for (layer in chart$layers) {
    draw_layer(layer, chart$styles[match(layer$key, chart$styles$key), ])
  }
  draw_axis(1, chart$x_axis, room$size[["x"]])
  draw_axis(2, chart$y_axis, room$size[["y"]])
  if (!is.null(chart$right)) draw_axis(4, chart$right, room$size[["right"]])
  graphics::box(col = ink[["mid"]])
  draw_titles(chart, room)
  draw_legend(chart$styles[!is.na(chart$styles$label), ], room)
}

# The `size` of each set of labels, the `lines` of margin that it takes, and the
# `margins`. No set takes more than its share of the figure.
chart_room <- function(chart) {
  figure <- graphics::par("fin")
  line <- graphics::par("csi") * graphics::par("mex")
  listed <- stats::na.omit(chart$styles$label)
  sets <- list(
    x = if (isTRUE(chart$x_axis$turned)) chart$x_axis$labels,
    y = chart$y_axis$labels %||% format(pretty(chart$ylim)),
    right = chart$right$labels, legend = listed
  )
  widths <- vapply(sets, function(set) max(0, graphics::strwidth(set, "inches")), 1)
  across <- c(figure[1], figure[2], figure[2], figure[2]) * 0.65 / line / lengths(sets)
  size <- pmin(c(0.28 * figure[2], c(0.32, 0.15, 0.22) * figure[1]) / widths, across * 1.2)
  size <- pmin(size, 0.85 * graphics::par("cex.axis"))
  lines <- widths * size / line
  lines[["x"]] <- max(lines[["x"]], 1)
  if (!is.null(chart$right)) lines[["right"]] <- lines[["right"]] + 1.8
  titled <- function(text) 1.3 * !identical(text, "")
  margins <- c(
    lines[["x"]] + 1.1 + titled(chart$xlab), lines[["y"]] + 1.1 + titled(chart$ylab),
    0.7 + titled(chart$main) + 0.9 * length(sub_lines(chart$sub)),
    0.8 + lines[["right"]] + lines[["legend"]] + 2.2 * (length(listed) > 0)
  )
  fit <- min(1, 0.85 * rev(figure) / line / (margins[1:2] + margins[3:4]))
  list(size = size * fit, lines = lines * fit, margins = margins * fit)
}

sub_lines <- function(sub) if (is.character(sub)) unlist(strsplit(sub, "\n")) else sub

# `styles` has a row for each row of `layer`.
draw_layer <- function(layer, styles) {
  x <- layer$x
  y <- layer$y
  colour <- styles$colour
  width <- styles$width * graphics::par("lwd")
  pieces <- split(seq_along(x), layer$piece %||% 1)
  switch(attr(layer, "kind"),
    box = graphics::rect(x, y, layer$x1, layer$y1, col = colour, border = NA),
    segment = graphics::segments(
      x, y, layer$x1, layer$y1, colour, drawn_line(styles$line), width,
      lend = "butt"
    ),
    point = graphics::points(x, y, col = colour, pch = styles$shape, cex = layer$size %||% 1),
    text = graphics::text(x, y, layer$label, col = colour, cex = 0.7),
    path = for (k in pieces) {
      graphics::lines(x[k], y[k], col = colour[k[1]], lwd = width[k[1]])
    },
    area = for (k in pieces) {
      fill <- grDevices::adjustcolor(colour[k[1]], layer$opacity[k[1]])
      # PostScript has no transparency.
      clear <- layer$opacity[k[1]] < 1 && isFALSE(grDevices::dev.capabilities()$semiTransparency)
      graphics::polygon(x[k], y[k], col = if (!clear) fill, border = if (clear) colour[k] else NA)
    }
  )
}

# A segment is drawn even if its style has no line in the legend.
drawn_line <- function(line) replace(line, line == "blank", "solid")

draw_axis <- function(side, axis, size) {
  categories <- isTRUE(axis$categories)
  graphics::axis(
    side, axis$at, axis$labels %||% TRUE,
    tick = !categories, las = if (side > 1 || isTRUE(axis$turned)) 2 else 1,
    cex.axis = size, col = ink[["mid"]], gap.axis = if (categories) -1 else NA
  )
}

# Titles start at the panel's left, or sooner if long, and shrink to fit.
draw_titles <- function(chart, room) {
  figure <- graphics::par("fin")[1]
  write <- function(text, line, size, font) {
    width <- max(graphics::strwidth(text, "inches", cex = size, font = font))
    start <- max(0.02 * figure, min(graphics::par("mai")[2], 0.98 * figure - width))
    graphics::mtext(
      text, 3, line,
      at = graphics::grconvertX(start / figure, "nfc"), adj = 0, font = font,
      cex = graphics::par("cex") * size * min(1, 0.96 * figure / width)
    )
  }
  notes <- sub_lines(chart$sub)
  if (length(notes)) write(notes, 0.3 + 0.9 * (rev(seq_along(notes)) - 1), 0.8, 1)
  write(chart$main, 0.45 + 0.9 * length(notes), graphics::par("cex.main") / 1.15, 2)
  graphics::title(xlab = chart$xlab, line = room$lines[["x"]] + 0.9)
  graphics::title(ylab = chart$ylab, line = room$lines[["y"]] + 1)
  if (!is.null(chart$right)) {
    graphics::mtext(chart$right$title, 4, room$lines[["right"]] - 1, cex = graphics::par("cex"))
  }
}

draw_legend <- function(styles, room) {
  if (nrow(styles) == 0) {
    return()
  }
  edge <- graphics::grconvertX(1, "npc", "inches") + room$lines[["right"]] * graphics::par("csi")
  graphics::legend(
    graphics::grconvertX(edge, "inches"), graphics::grconvertY(1, "npc"), styles$label,
    col = styles$colour, pch = styles$shape, lty = styles$line, lwd = pmin(styles$width, 2),
    cex = room$size[["legend"]], pt.cex = 1.1, seg.len = 1.4, x.intersp = 0.6, bty = "n", xpd = NA
  )
}
