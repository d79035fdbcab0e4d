# A chart is a plot as plain data. draw_chart() and ggplot_chart() render it, and
# know nothing of tests.

# `layers` are from marks(), and drawn in order; `styles` has a row from style()
# for each of their keys. An axis is NULL for plain numbers, or list(at, labels);
# `right` is a second y axis, with a `title`. `equal` gives x and y one scale.
new_chart <- function(layers, styles, main, sub = NULL, xlab = "", ylab = "",
                      x_axis = NULL, y_axis = NULL, right = NULL, equal = FALSE) {
  layers <- Filter(NROW, layers)
  limits <- function(columns, axis) {
    values <- lapply(layers, function(layer) layer[names(layer) %in% columns])
    ends <- range(unlist(values, use.names = FALSE), axis$limits, finite = TRUE)
    if (ends[1] < ends[2]) ends else ends + c(-1, 1) * max(abs(ends[1]) / 10, ends[1] == 0)
  }
  list(
    layers = layers, styles = styles, main = main,
    sub = if (length(sub)) paste(fold_bytes(sub), collapse = "\n"),
    xlab = shorten(xlab, 70), ylab = shorten(ylab, 50), x_axis = x_axis, y_axis = y_axis,
    right = right, equal = equal,
    xlim = limits(c("x", "x1"), x_axis), ylim = limits(c("y", "y1"), y_axis)
  )
}

# A layer. Each `kind` has `x`, `y` and the `key` of its style; "box" and
# "segment" add `x1` and `y1`, "path" and "area" a `piece`, "text" a `label`, and
# "point" may have a `size`.
marks <- function(kind, key, x, y, ...) {
  if (length(x) && length(y)) {
    structure(data.frame(key = as.character(key), x, y, ..., row.names = NULL), kind = kind)
  }
}

# `label` is the legend's text, or NA for no entry. The entry shows the `shape`
# (a pch) and the `line` type.
style <- function(key, colour, label = NA, shape = NA, line = "blank", width = 1) {
  data.frame(key = as.character(key), colour, label, shape, line, width, row.names = NULL)
}

# Six of Okabe and Ito's colours, two of Paul Tol's, and greys.
ink <- c(
  blue = "#0072B2", red = "#D55E00", green = "#009E73", pink = "#CC79A7", orange = "#E69F00",
  sky = "#56B4E9", dark = "#222222", mid = "#777777", wine = "#882255", indigo = "#332288",
  pale = "#B8B8B8"
)

# A style for each label, keyed by its place. Ten colours and seven shapes give
# 70 different pairs; a legend has room for 20.
group_styles <- function(labels, line = "blank") {
  count <- length(labels)
  style(
    seq_len(count), rep_len(unname(ink[1:10]), count),
    if (count <= 20) shorten(labels, 26) else NA, rep_len(c(16, 17, 15, 1, 2, 0, 4), count), line
  )
}

# An axis with a label at 1, 2, ... or, to read `down` a y axis, at -1, -2, ...
# `turned` says that they would not fit side by side.
category_axis <- function(labels, down = FALSE, width = 32) {
  count <- length(labels)
  sign <- if (down) -1 else 1
  shown <- evenly(count, 40)
  labels <- shorten(labels[shown], width)
  list(
    at = sign * shown, labels = labels, limits = sign * c(0.6, count + 0.4), categories = TRUE,
    turned = length(labels) * (1 + max(nchar(labels, "width"))) > 50
  )
}

# At most `most` evenly spaced places out of `count`.
evenly <- function(count, most) round(seq(1, count, length.out = min(count, most)))

# Cuts the middle out of long labels, and numbers them if they then look alike.
shorten <- function(labels, width) {
  labels <- gsub("[[:cntrl:]]", " ", fold_bytes(labels))
  size <- nchar(labels)
  side <- (width - 3) %/% 2
  short <- ifelse(
    size > width, paste0(substr(labels, 1, side), "...", substring(labels, size - side + 1)), labels
  )
  if (length(unique(short)) < length(unique(labels))) {
    short <- paste0(short, " [", match(labels, unique(labels)), "]")
  }
  short
}

# Offsets between -0.25 and 0.25 that spread points out without random numbers.
spread_out <- function(count) ((seq_len(count) * (sqrt(5) - 1) / 2) %% 1 - 0.5) / 2

# A note that only `shown` of `count` things are drawn, or NULL if all are.
thinning_note <- function(shown, count, noun = "row") {
  if (shown < count) paste("Showing", format_count(shown), "of", counted(count, noun))
}

hex_colours <- function(colours) {
  parts <- grDevices::col2rgb(colours, alpha = TRUE)
  grDevices::rgb(t(parts), alpha = parts[4, ], maxColorValue = 255)
}

# The share of the full size at which the labels of `axis` fit above each other.
label_scale <- function(axis) min(1, max(0.6, 22 / max(1, length(axis$at))))
