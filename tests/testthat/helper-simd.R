# f() on each instruction set, as far as this processor has them: portable, AVX2, AVX-512.
on_each_simd <- function(f) {
  lapply(0:2, function(level) {
    withr::with_options(list(mrpp.avx2 = level > 0, mrpp.avx512 = level > 1), f())
  })
}

expect_all_identical <- function(values) {
  for (value in values[-1]) testthat::expect_identical(value, values[[1]])
}
