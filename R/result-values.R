# What plots and sentences read from a result, whichever test made it.

# The named value that the test `x` counted, in the units of its `null`.
tested_value <- function(x) x[["observed"]] %||% x$statistic %||% x$estimate

# The tested rows of the table `x`: their `label`, `effect` and `p`, and where
# the table has them `f`, `group` and `keys`. `symbol`, `effect_name` and `p_name`
# say what the numbers are.
table_rows <- function(x) {
  effects <- list(
    indval = c("IV", "Indicator value"), R2 = c("R2", "Share of the sum of squares (R2)"),
    statistic = c("ANOSIM R", "ANOSIM R"), R = c("A", "Chance-corrected agreement, R (A)")
  )
  keys <- attr(x, "keys")
  effect <- intersect(names(effects), names(x))[1]
  p <- intersect(c("p.adjusted", "p.value"), names(x))[1]
  if (is.null(keys) || !all(c(keys, effect, p) %in% names(x))) {
    fail("The table has lost its labels, effect sizes or p-values. Keep all its columns.")
  }
  tested <- lengths(row_tests(x)) > 0
  if (inherits(x, "mrpp_indicator")) tested <- tested & !is.na(x[["group"]] %||% TRUE)
  if (!any(tested)) fail("The table has no row with a test.")
  table <- as.data.frame(x)[tested, ]
  unadjusted <- p == "p.value" || isTRUE(startsWith(attr(x, "details")["Adjustment"], "none"))
  list(
    keys = table[keys], label = join_keys(table[keys]),
    effect = table[[effect]], p = table[[p]], f = table[["F"]], group = table[["group"]],
    symbol = effects[[effect]][1], effect_name = effects[[effect]][2],
    p_name = if (unadjusted) "p" else "adjusted p"
  )
}

join_keys <- function(columns) do.call(paste, c(unname(columns), sep = " vs "))

# The places, in order, of the `most` rows from table_rows() with the smallest p.
strongest_rows <- function(rows, most) {
  sort(utils::head(order(rows$p, -rows$effect), min(most, length(rows$p))))
}
