# The mean-similarity dendrogram, in base graphics.

#' @rdname mean_distances
#' @export
plot.mrpp_mean_distances <- function(x, cluster = "average",
                                     ylab = "Mean distance", ylim = NULL, ...) {
  means <- plain_matrix(x)
  tree <- stats::hclust(stats::as.dist(means), cluster, members = attr(x, "n"))
  lines <- dendrogram_lines(tree, diag(means))
  tips <- lines$tips
  span <- range(pretty(c(tips$y, tree$height)))
  graphics::plot(
    NA,
    xlim = c(0.5, nrow(means) + 0.5), ylim = ylim %||% span, xlab = "",
    ylab = ylab, xaxt = "n", frame.plot = FALSE, ...
  )
  graphics::segments(tips$x, span[1], tips$x, pmin(tips$y, tips$join), "grey70", 3)
  do.call(graphics::segments, lines$segments)
  graphics::points(tips$x, tips$y, pch = ifelse(is.na(diag(means)), 1, 19))
  label_tips(tips$x, fold_bytes(rownames(means)))
  invisible(tree)
}

# Labels that would collide are turned, and shrink to fit the margin.
label_tips <- function(x, labels) {
  turned <- max(graphics::strwidth(labels)) > 0.85
  room <- graphics::par("mai")[1] - graphics::par("csi") / 2
  fit <- if (turned) room / max(graphics::strwidth(labels, "inches")) else 1
  graphics::axis(1, x, labels,
    tick = FALSE, line = -0.8, las = 2 * turned, gap.axis = -1,
    cex.axis = max(0.5, min(1, fit))
  )
}

# The `segments` of an hclust() tree whose branches end at the heights `ends`
# (or, where that is NA, at the `join`), and its `tips`.
dendrogram_lines <- function(tree, ends) {
  count <- length(ends)
  # Nodes are the groups and then the joins.
  children <- ifelse(tree$merge < 0, -tree$merge, count + tree$merge)
  x <- c(order(tree$order), numeric(count - 1))
  for (k in seq_len(count - 1)) x[count + k] <- mean(x[children[k, ]])
  groups <- seq_len(count)
  join <- tree$height[row(children)[match(groups, children)]]
  y <- c(ifelse(is.na(ends), join, ends), tree$height)
  list(
    segments = list(
      x0 = c(x[children], x[children[, 1]]), y0 = c(y[children], tree$height),
      x1 = c(x[children], x[children[, 2]]), y1 = rep(tree$height, 3)
    ),
    tips = data.frame(x = x[groups], y = unname(y[groups]), join = join)
  )
}
