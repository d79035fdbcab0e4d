# Each named distance, as a transform of the coordinates and a metric in C.

c_metrics <- c(
  "euclidean", "manhattan", "maximum", "minkowski", "bray", "jaccard",
  "canberra", "arc"
)

computed_distances <- function(x, options, control, noise) {
  name <- options$distance
  order <- minkowski_order(options)
  metric <- if (!is.null(options$period)) {
    arc_metric(x, options$period, noise)
  } else if (!is.na(order) || name == "gower") {
    coordinates <- centred_coordinates(x, noise)
    coordinates <- commensurate_coordinates(coordinates, x, options, control)
    if (name == "gower") {
      gower_metric(coordinates, attr(x, "variables") %||% seq_len(ncol(x)))
    } else {
      minkowski_metric(bound_coordinates(coordinates, options$v), order)
    }
  } else {
    check_abundances(x, name)
    coordinates <- c(snap_values(x), relative = 0)
    coordinates$error <- numeric(ncol(x)) + coordinates$error
    coordinates <- commensurate_coordinates(coordinates, x, options, control)
    if (options$commensurate != "none") check_abundances(replace(x, TRUE, coordinates$points), name)
    abundance_metric(coordinates, name)
  }
  dims <- ncol(metric$points)
  list(
    n = nrow(x), points = metric$points, dims = dims,
    metric = match(metric$name, c_metrics) - 1,
    parameter = metric$parameter %||% 0, unit = metric$unit,
    relative = metric$relative + (1 + sqrt(dims)) * epsilon,
    absolute = metric$absolute,
    whole = metric$absolute == 0 && largest_size(metric$points) >= 1
  )
}

minkowski_metric <- function(coordinates, order) {
  dims <- ncol(coordinates$points)
  if (dims == 1) order <- 2
  named <- c("euclidean", "manhattan", "maximum")[match(order, c(2, 1, Inf))]
  coordinates$name <- if (is.na(named)) "minkowski" else named
  coordinates$parameter <- order
  if (is.na(named)) {
    coordinates$relative <- coordinates$relative + 4 * epsilon / min(order, 1)
  }
  coordinates$absolute <- 2 * sum(coordinates$error)
  coordinates
}

# The mean over the variables. `variable` numbers the one behind each column: a factor
# has several columns, of which unlike rows differ in two.
gower_metric <- function(coordinates, variable) {
  coded <- tabulate(variable)[variable] > 1
  divisors <- column_ranges(coordinates$points) * (1 + coded) * max(variable)
  minkowski_metric(standardise(coordinates, divisors), 1)
}

arc_metric <- function(x, period, noise) {
  if (ncol(x) != 1) {
    fail("`period` is for one circular response, but there are %d.", ncol(x))
  }
  snapped <- snap_values(c(period, x), noise)
  period <- snapped$points[1]
  if (largest_size(snapped$points) > 1e15 * period) {
    fail("`period` is too small for values of this size: no digits of an angle are left.")
  }
  list(
    name = "arc", points = matrix(snapped$points[-1] %% period),
    parameter = period, unit = snapped$unit, relative = 0,
    absolute = 2 * snapped$error
  )
}

# These distances have no unit and lie between 0 and 2.
abundance_metric <- function(coordinates, name) {
  x <- coordinates$points
  exact <- all(coordinates$error == 0)
  if (!name %in% c("chord", "hellinger")) {
    bounded <- bound_coordinates(coordinates, 2)
    if (bounded$unit > coordinates$unit && any(bounded$points == 0 & x != 0)) stop_extreme_units()
    x <- bounded$points
  } else {
    x <- .Call(C_unit_rows, x, name == "hellinger")
    name <- "euclidean"
    exact <- FALSE
  }
  list(
    name = name, points = x, unit = 1, relative = coordinates$relative,
    absolute = if (exact) 0 else 8 * epsilon
  )
}

check_abundances <- function(x, name) {
  shown <- distance_names[[name]]
  signed <- name %in% c("chord", "canberra")
  if (!signed && min(x) < 0) {
    fail(
      "The %s distance cannot take the negative values in %s.",
      shown, name_response_rows(x, which(rowSums(x < 0) > 0))
    )
  }
  empty <- which(rowSums(if (signed) abs(x) else x) == 0)
  if (length(empty) > (name == "canberra")) {
    fail(
      "The %s distance is not defined for empty rows: see %s. %s",
      shown, name_response_rows(x, empty),
      "Drop them, or choose another distance."
    )
  }
}
