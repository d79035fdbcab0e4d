# Kappa and the footrule: 1 less a sum of disagreements over its null mean. So
# they are R of a problem of blocks, here counted in either tail.

# For the sum of disagreements `observed`, with the null mean `expected`: the
# `value` of R, the `limits` and `report` that a problem needs, and `pearson3`.
# A whole sum's mean is a whole number over `objects`, which settles its ties.
# `centre` is the null mean under the user's design, if that has another.
agreement_tails <- function(observed, expected, alternative, objects = NULL, centre = NULL) {
  mirror <- 2 * (expected - observed)
  if (!is.null(objects)) mirror <- round(mirror * objects) / objects
  if (!is.null(centre)) mirror <- mirror_change(observed, centre)
  opposite <- c(less = "greater", greater = "less", two.sided = "two.sided")
  report <- function(change) 1 - (observed + change) / expected
  list(
    value = report(0), report = report,
    limits = tail_limits(opposite[[alternative]], mirror),
    pearson3 = function(fields) {
      if (is.na(fields$T)) 1 else pearson3_tails(-fields$T, -fields$skewness, alternative)
    }
  )
}

# Two blocks, for the `score` of `cross` with the null mean `expected`. `base`
# has their delta, its mean and its moments.
two_block_definition <- function(cross, score, expected, base, alternative, control) {
  n <- sum(cross$rows)
  layout <- if (alternative == "two.sided") design_layout(control, NULL, n)
  centre <- if (!is.null(layout)) design_score_mean(cross, score, layout)
  tails <- agreement_tails(score$value, expected, alternative, if (score$whole) n, centre)
  list(value = tails$value, problem = tables_problem(
    cross, score, tails$limits, tails$report, control, block_orders(n, 2),
    delta = base$delta, expected = base$expected, moments = base$moments, pearson3 = tails$pearson3
  ))
}

# The categories' `values` as `points` to compute with, and the `unit` and
# `error` of a gap between them to the `power`.
rating_scale <- function(values, power) {
  if (power == 0) {
    return(list(points = as.double(seq_along(values)), unit = 1, error = 0))
  }
  scale <- bound_coordinates(centred_coordinates(cbind(values)), 2)
  span <- diff(range(scale$points))
  if (!isTRUE(abs(log10(span * scale$unit)) * power < 150)) stop_extreme_units()
  list(
    points = as.vector(scale$points), unit = scale$unit^power,
    error = 2 * power * span^(power - 1) * scale$error
  )
}

# `input` is from read_raters(). Everything comes from the table's margins, so
# its counts may be huge.
two_rater_definition <- function(input, power, alternative, control) {
  scale <- rating_scale(input$values, power)
  entries <- seq_len(nrow(input$codes))
  count <- input$count %||% rep(1L, length(entries))
  if (count[1] > 1) {
    entries <- c(1L, entries)
    count <- c(1L, count[1] - 1L, count[-1])
  }
  # A rater who uses one category gets a copy of it, for the first object alone.
  raters <- lapply(1:2, function(k) {
    used <- sort(unique(input$codes[, k]))
    codes <- match(input$codes[entries, k], used)
    if (length(used) == 1) codes[1] <- 2L
    list(codes = codes, points = scale$points[rep_len(used, max(codes))])
  })
  cross <- new_cross(raters[[1]]$codes, raters[[2]]$codes, count)
  score <- gaps_score(cross, raters[[1]]$points, raters[[2]]$points, power, scale$error)
  check_weights_size(length(cross$rows), length(cross$cols))
  n <- sum(cross$rows)
  expected <- .Call(C_tables_gaps_mean, c(cross, score))
  base <- list(
    delta = score$value * scale$unit / n, expected = expected * scale$unit / n,
    moments = list(steps = 0, compute = function(third, run) {
      .Call(C_tables_gaps_spread, c(cross, score), scale$error) * c(scale$unit / n, 1)
    })
  )
  two_block_definition(cross, score, expected, base, alternative, control)
}

check_weights_size <- function(rows, cols) {
  check_memory(
    40 * rows * cols, paste("Kappa for", counted(max(rows, cols), "category", "categories")),
    "Use agreement() for measurements"
  )
}

# `x` and `y` are midranks.
footrule_definition <- function(x, y, alternative, control) {
  blocks <- pair_delta(x, y, 1, control)
  sides <- lapply(list(x, y), number_categories)
  cross <- new_cross(sides[[1]]$codes, sides[[2]]$codes)
  step <- if (all_whole(c(x, y))) 1 else 0.5
  score <- gaps_score(cross, sides[[1]]$levels / step, sides[[2]]$levels / step, 1)
  expected <- blocks$expected * length(x) / step
  two_block_definition(cross, score, expected, blocks, alternative, control)
}

# Two variables as unaligned blocks, for their delta, its mean and its moments.
pair_delta <- function(x, y, v, control) wide_problem(rbind(x, y), v, moments_control(control))

# For a problem of blocks whose routes are not to be run as they are.
moments_control <- function(control) {
  control$design <- NULL
  if (control$method == "exact") control$method <- "auto"
  control
}
