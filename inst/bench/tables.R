# Tables, ties and correlation, on one thread.
local({
  old <- options(mrpp.threads = 1)
  on.exit(options(old))
  set.seed(1)
  random_table <- function(size, n) table(sample(size, n, TRUE), sample(size, n, TRUE))

  for (n in c(1e3, 1e6)) {
    counts <- random_table(5, n)
    report(
      sprintf("Chi-squared, 5 x 5, N = %g, 1e5 tables (chisq.test)", n),
      seconds(perm_chisq_test(counts, permutations = 1e5)),
      seconds(stats::chisq.test(counts, simulate.p.value = TRUE, B = 1e5))
    )
  }
  counts <- random_table(3, 300)
  report("Exact chi-squared, 3 x 3, N = 300", seconds(perm_chisq_test(counts, method = "exact")))

  for (group in list(gl(2, 100), gl(3, 20))) {
    y <- sample(5, length(group), TRUE)
    report(
      sprintf("Exact MRPP, 5-point scale, %d groups of %d", nlevels(group), sum(group == 1)),
      seconds(mrpp(y, group, method = "exact"))
    )
  }

  x <- stats::rnorm(1e5)
  y <- x / 10 + stats::rnorm(1e5)
  kendall <- function(n, ...) perm_cor_test(x[seq_len(n)], y[seq_len(n)], "kendall", ...)
  report(
    "Exact Kendall's tau, N = 150 (cor.test)", seconds(kendall(150, method = "exact")),
    seconds(stats::cor.test(x[1:150], y[1:150], method = "kendall", exact = TRUE))
  )
  report(
    "Kendall's tau, N = 1,000, a permutation (cor)",
    seconds(kendall(1000, permutations = 1e4)) / 1e4,
    seconds(stats::cor(x[1:1000], y[1:1000], method = "kendall"))
  )
  report(
    "Kendall's tau, N = 100,000, a permutation", seconds(kendall(1e5, permutations = 200)) / 200
  )
})
