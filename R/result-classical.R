# What the results of the classical tests of location and scale share.

# Runs `problem` and labels the result. `input` is from read_samples() or
# read_pairs(). `statistic` is a named number; `observed` is the one that was
# counted, in the units of `null`. `...` holds the test's own fields.
run_classical <- function(problem, control, input, method, statistic,
                          estimate = NULL, observed = statistic,
                          details = character(), has_delta = TRUE, ...) {
  fields <- run_test(problem, control)
  if (!has_delta) {
    fields[c("delta", "expected", "R", "variance")] <- NA_real_
  }
  rows <- if (is.null(input$block)) describe_rows else describe_blocks
  paired <- !is.null(input$first)
  new_test(
    fields, method, input$data_name, "mrpp_classical",
    statistic = statistic, estimate = estimate %||% c(R = fields$R),
    details = c(details, rows(input, control)), dropped = input$dropped,
    observed = observed, ...,
    n = if (paired) nrow(input$first) else group_sizes(input$group),
    input = if (paired) {
      list(response = input$first - (input$second %||% 0))
    } else {
      list(
        response = input$response, group = input$group, block = input$block,
        strata = input$strata
      )
    }
  )
}

# The printout's line on a hypothesised value other than 0.
describe_mu <- function(mu) {
  if (any(mu != 0)) c(Null = paste("mu =", toString(format(mu, trim = TRUE))))
}

# Each group's size, and for one response its mean and standard deviation.
#' @export
result_table.mrpp_classical <- function(x) { # nolint: object_name_linter.
  if (is.null(x$input$group)) {
    return(NULL)
  }
  table <- data.frame(Group = names(x$n), n = unname(x$n))
  if (ncol(x$input$response) == 1) {
    parts <- unname(split(x$input$response[, 1], x$input$group))
    table[[if (is.null(x$scores)) "Mean" else "Mean score"]] <- vapply(parts, mean, 1)
    table$SD <- vapply(parts, stats::sd, 1)
  }
  table
}
