# What each kind of table means by its columns.

# Of `effects` and of the p-values, a reader takes the first column that is left.
#   title     that of its plot
#   subject   that of its sentence, if not its method
#   effects   for each column of effect sizes, c(symbol, name)
#   adjusted  whether the column `p.adjusted` is
#   tidy      broom's names for the columns
#   beside    a column that a sentence gives beside the effect
#   listed    how many rows a sentence gives
#   groups    the labels in the column `group`; a row with none is not reported
#   parts     fields of the rows' tests that summary() adds
table_facts <- function(title, effects = agreement_effect, adjusted = TRUE,
                        tidy = c(estimate = "R", statistic = "delta"), beside = NULL,
                        listed = Inf, groups = NULL, parts = NULL, subject = NULL) {
  list(
    title = title, effects = effects, tidy = c(tidy, adj.p.value = "p.adjusted"),
    p = c(p.adjusted = if (adjusted) "adjusted p" else "p", p.value = "p"),
    beside = beside, listed = listed, groups = groups, parts = parts, subject = subject
  )
}

agreement_effect <- list(R = c("A", "Chance-corrected agreement, R (A)"))

# `method` is that of the whole test.
pairwise_facts <- function(method, anosim, adjusted) {
  table_facts(
    "Tests of pairs", c(if (anosim) list(statistic = c("ANOSIM R", "ANOSIM R")), agreement_effect),
    adjusted, c(estimate = "R", statistic = if (!anosim) "delta"),
    listed = 6, subject = paste(method, "by pairs of groups")
  )
}

permanova_facts <- function() {
  table_facts(
    "Tests of terms", list(R2 = c("R2", "Share of the sum of squares (R2)")),
    tidy = c(df = "Df", sumsq = "SumOfSqs", r.squared = "R2", statistic = "F"), beside = "F"
  )
}

indicator_facts <- function(groups) {
  table_facts(
    "Indicator species", list(indval = c("IV", "Indicator value")),
    tidy = c(estimate = "indval"), listed = 6, groups = groups, parts = c("specificity", "fidelity")
  )
}

# What the plot of an odds ratio, and of gamma beyond 2 x 2, must say.
odds_axis <- "Odds ratio (log scale)"
counted_by_s <- "the p-value counts by Kendall's S"

# The tested rows of the table `x`: their `keys`, `label`, `effect` and `p`, and
# any `group` and values `beside`. `symbol`, `effect_name` and `p_name` say what
# the numbers are.
table_rows <- function(x) {
  facts <- attr(x, "facts")
  keys <- attr(x, "keys")
  effect <- intersect(names(facts$effects), names(x))[1]
  p <- intersect(names(facts$p), names(x))[1]
  if (is.null(keys) || !all(c(keys, effect, p) %in% names(x))) {
    fail("The table has lost its labels, effect sizes or p-values. Keep all its columns.")
  }
  group <- if (length(facts$groups)) x[["group"]]
  tested <- lengths(row_tests(x)) > 0 & !is.na(group %||% TRUE)
  if (!any(tested)) fail("The table has no row with a test.")
  table <- as.data.frame(x)[tested, ]
  list(
    keys = table[keys], label = join_keys(table[keys]), effect = table[[effect]], p = table[[p]],
    beside = table[intersect(facts$beside, names(x))], group = group[tested],
    symbol = facts$effects[[effect]][1], effect_name = facts$effects[[effect]][2],
    p_name = facts$p[[p]]
  )
}

join_keys <- function(columns) do.call(paste, c(unname(columns), sep = " vs "))

# The places, in order, of the `most` rows from table_rows() with the smallest p.
strongest_rows <- function(rows, most) {
  sort(utils::head(order(rows$p, -rows$effect), min(most, length(rows$p))))
}
