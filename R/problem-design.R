# Where the user's permutations can take each row (src/design.h), and the null
# means that follow. `strata` are the test's own, for its `n` rows, or NULL.

# For a how() design that confines the rows more closely than the `strata` do:
# each row's `block`, `plot` and `orbit`, as codes, and how the `plots` and the
# rows `within` them move. Otherwise NULL.
design_layout <- function(control, strata, n) {
  how <- how_of(control$design)
  design_strata(control, strata, n)
  if (is.null(how) ||
    (design_kind(how) == "free" && !has_finer_blocks(control, max(nlevels(strata), 1)))) {
    return(NULL)
  }
  if (is.null(how$plots$strata)) how$plots$type <- "none"
  block <- cell_codes(list(how$blocks %||% strata %||% numeric(n)))
  plot <- cell_codes(list(factor(block), factor(how$plots$strata %||% block)))
  place <- replace(plot, order(plot), sequence(tabulate(plot)))
  fixed <- list(block, plot, place)[c(TRUE, how$plots$type == "none", how$within$type == "none")]
  list(
    block = block, plot = plot, orbit = cell_codes(fixed),
    plots = unclass(how$plots), within = unclass(how$within)
  )
}

# Codes for sets of rows that no permutation leaves; NULL if there is only one.
held_rows <- function(control, strata, n) {
  held <- if (is.matrix(control$design)) {
    .Call(C_design_links, design_matrix(control, n, strata))
  } else {
    design_layout(control, strata, n)$orbit %||% design_strata(control, strata, n)
  }
  if (length(unique(held)) > 1) cell_codes(list(held))
}

# The null mean of the `score` of `cross` (R/problem-tables.R) under a `layout`.
design_score_mean <- function(cross, score, layout) {
  x <- rep(cross$x, cross$count)
  y <- rep(cross$y, cross$count)
  if (score$kind == "concordance") {
    rows <- order(layout$plot)
    size <- tabulate(layout$plot)
    return(.Call(C_design_concordance, c(layout[c("plots", "within")], list(
      x = x[rows], y = y[rows], orbit = layout$orbit[rows], size = size,
      block = layout$block[rows][cumsum(size)]
    ))))
  }
  sum(vapply(split(seq_along(x), layout$orbit), function(rows) {
    down <- unique(x[rows])
    across <- unique(y[rows])
    .Call(C_tables_gaps_mean, list(
      kind = "gaps", power = score$power,
      by_row = score$by_row[down], by_col = score$by_col[across],
      rows = tabulate(match(x[rows], down)), cols = tabulate(match(y[rows], across))
    ))
  }, 1))
}

# The same for the `spec` of R/problem-raters.R. No orbit holds two raters' ratings,
# and the raters move independently.
design_ratings_mean <- function(spec, layout) {
  kinds <- length(spec$values)
  check_memory(8 * length(spec$codes) * kinds, "The null mean under this design")
  counts <- cross_counts(layout$orbit, c(spec$codes), max(layout$orbit), kinds)
  shares <- lapply(matrix_columns(matrix(layout$orbit, spec$objects)), function(orbit) {
    (counts / rowSums(counts))[orbit, , drop = FALSE]
  })
  if (spec$unanimity) {
    return(spec$objects - sum(Reduce(`*`, shares)))
  }
  weights <- gap_weights(spec$values, spec$values, spec$power)
  all <- Reduce(`+`, shares)
  sum(vapply(shares, function(own) sum(own %*% weights * (all - own)), 1)) / 2
}

# The change that takes the `observed` score to the other side of its `mean`, whose
# terms add up to at most `size`. A whole change is not lost to their rounding.
mirror_change <- function(observed, mean, size = max(observed, mean)) {
  mirror <- 2 * (mean - observed)
  if (abs(mirror - round(mirror)) <= 32 * epsilon * size) round(mirror) else mirror
}
