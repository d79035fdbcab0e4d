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

# `fit` with the named list `fields` added, NULL ones too.
with_fields <- function(fit, fields) {
  fit[names(fields)] <- fields
  fit
}

# `kinds` names the classes that will do, and has the functions that make them.
check_fit <- function(fit, kinds) {
  reject_vegan_fit(fit)
  if (!inherits(fit, names(kinds)) || is.null(fit$input)) {
    stop_argument("fit", paste("a result of", listing(kinds, last = "or")), fit)
  }
}

reject_vegan_fit <- function(fit) {
  if (inherits(fit, c("mrpp", "anosim"))) {
    fail(
      "`fit` was made by vegan, and does not hold its data. Use %s.",
      if (inherits(fit, "mrpp")) {
        "mrpp::mrpp(), which vegan masks if it is attached later"
      } else {
        "anosim_test()"
      }
    )
  }
}
