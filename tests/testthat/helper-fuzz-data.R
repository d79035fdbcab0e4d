# Random odd data and arguments. Most draws are valid, so that most calls reach C.

# One of the arguments; only that one is evaluated.
one_of <- function(...) ...elt(sample.int(...length(), 1))

draw_from <- function(x, n = 1) x[sample.int(length(x), n, replace = TRUE)]

chance <- function(p) stats::runif(1) < p

# `value` with probability `p`, or else NULL, which leaves an argument out.
maybe <- function(p, value) if (chance(p)) value

# Small enough to enumerate, or next to a kernel's block width, or degenerate.
odd_size <- function(widths = c(8, 16, 32, 64, 128, 256)) {
  if (chance(0.05)) {
    return(draw_from(0:3))
  }
  one_of(draw_from(4:9), draw_from(4:14), draw_from(10:30), draw_from(widths) + draw_from(-1:1))
}

odd_magnitude <- function() {
  draw_from(c(5e-324, 1e-310, 1e-300, 1e-160, 1e-80, 1e-20, 2^31, 2^53, 1e80, 1e154, 1e300, 4e307))
}

plain_values <- function(n) {
  one_of(
    stats::rnorm(n), round(stats::rnorm(n), 1), draw_from(0:1, n), draw_from(1:4, n),
    sample.int(n), stats::rcauchy(n), stats::rpois(n, 3)
  )
}

odd_values <- function(n) {
  x <- plain_values(n)
  if (chance(0.5)) {
    return(x)
  }
  some <- seq_len(n) %in% draw_from(seq_len(max(n, 1)), draw_from(1:2))
  one_of(
    x * odd_magnitude(), x * odd_magnitude(), x + odd_magnitude(),
    x * 10^stats::runif(n, -300, 300), x * 10^draw_from(-9:9, n),
    replace(x, some, odd_magnitude()), replace(0 * x, some, odd_magnitude()),
    rep(draw_from(c(0, 1, 0.1, 1e300)), n), 1 + sign(x) * .Machine$double.eps, x > 0,
    draw_from(c(-1L, 0L, 1L), n) * .Machine$integer.max,
    draw_from(c(-1, 0, 1), n) * .Machine$double.xmax,
    replace(x, some, draw_from(c(NA, NA, NaN, Inf, -Inf)))
  )
}

odd_matrix <- function(n, columns = one_of(1, 2, 2, 3, draw_from(c(4, 5, 8, 9, 17, 33)))) {
  values <- one_of(odd_values(n * columns), unlist(lapply(rep(n, columns), odd_values)))
  matrix(values %||% numeric(), n, columns)
}

odd_response <- function(n) {
  one_of(odd_values(n), odd_values(n), odd_matrix(n), odd_matrix(n), abs(odd_matrix(n)))
}

odd_abundances <- function(n) abs(odd_matrix(n)) + one_of(0, 1e-320, 1)

odd_dist <- function(n) {
  values <- odd_values(choose(n, 2))
  if (chance(0.9)) values <- abs(values)
  structure(values, Size = n, class = "dist")
}

odd_groups <- function(n, count = one_of(2, 2, 3, draw_from(2:6), n %/% 2)) {
  count <- max(1, min(count, n %/% 2))
  if (chance(0.04)) count <- draw_from(c(1, max(n, 1)))
  codes <- rep_len(seq_len(count), n)
  extra <- seq_len(n) > 2 * count
  codes[extra] <- one_of(codes[extra], 1L, draw_from(seq_len(count), sum(extra)))
  codes <- one_of(sort(codes), codes[sample.int(n)])
  if (n > 0 && chance(0.03)) codes[sample.int(n, 1)] <- NA
  one_of(factor(codes), factor(codes, 0:(count + 1)), sprintf("g%d", codes))
}

odd_strata <- function(n) {
  one_of(rep_len(1:2, n), draw_from(1:3, n), seq_len(n) %/% 2, seq_len(n), rep(1, n), pmin(1:n, 4))
}

odd_table <- function(rows = draw_from(c(1, 2, 2, 2, 3:5, 17)), columns = draw_from(c(2, 2:5))) {
  counts <- stats::rpois(rows * columns, draw_from(c(0.3, 1, 1, 3, 3, 20, 1000)))
  if (chance(0.15)) counts <- counts * draw_from(c(0, 1e4, 1e6, 1e8, 2^31, 1e15, 1e300))
  if (chance(0.15)) counts[1] <- draw_from(c(4096, 1e6, 2^31 - 1, 2^31, 2^53, -1, 0.5, NA, Inf))
  as.table(matrix(counts, rows, columns))
}

odd_permutations <- function(n) {
  rows <- draw_from(c(1, 2, 7, 33))
  valid <- matrix(unlist(lapply(rep(n, rows), sample.int)), rows, n, byrow = TRUE)
  one_of(
    valid, valid, valid + 0, matrix(seq_len(n), rows, n, byrow = TRUE),
    one_of(valid[0, , drop = FALSE], valid - 1L, valid > 0, valid * NA, valid + 0.5, t(valid))
  )
}

odd_power <- function() {
  one_of(1, 2, 2, draw_from(c(0.5, 3, 1e-300, 1e-8, 40, 1000, 1e300, 0, Inf, NA)))
}

# The arguments that every test takes, for `n` rows.
odd_control <- function(n) {
  method <- draw_from(c("auto", "exact", "exact", "resample", "resample", "pearson3"))
  count <- draw_from(c(1, 2, 7, 8, 9, 31, 33, 127, 129, 257))
  list(
    method = method,
    permutations = switch(method,
      auto = one_of(0, count, odd_permutations(n), if (n < 10) NULL else count),
      resample = count
    ),
    keep = one_of("auto", TRUE, FALSE, FALSE)
  )
}

odd_metric <- function() {
  names <- c(
    "euclidean", "manhattan", "maximum", "bray", "jaccard", "chord", "hellinger", "canberra",
    "gower"
  )
  draw_from(names)
}

odd_distance <- function() {
  c(
    one_of(NULL, NULL, NULL, list(distance = odd_metric()), list(p = odd_power())),
    list(v = maybe(0.6, odd_power()), commensurate = maybe(0.2, one_of("euclidean", "hotelling")))
  )
}

# The arguments that only tests of groups take.
odd_group_options <- function(group) {
  labels <- levels(factor(group))
  list(
    weights = maybe(0.5, one_of("n-1", "n-1", "pairs", "equal", abs(odd_values(length(labels))))),
    rank = maybe(0.1, TRUE), truncate = maybe(0.12, one_of(1, 0.5, odd_magnitude())),
    period = maybe(0.04, one_of(360, 2, odd_magnitude())), excess = maybe(0.1, labels[1]),
    strata = maybe(0.2, odd_strata(length(group)))
  )
}

odd_alternative <- function() one_of("two.sided", "two.sided", "less", "greater")

odd_shift <- function() maybe(0.2, one_of(1, 0.1, odd_magnitude(), -odd_magnitude()))

odd_scores <- function() {
  one_of(
    list(), list(scores = one_of("taha", "ansari", "mood", "median", "mielke")),
    list(scores = one_of("A", "B", "C"), s = odd_power())
  )
}

# A complete design, in any order of rows: `g` treatments in each of `b` blocks.
odd_blocks <- function() {
  g <- one_of(2, 3, draw_from(2:7), draw_from(c(1, 8, 9, 17, 19, 33, 65)))
  b <- if (g > 7) draw_from(2:4) else one_of(draw_from(2:5), odd_size(c(8, 16, 32, 64)))
  design <- expand.grid(treatment = factor(seq_len(g)), block = factor(seq_len(b)))
  design[one_of(seq_len(g * b), sample.int(g * b)), ]
}

# A response `y`, covariates `x` and `z`, and factors `a` and `b`.
odd_frame <- function(n = odd_size(c(8, 16, 32)), y = one_of(odd_values(n), odd_matrix(n, 2))) {
  frame <- data.frame(
    x = odd_values(n), a = odd_groups(n, draw_from(2:3)), b = factor(rep_len(1:2, n))
  )
  frame$z <- one_of(plain_values(n), frame$x, frame$x + 1e-7 * stats::rnorm(n))
  frame$y <- y
  frame
}

# Package options, which steer the choice of kernel.
odd_settings <- function() {
  list(
    mrpp.threads = draw_from(1:2), mrpp.avx2 = chance(0.6), mrpp.max_seconds = 0.05,
    mrpp.max_bytes = if (chance(0.15)) 10^stats::runif(1, 1, 6) else 1e8
  )
}
