nested_design <- function() {
  data <- expand.grid(replicate = 1:3, b = factor(1:4), a = factor(1:2))
  data$plot <- interaction(data$a, data$b)
  data
}

test_that("a nested factor's mean square is the denominator of the one above", {
  set.seed(1)
  data <- nested_design()
  x <- community_table(24)
  table <- permanova(x ~ a / b, data, random = ~b)
  squares <- brute_squares(bray_curtis(x), c("a", "plot"), data)
  means <- squares / c(1, 6, 16)
  expect_equal(table$SumOfSqs[1:3], squares)
  expect_equal(table$F[1:2], means[1:2] / means[2:3])

  null <- apply(all_orders(rep(1:2, 4)), 1, function(a) {
    data$a <- factor(a[data$plot])
    squares <- brute_squares(bray_curtis(x), c("a", "plot"), data)
    6 * squares[1] / squares[2]
  })
  expect_equal(sort(attr(table, "tests")$a$null), sort(null))
  expect_equal(table$p.value[1], count_reaching(null, table$F[1]) / 70)
  expect_output(print(table), "a tested against a:b, by permuting its 8 whole")

  same <- list(
    permanova(x ~ plot + a, data, random = "plot"),
    permanova(x ~ a / plot, data, random = ~plot, statistic = "Qb"),
    permanova(x ~ a / b, data, random = "a:b"), permanova(x ~ a / plot, data, random = plot)
  )
  for (other in same) {
    expect_equal(other$F, table$F)
    expect_equal(other$p.value[1], table$p.value[1])
    expect_equal(attr(other, "tests")$a$total, 70)
  }
  expect_equal(attr(same[[2]], "tests")$a$statistic, squares[1])
})

test_that("split plots and deeper nests have the F ratios of aov()", {
  formula <- uptake ~ Type * Treatment * factor(conc) + Plant
  table <- permanova(formula, CO2, 0, "euclidean", random = ~Plant)
  strata <- summary(aov(uptake ~ Type * Treatment * factor(conc) + Error(Plant), CO2))
  for (stratum in strata) {
    wanted <- utils::head(stratum[[1]], -1)
    expect_equal(table$F[match(trimws(rownames(wanted)), table$term)], wanted$`F value`)
  }

  set.seed(2)
  data <- expand.grid(replicate = 1:2, c = gl(2, 1), b = gl(3, 1), a = gl(2, 1))
  data$y <- rnorm(24)
  table <- permanova(y ~ a / b / c, data, 9, "euclidean", random = ~ c + b)
  means <- anova(lm(y ~ a / b / c, data))$`Mean Sq`
  expect_equal(table$F[1:3], means[1:3] / means[2:4])
  expect_equal(row_field(table, "arrangements")[1:2], c(20, factorial(12) / 2^6))
})

test_that("units of unequal size count once each", {
  set.seed(3)
  data <- nested_design()[-c(1, 2, 7, 20), ]
  data$y <- rnorm(20) + as.integer(data$plot)
  table <- permanova(y ~ a / b, data, NULL, "euclidean", random = ~b)
  means <- permanova(y ~ a, aggregate(y ~ a + b, data, mean), NULL, "euclidean")
  expect_equal(table[1, c("F", "p.value")], means[1, c("F", "p.value")], ignore_attr = TRUE)
  expect_output(print(table), "each counts once")
})

test_that("centroids at imaginary distances still give the right test", {
  data <- data.frame(a = gl(2, 6), b = gl(6, 2))
  set.seed(4)
  d <- dist(data$a) * 0 + runif(66, 0.5, 1) + 0.2 * (dist(data$b) == 0)
  table <- permanova(d ~ a / b, data, random = ~b)
  null <- apply(all_orders(rep(1:2, 3)), 1, function(a) {
    data$a <- factor(a[data$b])
    squares <- brute_squares(d, c("a", "b"), data)
    squares[1] / squares[2]
  })
  expect_equal(table$F[1], (table$SumOfSqs[1] / table$SumOfSqs[2]) * 4)
  expect_equal(sort(attr(table, "tests")$a$null), sort(4 * null))
})

test_that("a `random` that makes no sense is refused", {
  set.seed(5)
  data <- nested_design()
  x <- community_table(24)
  expect_error(permanova(x ~ a * b, data, random = ~b), "not nested")
  expect_error(permanova(x ~ a / b, data, random = ~plot), "model's terms are")
  expect_error(permanova(x ~ a / b, data, random = 2), "a formula such as")
  expect_error(permanova(x ~ a / replicate, data, random = ~replicate), "factor()")
  expect_error(permanova(x ~ a / b, data, random = ~b, by = "margin"), "terms")
  expect_error(permanova(x ~ a / b, data, rbind(1:24), random = ~b), "a count")
  expect_error(permanova(x ~ a / b, data, random = ~b, strata = replicate), "within one")
  expect_error(permanova(x ~ plot + a:b, data, random = ~plot), "of its own")
})
