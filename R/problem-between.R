# Distances between groups of rows.

# The symmetric matrix of the sums of the distances between each two groups, and
# within each on the diagonal, in the units of `distances`. `label` has codes
# from 1.
between_sums <- function(distances, label, control) {
  count <- max(label)
  check_memory(32 * count^2, paste("A table of", counted(count, "group")))
  merging <- choose(count, 2) * survey_steps(distances)
  if (distances$form != "pairs" && merging < between_steps(distances)) {
    return(merged_sums(distances, label, control))
  }
  check_work(
    between_steps(distances),
    paste("Visiting the distances between", format_count(distances$n), "rows"),
    "Use fewer rows"
  )
  spec <- list(
    n = distances$n, label = label, coef = numeric(count), distances = distances
  )
  sums <- .Call(C_groups_between, spec, run_settings(control))
  sums + t(sums) - diag(diag(sums), count)
}

# To add up the distances between each two groups, in one pass.
between_steps <- function(distances) {
  choose(distances$n, 2) * (2 + pair_steps(distances))
}

# Where no matrix is needed: what two groups gain by being merged.
merged_sums <- function(distances, label, control) {
  count <- max(label)
  sums_within <- function(label) {
    survey_groups(distances, label, numeric(max(label)), control)$within
  }
  own <- sums_within(label)
  sums <- diag(own, count)
  for (a in seq_len(count)) {
    for (b in seq_len(a - 1)) {
      merged <- sums_within(2L - (label == a | label == b))[1]
      sums[a, b] <- sums[b, a] <- merged - own[a] - own[b]
    }
  }
  sums
}

# The squared distances between the centroids of the `units` (codes from 1),
# from the squared `distances` between their rows. Outside Euclidean space some
# may be negative; they are then `signed`.
centroid_distances <- function(distances, units, control) {
  sizes <- tabulate(units)
  placed <- with_coordinates(distances, control)
  centroids <- if (!is.null(placed)) close_centroids(placed, units, sizes)
  if (!is.null(centroids)) {
    return(centroids)
  }
  means <- between_sums(distances, units, control) / outer(sizes, sizes)
  spread <- diag(means)
  squares <- (means - outer(spread, spread, `+`))[lower.tri(means)]
  error <- 2 * distance_error(distances, max(means), 0) +
    8 * (1 + max(sizes) / 4) * epsilon * max(means)
  squares <- zap(squares, error)
  list(
    n = length(sizes), stored = squares, unit = distances$unit, whole = FALSE,
    relative = 0, absolute = error, zero = 0, cap = Inf, power = 1, v = 1,
    form = "pairs", signed = any(squares < 0)
  )
}

# The same from coordinates, where no large square has to cancel; NULL unless some
# centroids differ by so little of the data's range that this matters. A mean of m
# values has at most m roundings in each column, and a distance has two ends.
close_centroids <- function(distances, units, sizes) {
  check_memory(32 * length(sizes)^2, paste("A table of", counted(length(sizes), "group")))
  size <- sum(column_sizes(distances$points))
  distances$points <- unname(rowsum(distances$points, units)) / sizes
  distances$absolute <- distances$absolute + max(sizes) * epsilon * size
  gaps <- stats::dist(distances$points)
  if (any(gaps > distances$absolute & gaps < 1e-3 * size)) {
    replace(distances, c("n", "whole", "form"), list(length(sizes), FALSE, "pairs"))
  }
}
