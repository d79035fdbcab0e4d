#' Print and summarise a test
#'
#' The printout holds what a methods section needs: how the test was defined,
#' the statistics, and how the p-value was obtained. `summary()` adds the null
#' distribution's moments and quantiles. Both are plain ASCII.
#'
#' @param x,object A test result (class `"mrpp_htest"`), or its summary.
#' @param digits Integer. Significant digits to show.
#' @param ... Ignored.
#' @return `print()` returns `x`, invisibly. `summary()` returns a list with the
#'   `test` and the `quantiles` of its null distribution (`NULL` if that was not
#'   kept).
#' @examples
#' fit <- mrpp(cbind(sp1, sp2) ~ group, data = plots15, distance = "bray")
#' summary(fit)
#' @export
print.mrpp_htest <- function(x, digits = 4, ...) {
  cat("\n\t", x$method, "\n\n", sep = "")
  print_lines(c(Data = x$data.name, x$details))
  test <- upgrade(x)
  table <- result_table(test)
  if (!is.null(table)) {
    cat("\n")
    print(table, digits = digits, row.names = FALSE)
  }
  cat("\n")
  print_lines(c(statistic_lines(test, digits), p_lines(test, digits)))
  cat("\n")
  invisible(x)
}

#' @rdname print.mrpp_htest
#' @export
summary.mrpp_htest <- function(object, ...) {
  shares <- c(0, 0.001, 0.01, 0.05, 0.5, 0.95, 0.99, 0.999, 1)
  quantiles <- if (!is.null(object$null)) {
    stats::quantile(object$null, shares, type = 1, na.rm = TRUE)
  }
  structure(
    list(test = object, quantiles = quantiles),
    class = "summary.mrpp_htest"
  )
}

#' @rdname print.mrpp_htest
#' @export
print.summary.mrpp_htest <- function(x, digits = 4, ...) {
  test <- x$test
  print(test, digits = digits)
  lines <- c(
    "Null delta" = equations(c(
      mean = test$expected, variance = test$variance, skewness = test$skewness
    ), digits),
    "Pearson III" = equations(c(p = test$p.pearson3), digits),
    Arrangements = if (!is.na(test$arrangements)) format_count(test$arrangements)
  )
  print_lines(lines)
  if (!is.null(x$quantiles)) {
    cat("\nQuantiles of the null distribution:\n")
    print(x$quantiles, digits = digits)
  }
  cat("\n")
  invisible(x)
}

# A data frame for the middle of the printout, or NULL.
result_table <- function(x) UseMethod("result_table")

#' @export
result_table.default <- function(x) NULL

# A named character vector as "Name:  text" lines, wrapped under the text.
print_lines <- function(lines) {
  labels <- ifelse(nzchar(names(lines)), paste0(names(lines), ":"), "")
  indent <- max(14, nchar(labels) + 1)
  for (k in seq_along(lines)) {
    text <- strwrap(fold_bytes(lines[[k]]), max(20, getOption("width") - indent))
    margin <- formatC(c(labels[k], character(length(text) - 1)), width = -indent)
    cat(paste0(margin, text, "\n"), sep = "")
  }
}

# "a = 1, b = 2" from the named numbers that are not NA; NULL if none is left.
equations <- function(values, digits) {
  values <- values[!is.na(values)]
  if (length(values)) {
    toString(paste(names(values), "=", vapply(values, format, "", digits = digits)))
  }
}

# delta and its mean can agree in their first several digits.
statistic_lines <- function(x, digits) {
  more <- min(6, max(0, -ceiling(log10(abs(x$R))), na.rm = TRUE))
  c(
    Statistic = equations(x$facts$shown, digits),
    Alternative = x[["alternative"]],
    Delta = equations(c(observed = x$delta, expected = x$expected), digits + more),
    Effect = equations(c("R (A)" = x$R, T = x$T), digits)
  )
}

p_lines <- function(x, digits) {
  if (is.na(x$p.method)) {
    return(c("P-value" = if (was_tested(x)) "not computed (permutations = 0)" else "none"))
  }
  extreme <- function(noun) {
    if (is.infinite(x$total)) {
      return(paste("from", counted(x$total, noun)))
    }
    paste(format_count(x$count), "of", counted(x$total, noun), "as or more extreme")
  }
  p <- format(x$p.value, digits = digits, scientific = x$p.value < 1e-4)
  interval <- vapply(x$p.conf.int, format, "", digits = 3, scientific = 3)
  note <- if (identical(x$variance, 0)) "Every arrangement gives the same delta."
  switch(x$p.method,
    exact = c(
      "P-value" = paste0(p, ", exact"), extreme("arrangement"), note
    ),
    resample = c(
      "P-value" = sprintf(
        "%s, by resampling (95%% interval %s to %s)", p, interval[1], interval[2]
      ),
      extreme("permutation"), note
    ),
    pearson3 = c(
      "P-value" = paste0(p, ", by the Pearson type III approximation"),
      if (is.null(note)) {
        paste(
          "to the exact moments of", counted(x$arrangements, "arrangement")
        )
      },
      note
    )
  )
}

# The heading of `xi`, which is a mean of distances to the power v.
mean_distance_title <- function(x) {
  v <- x$input$options$v
  paste0("Mean distance", if (v != 1) paste0("^", format(v)))
}
