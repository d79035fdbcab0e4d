# Results are plain lists, so that a stored one opens in any later version.

# `fields` is from run_test(). `statistic` and `estimate` are named numbers (or
# NULL), `details` is a named character vector of lines for the printout, and
# `...` holds the test's own fields.
new_test <- function(fields, method, data_name, class = NULL,
                     statistic = c(delta = fields$delta),
                     estimate = c(R = fields$R), details = character(),
                     dropped = 0L, ...) {
  head <- list(
    statistic = statistic, estimate = estimate, method = method,
    data.name = data_name
  )
  tail <- list(details = details, dropped = dropped, format = 1L)
  structure(
    c(head, fields, list(...), tail),
    class = c(class, "mrpp_htest", "htest")
  )
}

# The printout's lines on which rows were used and how they were permuted.
# `input` is from read_rows(), and has a factor `strata` if there are any.
describe_rows <- function(input, control) {
  strata <- names(input$roles$strata)
  design <- control$design
  c(
    Rows = paste0(
      format_count(length(input$rows)),
      if (input$dropped > 0) {
        sprintf(" used; %s dropped for missing values", format_count(input$dropped))
      }
    ),
    Strata = if (length(strata)) {
      sprintf(
        "permuted within the %s of %s",
        counted(nlevels(input$strata), "level"), paste(strata, collapse = ":")
      )
    },
    Design = if (is.matrix(design)) {
      "the given permutations"
    } else if (!is.null(design)) {
      "the given how() design"
    }
  )
}

# `fit` with the named list `fields` added, NULL ones too.
with_fields <- function(fit, fields) {
  fit[names(fields)] <- fields
  fit
}
