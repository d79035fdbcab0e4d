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
  cheapest_route(lapply(list(plain, flipped), function(spec) {
    spec$inversions <- spec$kind == "concordance" && all(spec$cols == 1)
    spec[c("limits", "arrangements")] <- list(limits, arrangements)
    new_route(
      call_tables_recur, spec, table_recursion_work(spec),
      report = report, keeps = length(formals(report)) == 1, splits = FALSE
    )
  }))
}

call_tables_recur <- function(spec, run) {
  found <- .Call(C_tables_recur, spec)
  ways <- found$ways
  change <- found$least + seq_along(ways) - 1 - spec$value
  extreme <- change <= spec$limits[1] | change >= spec$limits[2]
  out <- share_of_weight(sum(ways[extreme]), sum(ways), spec$arrangements)
  if (run$keep) out$null <- rep(change, round(ways * (spec$arrangements / sum(ways))))
  out
}
