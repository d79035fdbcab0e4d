# Exact tests from the whole null distribution of Kendall's S, or of a sum of
# whole gap weights. They reach sparse tables, which are too many to walk.

# The arguments are as in tables_problem(). NULL if no recursion applies.
table_recursion_route <- function(cross, score, limits, arrangements, report) {
  if (score$kind == "squares" || !score$whole || isTRUE(score$ratio)) {
    return(NULL)
  }
  plain <- c(cross[c("rows", "cols")], score, into_rows = TRUE)
  flipped <- plain
  flipped[c("cols", "rows", "into_rows")] <- list(plain$rows, plain$cols, FALSE)
  if (score$kind == "gaps") flipped[c("by_col", "by_row")] <- score[c("by_row", "by_col")]
  choose_route(lapply(list(plain, flipped), function(spec) {
    spec$inversions <- spec$kind == "concordance" && all(spec$cols == 1)
    spec[c("limits", "arrangements")] <- list(limits, arrangements)
    new_route(
      call_tables_recur, spec, new_cost(table_recursion_steps(spec)),
      report = report, keeps = length(formals(report)) == 1, splits = FALSE
    )
  }))$route
}

# `spec` is from table_recursion_route(). Inf where the counts would overflow, or
# the states outgrow the memory limit.
table_recursion_steps <- function(spec) {
  rows <- as.double(spec$rows)
  n <- sum(rows)
  pairs <- (n^2 - sum(rows^2)) / 2
  if (spec$inversions) {
    merged <- cumsum(rows)
    size <- max(lchoose(merged, rows))
    bytes <- 8 * pairs * (3 + max(pmin(rows, merged - rows)))
    steps <- 0.25 * pairs^2 + 3 * pairs * n
  } else {
    dealt <- if (spec$into_rows) rows else spec$cols
    size <- lfactorial(n) - sum(lfactorial(dealt))
    states <- exp(sum(log(rows + 1)))
    span <- if (spec$kind == "gaps") diff(range(spec$by_row, spec$by_col))
    values <- 1 + if (is.null(span)) pairs / 2 else n * span^spec$power / 2
    bytes <- 8 * (states * (values + 2) + max(rows, spec$cols)^2)
    moves <- sum(pmin(rows, sum(spec$cols^2) / n) + 1) / 3
    steps <- bytes * 1.5 + states * (moves * values * 0.8 + 8 * length(rows)^2)
  }
  if (size < 690 && bytes <= min(memory_limit(), 1e9)) 1e5 + steps else Inf
}

call_tables_recur <- function(spec, run) {
  found <- .Call(C_tables_recur, spec)
  ways <- found$ways
  change <- found$least + seq_along(ways) - 1 - spec$value
  extreme <- change <= spec$limits[1] | change >= spec$limits[2]
  out <- share_of(sum(ways[extreme]), sum(ways), spec$arrangements)
  if (run$keep) out$null <- rep(change, round(ways * (spec$arrangements / sum(ways))))
  out
}
