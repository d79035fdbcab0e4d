test_that("a term's reduced model is the sum-coded model less its columns", {
  set.seed(6)
  d <- transform(keppel, x = rnorm(24), offset = rnorm(24))[-c(1, 2, 9), ]
  formula <- y ~ A * B + A:x + x + offset(offset)
  table <- withr::with_options(
    list(contrasts = c("contr.helmert", "contr.poly")),
    mrpp_lm(formula, d, permutations = 0)
  )
  expect_named(table, c("term", "delta", "expected", "R", "p.value"))
  expect_identical(table$term, c("A", "B", "A:B"))
  x <- model.matrix(formula, d, list(A = "contr.sum", B = "contr.sum"))
  for (term in table$term) {
    reduced <- x[, attr(x, "assign") != match(term, labels(terms(formula)))]
    single <- mrpp_residuals(y - offset ~ reduced, d,
      group = reformulate(term), permutations = 0
    )
    expect_equal(table$delta[table$term == term], single$delta)
  }
})

test_that("nested levels may be labelled in any way", {
  d <- published_table("bmj-4-table-4.12")
  for (rows in list(1:36, 5:36)) {
    expect_equal(
      mrpp_lm(y ~ A / B, d[rows, ], permutations = 0)$R,
      mrpp_lm(y ~ A / position, d[rev(rows), ], permutations = 0)$R
    )
  }
})

test_that("terms that cannot be tested get NA and a reason", {
  d <- published_table("bmj-4-fig-4.35")
  expect_message(
    table <- mrpp_lm(y ~ subject + A * B, d, permutations = 9), "unit totals"
  )
  expect_identical(is.na(table$p.value), table$term == "A")
  expect_message(
    mrpp_lm(y ~ A * B, keppel[-(1:3), ], permutations = 9), "only one row"
  )
})
