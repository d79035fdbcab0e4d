# Puts several responses on one scale.

# `x` is the response matrix behind `coordinates`, for its column names.
commensurate_coordinates <- function(coordinates, x, options, control) {
  if (options$commensurate == "none" || ncol(x) == 1) {
    return(coordinates)
  }
  if (options$commensurate == "hotelling") {
    return(whiten(coordinates, colnames(x) %||% seq_len(ncol(x))))
  }
  v <- options$v
  divisors <- apply(coordinates$points, 2, function(column) {
    distances <- make_distances(matrix(column), distance_options(v = v), control)
    survey <- survey_groups(distances, rep(1L, nrow(x)), 1, control)
    survey$total^(1 / v) * distances$unit^(1 / v)
  })
  standardise(coordinates, divisors)
}

# Coordinates whose squared distances are d' S^-1 d.
whiten <- function(coordinates, names) {
  centre <- function(x) x - rep(colMeans(x), each = nrow(x))
  coordinates <- standardise(coordinates, column_sizes(coordinates$points))
  parts <- qr(centre(coordinates$points), tol = 1e-9)
  if (parts$rank < length(names)) {
    fail(
      "Hotelling commensuration needs independent responses, but %s. %s",
      describe_dependence(centre(coordinates$points), parts, names),
      "Leave one out, or use `commensurate = \"euclidean\"`."
    )
  }
  inverse <- backsolve(qr.R(parts), diag(length(names)))
  list(
    points = coordinates$points %*% inverse, unit = 1,
    error = drop(coordinates$error %*% abs(inverse)) * length(names),
    relative = coordinates$relative +
      4 * epsilon * kappa(qr.R(parts), exact = TRUE)
  )
}

describe_dependence <- function(x, parts, names) {
  spare <- parts$pivot[parts$rank + 1]
  if (all(x[, spare] == 0)) {
    return(sprintf("`%s` is constant", names[spare]))
  }
  others <- which(abs(qr.coef(parts, x[, spare])) > 1e-7)
  sprintf("`%s` is a linear function of %s", names[spare], ticked(names[others]))
}
