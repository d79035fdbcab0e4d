#' Diagnostic plots for a least absolute deviations fit
#'
#' Draws the residuals against the fitted values, and a quantile plot of the
#' residuals against the Laplace distribution, under which least absolute
#' deviations is the most efficient fit. Rows that are fitted exactly are shown
#' as open circles and left out of the quantile plot, because every fit passes
#' through some rows.
#'
#' With several responses the first plot is drawn for each response, and the
#' second shows each row's distance from the fit.
#'
#' @param x A fit from [lad()].
#' @param which Integer vector. The plots to draw: 1, 2 or both.
#' @param id.n Number of rows, the furthest from the fit, to label.
#' @param ... Graphical parameters for [plot()], such as `main` or `col`.
#' @return `x`, invisibly.
#' @examples
#' plot(lad(stack.loss ~ ., data = stackloss))
#' @export
plot.mrpp_lad <- function(x, which = 1:2, id.n = 3, ...) {
  if (!is.numeric(which) || length(which) == 0 || !all(which %in% 1:2)) {
    stop_argument("which", "1, 2 or both", which)
  }
  check_whole(id.n, "id.n")
  used <- if (is.null(x$weights)) TRUE else x$weights > 0
  residuals <- as.matrix(x$residuals)[used, , drop = FALSE]
  fitted <- as.matrix(x$fitted.values)[used, , drop = FALSE]
  distance <- row_lengths(residuals)
  far <- utils::head(order(-distance), min(id.n, sum(distance > 0)))
  rows <- list(
    label = replace(character(nrow(residuals)), far, rownames(residuals)[far]),
    exact = distance == 0
  )

  panels <- (1 %in% which) * ncol(residuals) + (2 %in% which)
  if (panels > 1 && all(graphics::par("mfrow") == 1)) {
    old <- graphics::par(mfrow = rev(grDevices::n2mfrow(panels + (panels == 3))))
    on.exit(graphics::par(old))
  }
  if (1 %in% which) {
    titles <- if (ncol(fitted) > 1) colnames(fitted) else "Residuals and fit"
    for (k in seq_along(titles)) {
      residual_panel(fitted[, k], residuals[, k], rows,
        c(titles[k], "Fitted value", "Residual"), ...
      )
      graphics::abline(h = 0, lty = 3)
    }
  }
  if (2 %in% which && ncol(residuals) > 1) {
    residual_panel(seq_along(distance), distance, rows,
      c("Distances from the fit", "Row", "Distance"), ...
    )
  } else if (2 %in% which) {
    laplace_panel(residuals[, 1], rows, ...)
  }
  invisible(x)
}

# rows: list of `label` and `exact`, one value per point. titles: main, x and y.
residual_panel <- function(x, y, rows, titles, ...) {
  defaults <- list(
    main = titles[1], xlab = titles[2], ylab = titles[3],
    pch = ifelse(rows$exact, 1, 16), col = "grey25"
  )
  do.call(
    graphics::plot,
    c(list(quote(x), quote(y)), utils::modifyList(defaults, list(...)))
  )
  graphics::text(x, y, rows$label,
    pos = ifelse(x > mean(range(x)), 2, 4), cex = 0.75
  )
}

laplace_panel <- function(residuals, rows, ...) {
  shown <- !rows$exact | all(rows$exact)
  residuals <- residuals[shown]
  line <- laplace_line(residuals)
  residual_panel(line$quantiles, residuals, lapply(rows, `[`, shown),
    c("Laplace quantiles", "Theoretical quantile", "Residual"), ...
  )
  graphics::abline(0, line$slope, lty = 3)
}

# Each residual's quantile of the standard Laplace distribution, and the slope of
# the line that Laplace errors would follow.
laplace_line <- function(residuals) {
  p <- stats::ppoints(length(residuals))[rank(residuals, ties.method = "first")]
  list(
    quantiles = -sign(p - 0.5) * log(1 - 2 * abs(p - 0.5)),
    slope = stats::median(abs(residuals)) / log(2)
  )
}
