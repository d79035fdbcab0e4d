# Slow, obvious twins of the tests of communities.

# Counts with many zeros, and no empty row.
community_table <- function(n, species = 5) {
  x <- matrix(stats::rpois(n * species, 3) * stats::rbinom(n * species, 1, 0.6), n)
  x[, 1] <- x[, 1] + 1
  colnames(x) <- paste0("s", seq_len(species))
  x
}

bray_curtis <- function(x) {
  stats::dist(x, "manhattan") / stats::as.dist(outer(rowSums(x), rowSums(x), `+`))
}

vegan_data <- function(name) {
  env <- new.env()
  utils::data(list = name, package = "vegan", envir = env)
  env[[name]]
}

# The sum of squares that the model `formula` explains: the trace of its hat
# matrix times Gower's centred matrix.
explained_squares <- function(d, formula, data) {
  centre <- diag(nrow(data)) - 1 / nrow(data)
  gower <- -centre %*% as.matrix(d)^2 %*% centre / 2
  sum(diag(qr.fitted(qr(stats::model.matrix(formula, data)), gower)))
}

# The sequential sums of squares of the terms with these `labels`, and then the
# residual's.
brute_squares <- function(d, labels, data) {
  steps <- vapply(seq_along(labels), function(k) {
    explained_squares(d, stats::reformulate(labels[1:k]), data)
  }, 1)
  diff(c(0, steps, sum(d^2) / nrow(data)))
}

# Each term's sum of squares over the residual's, with a row for each row of
# `orders`, which reorders `data`.
brute_ratios <- function(d, labels, data, orders) {
  do.call(rbind, lapply(seq_len(nrow(orders)), function(k) {
    squares <- brute_squares(d, labels, data[orders[k, ], , drop = FALSE])
    utils::head(squares, -1) / utils::tail(squares, 1)
  }))
}

# For each column of `null`, how many values reach the `observed` one.
count_reaching <- function(null, observed) {
  unname(rowSums(t(null) >= observed - 1e-10 * abs(observed) - 1e-13))
}

# One field of the tests in a table's rows.
row_field <- function(table, name) {
  unname(sapply(Filter(length, attr(table, "tests")), `[[`, name))
}

brute_indval <- function(x, group) {
  apply(x, 2, function(species) {
    means <- tapply(species, group, mean)
    max(means / sum(means) * tapply(species > 0, group, mean))
  })
}

brute_anosim <- function(d, group) {
  ranks <- rank(round(d, 12))
  within <- stats::dist(as.integer(factor(group))) == 0
  (mean(ranks[!within]) - mean(ranks[within])) / (length(d) / 2)
}
