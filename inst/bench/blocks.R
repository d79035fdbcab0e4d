# mrbp() and agreement() on one thread.

set.seed(1)

# Two ways to do 100 permutations in vectorised R, on a precomputed distance
# matrix: one at a time, and all together. The faster is the peer.
plain_r <- function(x, g, b) {
  n <- as.integer(g * b)
  d <- as.matrix(dist(x))
  pairs <- utils::combn(b, 2) - 1
  i <- as.integer(rep(pairs[1, ] * g, each = g) + seq_len(g))
  j <- as.integer(rep(pairs[2, ] * g, each = g) + seq_len(g))
  block <- rep(seq_len(b), each = g)
  blocks <- rep(seq_len(100 * b), each = g)
  singly <- function() {
    vapply(1:100, function(k) {
      p <- order(block, runif(n))
      mean(d[cbind(p[i], p[j])])
    }, 1)
  }
  together <- function() {
    p <- matrix((order(blocks, runif(100 * n)) - 1L) %% n, n)
    colMeans(matrix(d[c(p[i, ] * n + p[j, ] + 1L)], ncol = 100))
  }
  list(singly, together)
}

# The quoted code that makes `x`, `group` and `block`.
blocked_data <- function(g, b, responses) {
  bquote({
    x <- matrix(rnorm(.(g * b * responses)), ncol = .(responses))
    group <- gl(.(g), 1, .(g * b))
    block <- gl(.(b), .(g))
  })
}

blocked_title <- function(g, b, responses) {
  sprintf(
    "MRBP, %d treatments x %d blocks, %d response%s", g, b, responses,
    if (responses > 1) "s" else ""
  )
}

for (size in list(c(4, 10, 1e7), c(6, 50, 1e6))) {
  for (responses in c(1, 3)) {
    eval(blocked_data(size[1], size[2], responses))
    ours <- seconds(mrbp(x, group, block, permutations = size[3], parallel = 1))
    peer <- Inf
    for (way in plain_r(x, size[1], size[2])) peer <- min(peer, seconds(way()))
    report(
      paste0(blocked_title(size[1], size[2], responses), ", a permutation (plain R)"),
      ours / size[3], peer / 100, 100
    )
  }
}

for (size in list(c(2, 2000), c(5000, 2))) {
  for (responses in c(1, 3)) {
    eval(blocked_data(size[1], size[2], responses))
    call <- quote(mrbp(x, group, block, parallel = 1))
    report(paste0(blocked_title(size[1], size[2], responses), ", default"), seconds(eval(call)))
    call$method <- "pearson3"
    report("the same by Pearson III", seconds(eval(call)))
  }
}

for (size in list(c(2, 30), c(4, 7), c(12, 2))) {
  eval(blocked_data(size[1], size[2], 3))
  report(
    paste0(blocked_title(size[1], size[2], 3), ", exact"),
    seconds(mrbp(x, group, block, method = "exact", parallel = 1))
  )
}

x <- matrix(rnorm(120), 30)
report(
  "Friedman, 4 treatments x 30 blocks, exact",
  seconds(perm_friedman_test(x, method = "exact"))
)
