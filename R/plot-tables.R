# The charts of tables of tests.

effects_chart <- function(x) {
  rows <- table_rows(x)
  groups <- unique(unlist(rows$keys))
  if (length(rows$keys) == 2 && length(rows$p) > 15 && length(groups) <= 12) {
    return(pairs_chart(rows, groups))
  }
  shown <- strongest_rows(rows, 30)
  if (is.null(rows$group)) {
    key <- significance(rows$p)
    styles <- significance_styles(rows, ink[c("blue", "mid", "mid")], c(16, 1, 4))
  } else {
    groups <- colnames(attr(x, "indval"))
    key <- match(rows$group, groups)
    shown <- shown[order(key[shown], -rows$effect[shown])]
    styles <- group_styles(groups)
  }
  labels <- do.call(paste, c(lapply(unname(rows$keys), shorten, 40 / length(rows$keys)), sep = " vs "))
  y <- -seq_along(shown)
  axis <- category_axis(labels[shown], down = TRUE, width = 60)
  p <- vapply(rows$p[shown], function(p) sub("^p (= )?|no p-value", "", p_phrase(p, 2)), "")
  effect <- rows$effect[shown]
  known <- !is.na(effect)
  new_chart(
    list(
      marks("segment", "stem", 0, -0.5, x1 = 0, y1 = min(y) - 0.5),
      marks("segment", "stem", effect[known], y[known], x1 = 0, y1 = y[known]),
      marks("point", key[shown][known], effect[known], y[known], size = 1.2)
    ),
    rbind(styles[styles$key %in% key[shown], ], style("stem", ink[["pale"]])),
    table_title(x),
    if (length(shown) < length(rows$p)) {
      paste0(thinning_note(length(shown), length(rows$p)), ", those with the smallest p-values")
    },
    xlab = rows$effect_name, y_axis = axis,
    right = list(at = y, labels = p, title = rows$p_name, categories = TRUE)
  )
}

table_title <- function(x) {
  switch(attr(x, "keys")[1],
    species = "Indicator species",
    term = "Tests of terms",
    "Tests of pairs"
  )
}

significance <- function(p) ifelse(is.na(p), "unknown", ifelse(p <= 0.05, "low", "high"))

significance_styles <- function(rows, colours, shapes) {
  labels <- c(paste(rows$p_name, c("<= 0.05", "> 0.05")), "no p-value")
  styles <- style(c("low", "high", "unknown"), colours, labels, shapes)
  styles[styles$key %in% significance(rows$p), ]
}

# A triangle of the pairs of `groups`, for `rows` from table_rows().
pairs_chart <- function(rows, groups) {
  places <- lapply(rows$keys, match, groups)
  across <- do.call(pmin, unname(places))
  down <- 1 - do.call(pmax, unname(places))
  new_chart(
    list(
      marks(
        "box", significance(rows$p), across - 0.47, down - 0.47,
        x1 = across + 0.47, y1 = down + 0.47
      ),
      marks("text", "value", across, down, label = sub("0.", ".", sprintf("%.2f", rows$effect), fixed = TRUE))
    ),
    rbind(
      significance_styles(rows, ink[c("sky", "pale", "pale")], 15), style("value", ink[["dark"]])
    ),
    "Tests of pairs", rows$effect_name,
    x_axis = category_axis(groups[-length(groups)], width = 24),
    y_axis = category_axis(groups[-1], down = TRUE, width = 24)
  )
}
