# Exact tests that enumerate the tables with given margins, each weighed by the
# arrangements that give it.
#
# Every statistic here is a quadratic in the table's counts. Its `form` is a
# list of terms to add up: a matrix of weights for the cells, or
# list(rows, cols), two square matrices that stand for half the sum of
# rows[i, k] * cols[j, l] * counts[i, j] * counts[k, l].

# `rows` and `cols` are the margins, and `arrangements` is a multiple of the
# ways to deal the objects into the rows. `describe()` is called only if the walk
# is within reach, and returns a list of
#   counts  the observed table
#   form    the statistic
#   limits  a change from its observed value is extreme if at most the first or
#           at least the second
#   error   how far equal values may differ through the form's own numbers
#   shown   the forms whose changes `report` takes, if not just `form`
# and perhaps a `tolerance`: there is no route if rounding could exceed it.
table_walk_route <- function(rows, cols, arrangements, describe, report) {
  steps <- table_walk_steps(rows, cols)
  spec <- if (is.finite(steps)) {
    c(describe(), list(
      counting = can_count_tables(rows, cols), dealt = count_arrangements(rows),
      units = min(1024, ceiling(sqrt(steps / 1e6)))
    ))
  }
  if (!is.null(spec$tolerance) && form_rounding(spec$counts, spec$form) > spec$tolerance) {
    return(NULL)
  }
  new_route(
    call_tables_walk, spec, new_cost(steps),
    keeps = TRUE, finish = function(counts) weigh_tally(counts, arrangements),
    copies = round(arrangements / (spec$dealt %||% arrangements)),
    report = function(changes) {
      changes <- split(changes, gl(length(changes) / spec$dealt, spec$dealt))
      do.call(report, unname(changes))
    }
  )
}

# The walk holds a slope for each pair of free cells.
most_free_cells <- 1000

# A table costs little; a move to the next run of them costs more, and sparse
# tables take many such moves.
table_walk_steps <- function(rows, cols) {
  free <- (length(rows) - 1) * (length(cols) - 1)
  tables <- if (free <= most_free_cells) count_tables(rows, cols) else Inf
  if (tables > 1e15) {
    return(Inf)
  }
  second <- function(x) sort(x, decreasing = TRUE)[2]
  run <- 1 + min(second(rows) / length(cols), second(cols) / length(rows))
  moved <- sum(rows) - max(rows, cols)
  moves <- (1 + free / (moved + 1)) * (1 + free / 1000) / run
  each <- if (can_count_tables(rows, cols)) 2.5 + 16 * moves else 6.5 + 40 * moves
  2e5 + 40 * free^2 + tables * each
}

# Whether Pascal's triangle can weigh the tables: see src/tables.h. It is worth
# more memory where it makes the count exact.
can_count_tables <- function(rows, cols) {
  size <- lfactorial(sum(rows)) - sum(lfactorial(rows))
  binomials <- (max(cols) + 1) * min(max(cols), sort(rows, decreasing = TRUE)[2])
  size < 690 && binomials < if (size < 37) 2e7 else 2e6
}

call_tables_walk <- function(spec, run) {
  walk <- function(form, keep) {
    free <- free_cells(spec$counts, form)
    rounding <- form_rounding(spec$counts, form)
    slack <- rounding + spec$error
    look <- if (rounding > 0) second_look(spec$counts, form)
    free$look <- if (!is.null(look)) c(look, doubt = slack, error = spec$error)
    free$limits <- spec$limits + c(slack, -slack) * (is.null(look) | spec$limits != 0)
    free$kept <- if (keep) spec$dealt else 0
    out <- .Call(C_tables_walk, c(free, spec[c("counting", "units")]), run)
    if (keep && is.null(look)) out$null[abs(out$null) <= slack] <- 0
    out
  }
  out <- walk(spec$form, run$keep && is.null(spec$shown))
  if (run$keep && !is.null(spec$shown)) {
    out$null <- unlist(lapply(spec$shown, function(form) walk(form, TRUE)$null))
  }
  out
}

# The walk's rounding is that of its largest values, and could swamp a near tie.
# This is how C may settle those (src/tables.h), laid out as in free_cells(); NULL
# for a form that ties one row to another.
second_look <- function(counts, form) {
  term <- form[[1]]
  if (length(form) > 1 || (is.list(term) && any(term$rows[lower.tri(term$rows)] != 0))) {
    return(NULL)
  }
  down <- order(rowSums(counts))
  across <- order(colSums(counts))
  parts <- if (is.list(term)) {
    list(by_cell = 0 * counts, by_col = diag(term$rows)[down], between = term$cols[across, across])
  } else {
    list(by_cell = t(term[down, across]), by_col = 0 * down, between = diag(0, length(across)))
  }
  lapply(c(parts, list(observed = t(counts[down, across]))), as.double)
}

# The form as C takes it (src/tables.h): in the free cells of the transposed
# table, with the largest margins last.
free_cells <- function(counts, form) {
  down <- order(rowSums(counts))
  across <- order(colSums(counts))
  # How the cells of a margin move with its free ones.
  moves <- function(by_size) {
    rbind(diag(length(by_size) - 1), -1)[order(by_size), , drop = FALSE]
  }
  p <- moves(down)
  q <- moves(across)
  origin <- counts[utils::head(down, -1), utils::head(across, -1), drop = FALSE]
  slope <- 0
  curve <- diag(0, length(origin))
  for (term in form) {
    slope <- slope + term_slope(term, counts)
    if (is.list(term)) {
      curve <- curve + (t(p) %*% term$rows %*% p) %x% (t(q) %*% term$cols %*% q)
    }
  }
  list(
    rows = as.integer(colSums(counts)[across]),
    cols = as.integer(rowSums(counts)[down]),
    origin = as.integer(t(origin)), slope = c(t(q) %*% t(slope) %*% p),
    curve = c(curve)
  )
}

term_slope <- function(term, counts) {
  if (is.list(term)) term$rows %*% counts %*% t(term$cols) else term
}

# A bound on the rounding error in the walk's value for any table; 0 if its sums
# are of whole numbers that a double holds.
form_rounding <- function(counts, form) {
  # The largest row and column take up the moves of all the other cells.
  reach <- cell_reach(counts)
  row <- which.max(rowSums(counts))
  col <- which.max(colSums(counts))
  reach[row, ] <- colSums(reach[-row, , drop = FALSE])
  reach[, col] <- rowSums(reach[, -col, drop = FALSE])
  sizes <- rapply(form, abs, how = "list")
  size <- sum(vapply(sizes, function(term) sum(reach * term_slope(term, counts + reach)), 1))
  whole <- all_whole(unlist(form, use.names = FALSE))
  if (whole && size < 2^51) 0 else (sum(dim(counts)) + 8) * epsilon * size
}

# How far each cell can move from its count, in a table of any weight.
cell_reach <- function(counts) {
  rows <- rowSums(counts)
  cols <- colSums(counts)
  most <- outer(rows, cols, pmin)
  least <- pmax(outer(rows, cols, `+`) - sum(rows), 0)
  pmin(
    pmax(most - counts, counts - least),
    abs(counts - outer(rows, cols) / sum(rows)) + 20 * sqrt(most)
  )
}

# The walk's tally (src/tables.h) as a count out of `arrangements`.
weigh_tally <- function(counts, arrangements) {
  digits <- matrix(utils::head(counts$count, -1), ncol = 2)
  sums <- colSums(digits * 2^(24 * (seq_len(nrow(digits)) - 45)))
  c(share_of(sums[1], sums[2], arrangements), counts["null"])
}
