# Whole calls on one thread, against release 0.1.0 in the library that MRPP_BASELINE names.

baseline <- Sys.getenv("MRPP_BASELINE")
if (!nzchar(baseline)) stop("Set MRPP_BASELINE to a library with mrpp 0.1.0, as `make bench` does.")

# Rows for the quoted `call`, after the quoted `setup`: one for AVX-512 and one for AVX2, if
# the processor has them, with their `targets` in that order. One target gives one row.
report_release <- function(what, setup, call, targets) {
  timed <- function(lib, level) {
    in_child(lib = lib, bquote({
      options(mrpp.avx512 = .(level == 2), mrpp.threads = 1)
      seconds <- .(seconds)
      set.seed(1)
      .(setup)
      cat(seconds(.(call)))
    }))
  }
  best <- asNamespace("mrpp")$running_simd()
  levels <- if (length(targets) == 1) best else seq(best, min(best, 1))
  # The releases take turns, so that a busy spell of the machine falls on both.
  turn <- function() c(timed(baseline, best), vapply(levels, timed, 1, lib = NULL))
  times <- turn()
  if (times[1] < 1) times <- pmin(times, turn(), turn())
  if (length(targets) == 1) {
    return(report(what, times[2], times[1], targets))
  }
  names <- c("portable", "AVX2", "AVX-512")[levels + 1]
  names <- paste0(c(what, "the same")[seq_along(levels)], ", ", names)
  Map(report, names, times[-1], times[1], targets[3 - levels])
  invisible()
}

study <- function(n, groups = 4) {
  bquote({
    d <- dist(matrix(rnorm(5 * .(n)), .(n)))
    data <- data.frame(
      group = gl(.(groups), 1, .(n)), x = rnorm(.(n)), z = rnorm(.(n)),
      a = sample(gl(2, 1, .(n))), b = sample(gl(4, 1, .(n))), c = sample(gl(10, 1, .(n)))
    )
  })
}

one_way <- data.frame(
  n = c(1000, 1000, 1000, 1000, 4000, 10000), groups = c(2, 4, 10, 30, 10, 4),
  count = rep(c(9999, 1999), c(4, 2)),
  avx512 = c(1.7, 2.7, 4.5, 1.4, 8, 4), avx2 = c(1, 1.3, 2.2, 1, 4, 2)
)
for (row in split(one_way, seq_len(nrow(one_way)))) {
  report_release(
    sprintf(
      "PERMANOVA, N = %s, %d groups, %s permutations",
      format(row$n, big.mark = ","), row$groups, format(row$count, big.mark = ",")
    ),
    study(row$n, row$groups), bquote(permanova(d ~ group, data, .(row$count))),
    c(row$avx512, row$avx2)
  )
}
report_release(
  "margins of 2 covariates and 3 factors, N = 1,000, 4,999 permutations",
  study(1000), quote(permanova(d ~ x + z + a + b + c, data, 4999, by = "margin")), c(6, 3)
)

sparse <- quote({
  x <- Matrix::rsparsematrix(2000, 10000, 0.02, rand.x = function(n) rpois(n, 5) + 1)
  group <- gl(4, 500)
})
call <- quote(mrpp(x, group, 0, "bray"))
report_release("Bray-Curtis, delta and T from a sparse 2,000 x 10,000, 2% filled", sparse, call, 30)
report_memory("its memory (the `dist` is 16 MB)", peak_bytes(sparse, call))

report_release(
  "Pearson III on 20 rows, by formula", quote(data <- data.frame(y = rnorm(20), g = gl(2, 10))),
  quote(mrpp(y ~ g, data, method = "pearson3")), 2.5
)
