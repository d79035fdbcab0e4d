# Slow, obvious twins of the kernels for groups.

# Every distinct order of `labels`, one per row.
all_orders <- function(labels) {
  if (length(unique(labels)) == 1) {
    return(matrix(labels, 1))
  }
  do.call(rbind, lapply(unique(labels), function(first) {
    cbind(first, all_orders(labels[-match(first, labels)]), deparse.level = 0)
  }))
}

# Every arrangement of the integer `labels` that keeps each in its stratum.
all_arrangements <- function(labels, strata = NULL) {
  rows <- matrix(labels, 1)
  if (is.null(strata)) strata <- rep(1, length(labels))
  for (places in split(seq_along(labels), strata)) {
    orders <- all_orders(labels[places])
    pick <- rep(seq_len(nrow(orders)), nrow(rows))
    rows <- rows[rep(seq_len(nrow(rows)), each = nrow(orders)), , drop = FALSE]
    rows[, places] <- orders[pick, ]
  }
  rows
}

# delta for each row of `arrangements`. Group k has weights[k]; a label beyond
# the weights is the excess group.
brute_deltas <- function(distances, arrangements, weights) {
  distances <- as.matrix(distances)
  parts <- lapply(seq_along(weights), function(k) {
    member <- rbind(arrangements) == k
    size <- sum(member[1, ])
    weights[k] * rowSums((member %*% distances) * member) / size / (size - 1)
  })
  unname(Reduce(`+`, parts) / sum(weights))
}

named_weights <- function(name, sizes) {
  list(
    n = sizes, "n-1" = sizes - 1, pairs = sizes * (sizes - 1), equal = sizes^0
  )[[name]]
}

# The tolerance suits small data of ordinary size.
brute_mrpp <- function(distances, labels, weights, strata = NULL) {
  null <- brute_deltas(distances, all_arrangements(labels, strata), weights)
  delta <- brute_deltas(distances, labels, weights)
  centred <- null - mean(null)
  list(
    delta = delta, expected = mean(null), variance = mean(centred^2),
    skewness = mean(centred^3) / mean(centred^2)^1.5,
    count = sum(null <= delta * (1 + 1e-12)), total = length(null),
    null = sort(null)
  )
}

# `count` random permutations of 1:n, one per row.
random_orders <- function(count, n) t(replicate(count, sample.int(n)))

# One-decimal data, with many ties.
tied_data <- function(n, columns = 1, values = 12) {
  matrix(sample.int(values, n * columns, replace = TRUE) / 10, n)
}

# The problem behind mrpp(x, group), to try one kernel at a time.
engine_input <- function(x, group, ..., weights = "n", strata = NULL) {
  control <- mrpp:::test_control()
  group <- factor(group)
  sizes <- stats::setNames(tabulate(group), levels(group))
  distances <- mrpp:::make_distances(x, mrpp:::distance_options(...), control)
  mrpp:::groups_problem(
    distances, group, mrpp:::group_weights(weights, sizes), control, strata
  )
}

# run_test() with just the named route; `...` goes to test_control().
run_kernel <- function(problem, kernel, ...) {
  for (routes in c("exact", "resample")) {
    if (!is.null(problem[[routes]][[kernel]])) {
      problem[[routes]] <- problem[[routes]][kernel]
      return(mrpp:::run_test(problem, mrpp:::test_control(routes, ...)))
    }
  }
  stop("This problem has no kernel ", kernel)
}
