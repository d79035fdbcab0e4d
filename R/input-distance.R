# The arguments that define the distance, checked, as the `options` list.

distance_names <- c(
  euclidean = "Euclidean", manhattan = "Manhattan", maximum = "maximum",
  minkowski = "Minkowski", bray = "Bray-Curtis (Sorensen)",
  jaccard = "Jaccard", chord = "chord", hellinger = "Hellinger",
  canberra = "Canberra", gower = "Gower"
)

# `p` is NULL unless the user gave it.
distance_options <- function(distance = "euclidean", v = 1, p = NULL,
                             commensurate = "none", rank = FALSE,
                             truncate = Inf, period = NULL, binary = FALSE,
                             pseudocount = NULL) {
  options <- list(
    distance = check_distance(distance),
    v = check_positive(v, "v"),
    p = check_positive(p %||% 2, "p", infinite = TRUE),
    commensurate = check_choice(
      commensurate, c("none", "euclidean", "hotelling"), "commensurate"
    ),
    rank = check_flag(rank, "rank"),
    truncate = check_positive(truncate, "truncate", infinite = TRUE),
    period = if (!is.null(period)) check_positive(period, "period"),
    binary = check_flag(binary, "binary"),
    pseudocount = if (!is.null(pseudocount)) check_positive(pseudocount, "pseudocount")
  )
  if (!is.null(pseudocount) && !(is_string(distance) && pmatch(distance, "aitchison", 0))) {
    fail("`pseudocount` is for `distance = \"aitchison\"`.")
  }
  check_distance_options(options, p)
}

# The `options` must fit together.
check_distance_options <- function(options, p) {
  if (!is.null(p) && minkowski_order(options) %in% 2) {
    options$distance <- "minkowski"
  }
  if (!is.null(p) && !identical(options$distance, "minkowski")) {
    if (!identical(minkowski_order(options), options$p)) {
      fail("`p` is the order of a Minkowski distance. Drop it, or `distance`.")
    }
  }
  if (options$commensurate == "hotelling" && !minkowski_order(options) %in% 2) {
    fail("Hotelling commensuration needs `distance = \"euclidean\"`.")
  }
  if (!is.null(options$period) && is.na(minkowski_order(options))) {
    fail("`period` sets the distance, to the arc. Drop `distance`.")
  }
  options
}

# A function, one of our names, or a name for vegan to judge.
check_distance <- function(distance) {
  if (is.function(distance) || (is_string(distance) && distance %in% names(distance_names))) {
    return(distance)
  }
  if (!is_string(distance)) {
    stop_argument("distance", "a name or a function", distance)
  }
  known <- c(
    stats::setNames(nm = names(distance_names)),
    sorensen = "bray", "bray-curtis" = "bray"
  )
  place <- pmatch(sub("euclidian", "euclidean", tolower(distance)), names(known))
  if (is.na(place)) place <- pmatch(tolower(distance), names(distance_names))
  if (is.na(place)) distance else known[[place]]
}

# NA for a distance outside Minkowski's family.
minkowski_order <- function(options) {
  if (is.function(options$distance)) {
    return(NA_real_)
  }
  orders <- c(euclidean = 2, manhattan = 1, maximum = Inf, minkowski = options$p)
  unname(orders[options$distance])
}
