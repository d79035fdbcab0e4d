# The charts of tables of tests.

effects_chart <- function(x) {
  facts <- attr(x, "facts")
  rows <- table_rows(x)
  groups <- unique(unlist(rows$keys))
  if (length(rows$keys) == 2 && length(rows$p) > 15 && length(groups) <= 12) {
    return(pairs_chart(rows, groups))
  }
  shown <- strongest_rows(rows, 30)
  if (is.null(rows$group)) {
    key <- significance(rows$p)
    styles <- style(c("low", "high", "unknown"), ink[["blue"]], shape = c(16, 1, 4))
    note <- if (!anyNA(rows$p)) paste("Filled points have", rows$p_name, "<= 0.05")
  } else {
    note <- NULL
    key <- match(rows$group, facts$groups)
    shown <- shown[order(key[shown], -rows$effect[shown])]
    styles <- group_styles(facts$groups)
  }
  short <- shorten(groups, 40 / length(rows$keys))
  labels <- join_keys(lapply(rows$keys, function(key) short[match(key, groups)]))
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
    facts$title,
    c(note, sprintf(
      "%s, those with the smallest p-values", thinning_note(length(shown), length(rows$p), "test")
    )),
    xlab = rows$effect_name, y_axis = axis,
    right = list(at = y, labels = p, title = rows$p_name, categories = TRUE)
  )
}

significance <- function(p) ifelse(is.na(p), "unknown", ifelse(p <= 0.05, "low", "high"))

# A triangle of the pairs of `groups`, for `rows` from table_rows().
pairs_chart <- function(rows, groups) {
  places <- lapply(rows$keys, match, groups)
  across <- do.call(pmin, unname(places))
  down <- 1 - do.call(pmax, unname(places))
  key <- significance(rows$p)
  styles <- style(
    c("low", "high", "unknown"), ink[c("orange", "pale", "pale")],
    c(paste(rows$p_name, c("<= 0.05", "> 0.05")), "no p-value"), 15
  )
  values <- sub("0.", ".", sprintf("%.2f", rows$effect), fixed = TRUE)
  groups <- shorten(groups, 24)
  new_chart(
    list(
      marks("box", key, across - 0.47, down - 0.47, x1 = across + 0.47, y1 = down + 0.47),
      marks("text", "value", across, down, label = values)
    ),
    rbind(styles[styles$key %in% key, ], style("value", ink[["dark"]])),
    "Tests of pairs", rows$effect_name,
    x_axis = category_axis(groups[-length(groups)]),
    y_axis = category_axis(groups[-1], down = TRUE)
  )
}
