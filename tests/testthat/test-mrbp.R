wide <- cbind(a = c(4, 9, 2, 7), b = c(6, 8, 5, 11), c = c(9, 14, 4, 12))
rownames(wide) <- c("north", "south", "east", "west")
long <- data.frame(
  y = c(wide), crop = rep(colnames(wide), each = 4), field = rownames(wide)
)

test_that("long and wide data, in any order of rows, give one result", {
  wanted <- figures(mrbp(wide))
  mixed <- long[c(7, 2, 12, 1, 9, 4, 3, 11, 5, 8, 10, 6), ]
  expect_equal(figures(mrbp(y ~ crop | field, mixed)), wanted)
  expect_equal(figures(mrbp(mixed, y ~ crop | field)), wanted)
  expect_equal(figures(mrbp(. ~ crop | field, data = mixed)), wanted)
  expect_equal(figures(mrbp(mixed$y, mixed$crop, mixed$field)), wanted)
  expect_equal(figures(mrbp(as.data.frame(wide))), wanted)
  expect_equal(figures(mrbp(xtabs(y ~ field + crop, long))), wanted)
  expect_equal(
    figures(mrbp(dist(mixed$y), mixed$crop, mixed$field, align = "none")),
    figures(mrbp(wide, align = "none"))
  )
})

test_that("a symmetric wide matrix is data, not distances", {
  x <- as.matrix(dist(c(1, 3, 8)))
  expect_identical(mrbp(x)$arrangements, 216)
})

test_that("the median of an even number is the mean of the middle two", {
  x <- rbind(c(1, 2, 4, 9), c(10, 30, 20, 70))
  expect_equal(mrbp(x)$delta, mean(abs((x[1, ] - 3) - (x[2, ] - 25))))
})

test_that("a missing value drops its block, or for raters its object", {
  wide[2, 3] <- long$y[10] <- NA
  for (fit in list(mrbp(wide), mrbp(y ~ crop | field, long))) {
    expect_equal(figures(fit), figures(mrbp(wide[-2, ])))
    expect_identical(fit$dropped, 3L)
    expect_output(print(fit), "3 treatments by 3 blocks; 1 block dropped")
  }
  for (fit in list(agreement(wide), agreement(y ~ field | crop, long))) {
    expect_equal(figures(fit), figures(agreement(wide[-2, ])))
    expect_output(print(fit), "3 objects by 3 raters; 1 object dropped")
  }
  expect_error(mrbp(wide, na.action = na.fail), "missing values in row 2")
})

test_that("`subset` picks rows", {
  wanted <- figures(mrbp(wide[-1, ]))
  expect_equal(figures(mrbp(wide, subset = -1)), wanted)
  expect_equal(figures(mrbp(y ~ crop | field, long, subset = field != "north")), wanted)
})

test_that("a missing or repeated cell is named", {
  test <- function(rows) mrbp(y ~ crop | field, long[rows, ])
  expect_error(test(-6), 'block "south" has none for treatment "b".*strata.*mrpp_lm')
  expect_error(test(-12), 'block "west" has none for treatment "c"')
  expect_error(test(c(1:12, 12)), 'block "west" has 2 rows for treatment "c"')
  expect_error(test(c(1:12, 3, 3)), 'block "east" has 3 rows for treatment "a"')
  expect_error(agreement(y ~ field | crop, long[-6, ]), 'rater "b" has none for object')
})

test_that("bad input is refused in the user's terms", {
  expect_error(mrbp(y ~ crop, long), "needs one `|`", fixed = TRUE)
  expect_error(mrbp(long$y, long$crop), "its treatments and its blocks")
  expect_error(mrbp(long$y), "`long$y` must be a matrix", fixed = TRUE)
  expect_error(mrbp(y ~ crop | field, long[1:4, ]), 'one treatment, "a", in `crop`')
  expect_error(mrbp(wide[1, , drop = FALSE]), 'one block, "north"')
  expect_error(mrbp(wide, distance = "bray"), 'align = "none"')
  expect_error(mrbp(dist(long$y), long$crop, long$field), 'align = "none"')
  expect_error(mrbp(wide, allign = "mean"), "Did you mean `align`")
  expect_error(mrbp(replace(wide, 7, Inf)), 'infinite values in row "east"')
  expect_error(mrbp(long), "`crop` is text")
  expect_error(agreement(1:5, 1:4), "5 rows.*has 4")
  expect_error(agreement(wide, wide[, 1:2]), "3 columns.*has 2")
  expect_error(agreement(table(1:2, 1:2)), "table of counts")
  expect_error(agreement(gl(2, 2), 1:4), "a factor and .* is numeric")
  expect_error(mrbp(long$y, long$crop, long$plot), "long.plot. is NULL")
  expect_error(agreement(long$y, long$fitted), "long.fitted. is NULL")
  expect_error(perm_mcnemar_test(long$y, long$after), "long.after. is NULL")
  expect_warning(mrbp(rbind(VADeaths, all = colSums(VADeaths))), '"all" is the sum')
  expect_warning(mrbp(cbind(wide, total = rowSums(wide))), "`total` is the sum")
  expect_warning(mrbp(data.frame(id = 1:4, wide)), "`id` looks like an ID")
})

test_that("a fit's input is enough to run it again", {
  fit <- mrbp(y ~ crop | field, long, align = "mean")
  input <- unserialize(serialize(fit, NULL))$input
  again <- mrpp:::fit_mrbp(input, input$options, input$align, mrpp:::test_control())
  expect_identical(figures(again), figures(fit))
})

test_that("agreement is unaligned MRBP with raters as blocks", {
  expect_equal(figures(agreement(wide)), figures(mrbp(t(wide), align = "none")))
  expect_equal(figures(agreement(long, y ~ field | crop)), figures(agreement(wide)))
  predicted <- wide + c(1, -2, 0, 3)
  fit <- agreement(wide, predicted[, 3:1])
  expect_equal(fit$delta, mean(sqrt(rowSums((wide - predicted)^2))))
})
