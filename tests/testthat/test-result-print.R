test_that("the printout says how the test was defined and p obtained", {
  data <- rbind(plots15, NA)
  data$side <- rep_len(1:2, 16)
  set.seed(1)
  expect_snapshot({
    summary(mrpp(. ~ group, plots15[-(1:3), ], distance = "bray", rank = TRUE))
    mrpp(. ~ group, data, 999, strata = side, weights = "n-1", v = 2)
    mrpp(. ~ group, plots15, method = "pearson3", excess = "G3", truncate = 9)
    mrpp(sp1 ~ group, plots15, permutations = 0, period = 12)
    mrpp(rep(1, 6), gl(2, 3))
  })
})

test_that("printouts are ASCII", {
  text <- capture.output(summary(mrpp(. ~ group, plots15, permutations = 99)))
  expect_false(anyNA(iconv(text, "UTF-8", "ASCII")))
})
