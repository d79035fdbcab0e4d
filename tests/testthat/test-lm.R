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

test_that("permuting within blocks needs no refit, and gives the count of refitting", {
  set.seed(7)
  d <- data.frame(A = gl(3, 1, 24), B = gl(8, 3), y = round(rnorm(24), 1), z = rnorm(24))
  cases <- list(list(y ~ B), list(cbind(y, z) ~ B, fit = "ols"), list(y ~ 1), list(y ~ B, v = 0.5))
  for (case in cases) {
    strata <- if (length(all.vars(case[[1]][[3]]))) d$B
    orders <- t(replicate(99, ave(1:24, strata %||% numeric(24), FUN = sample)))
    test <- function(...) {
      do.call(mrpp_residuals, c(case, list(data = d, group = ~A, permutations = orders, ...)))
    }
    # Without strata, a matrix might move rows between blocks, so each is refitted.
    quick <- test(strata = strata)
    expect_equal(quick[c("count", "null")], test()[c("count", "null")], tolerance = 1e-9)
    residuals <- as.matrix(residuals(quick$fit))
    first <- mrpp(
      residuals[orders[1, ], ], d$A, 0,
      v = quick$input$options$v, weights = quick$input$weights
    )
    expect_equal(quick$null[1], first$R)
  }
})
