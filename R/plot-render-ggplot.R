# Charts (R/plot-chart.R) as ggplots.

ggplot_chart <- function(chart) {
  styles <- chart$styles
  listed <- styles[!is.na(styles$label), ]
  scale <- function(manual, column, ...) {
    values <- stats::setNames(styles[[column]], styles$key)
    manual(
      name = NULL, values = values, breaks = listed$key, labels = listed$label,
      limits = styles$key, guide = if (nrow(listed)) "legend" else "none", ...
    )
  }
  styles$shape <- as.double(styles$shape)
  coordinates <- if (chart$equal) ggplot2::coord_fixed else ggplot2::coord_cartesian
  ggplot2::ggplot() +
    lapply(chart$layers, ggplot_layer, styles) +
    legend_layers(listed) +
    scale(ggplot2::scale_colour_manual, "colour", aesthetics = c("colour", "fill")) +
    scale(ggplot2::scale_shape_manual, "shape") +
    scale(ggplot2::scale_linetype_manual, "line") +
    ggplot_axis(ggplot2::scale_x_continuous, chart$x_axis) +
    ggplot_axis(ggplot2::scale_y_continuous, chart$y_axis, chart$right) +
    coordinates(xlim = chart$xlim, ylim = chart$ylim) +
    ggplot2::labs(
      title = chart$main, subtitle = chart$sub,
      x = if (nzchar(chart$xlab)) chart$xlab, y = if (nzchar(chart$ylab)) chart$ylab
    ) +
    ggplot_theme(chart)
}

# aes() from the names of columns, beyond `x`, `y`.
columns_aes <- function(...) do.call(ggplot2::aes, lapply(c(...), as.name))

ggplot_layer <- function(layer, styles) {
  styles <- styles[match(layer$key, styles$key), ]
  add <- function(geom, columns, ...) {
    geom(columns_aes(columns), data = layer, show.legend = FALSE, ...)
  }
  place <- c(x = "x", y = "y")
  inked <- c(place, colour = "key")
  switch(attr(layer, "kind"),
    box = add(
      ggplot2::geom_rect, c(xmin = "x", ymin = "y", xmax = "x1", ymax = "y1", fill = "key")
    ),
    segment = add(
      ggplot2::geom_segment, c(inked, xend = "x1", yend = "y1"),
      linetype = drawn_line(styles$line), linewidth = 0.4 * styles$width
    ),
    point = add(ggplot2::geom_point, c(inked, shape = "key"), size = 2 * layer$size %||% 1),
    text = add(ggplot2::geom_text, c(inked, label = "label"), size = 2.8),
    path = add(ggplot2::geom_path, c(inked, group = "piece"), linewidth = 0.4 * styles$width[1]),
    area = add(
      ggplot2::geom_polygon, c(place, fill = "key", group = "piece"),
      alpha = layer$opacity[1]
    )
  )
}

# Layers that draw nothing but give each of the styles `listed` its legend entry.
legend_layers <- function(listed) {
  if (nrow(listed) == 0) {
    return(NULL)
  }
  nowhere <- data.frame(key = listed$key, x = NA_real_, y = NA_real_)
  inked <- c(x = "x", y = "y", colour = "key")
  list(
    ggplot2::geom_point(columns_aes(inked, shape = "key"), nowhere, size = 2.5, na.rm = TRUE),
    ggplot2::geom_segment(
      columns_aes(inked, xend = "x", yend = "y", linetype = "key"), nowhere,
      na.rm = TRUE
    )
  )
}

ggplot_axis <- function(scale, axis, right = NULL) {
  if (is.null(axis$at)) {
    return(NULL)
  }
  second <- if (!is.null(right)) {
    ggplot2::dup_axis(name = right$title, breaks = right$at, labels = right$labels)
  }
  scale(
    breaks = axis$at, labels = axis$labels, minor_breaks = NULL, limits = function(ends) {
      range(ends, axis$at, axis$limits)
    },
    sec.axis = second %||% ggplot2::waiver()
  )
}

# Only what the labels need, so that the user's own theme holds.
ggplot_theme <- function(chart) {
  text <- ggplot2::element_text
  ggplot2::theme(
    plot.title.position = "plot", plot.subtitle = text(size = ggplot2::rel(0.85)),
    legend.key.height = ggplot2::unit(0.9, "lines"),
    axis.text.y = text(size = ggplot2::rel(label_scale(chart$y_axis))),
    axis.text.x = if (isTRUE(chart$x_axis$turned)) {
      text(angle = 90, hjust = 1, vjust = 0.5, size = ggplot2::rel(label_scale(chart$x_axis)))
    } else {
      text()
    }
  )
}
