# Worked examples from the literature. Each record in published/*.dcf names its
# source, a table `d`, a call whose value is `r`, and what to expect of it. The
# figures were recomputed from the definitions by a model, independently of the
# package; docs/validation.md says where they differ from the printed ones.

# To within `margin`, which for a resampled p is about five standard errors.
near <- function(got, want, margin) {
  label <- deparse1(substitute(got))
  got <- as.vector(unlist(got))
  expect(
    length(got) == length(want) && isTRUE(all(abs(got - want) <= margin)),
    sprintf("%s is %s, not %s.", label, toString(got), toString(want))
  )
}

same <- function(got, want) {
  if (!is.numeric(want)) {
    return(expect_identical(as.character(got), as.character(want)))
  }
  margin <- ifelse(want == 0, 1e-10, 1e-8 * abs(want))
  eval.parent(call("near", substitute(got), want, margin))
}

for (file in list.files(test_path("published"), "[.]dcf$", full.names = TRUE)) {
  examples <- as.data.frame(read.dcf(file))
  for (example in split(examples, seq_len(nrow(examples)))) {
    test_that(paste("the worked example", example$Example, "is reproduced"), {
      d <- if (!is.na(example$Data)) published_table(example$Data)
      set.seed(1)
      r <- suppressMessages(suppressWarnings(eval(str2lang(example$Call))))
      eval(str2expression(example$Expect))
    })
  }
}
