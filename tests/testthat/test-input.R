core <- function(fit) fit[c("delta", "expected", "count", "total")]

plots <- plots15[-c(5, 10, 15), ]
rownames(plots) <- paste0("plot", 1:12)
species <- plots[-1]
want <- core(mrpp(as.matrix(species), plots$group))

test_that("every form of call gives the same test", {
  d <- dist(species)
  group <- plots$group
  fits <- list(
    mrpp(cbind(sp1, sp2) ~ group, data = plots), mrpp(. ~ group, plots),
    plots |> mrpp(. ~ group), mrpp(formula = . ~ group, data = plots),
    mrpp(species ~ group), mrpp(d ~ group, plots), mrpp(d, plots["group"]),
    mrpp(as.matrix(d), as.character(group)), mrpp(species, as.integer(group)),
    mrpp(as.data.frame(as.matrix(d)), group),
    mrpp(cbind(as.matrix(species[1]), sp2) ~ group, as.list(plots)),
    do.call(mrpp, list(species, group))
  )
  for (fit in fits) expect_equal(core(fit), want)
  expect_output(print(fits[[8]]), "symmetric matrix, taken as distances")
})

test_that("tibbles and SPSS columns work", {
  skip_if_not_installed("haven")
  data <- tibble::tibble(
    sp1 = haven::labelled_spss(c(plots$sp1, 99, 1), c(no = 99), na_values = 99),
    sp2 = c(plots$sp2, 1, 1),
    group = haven::labelled_spss(
      c(plots$group, 1, -9), c(wet = 1, dry = 2),
      na_range = c(-Inf, 0)
    )
  )
  fit <- mrpp(. ~ group, data)
  expect_equal(core(fit), want)
  expect_named(fit$n, c("wet", "dry", "3"))
  expect_equal(fit$dropped, 2)
  expect_equal(mrpp(sqrt(sp1) ~ group, data)$dropped, 2)
})

test_that("factors, ordered factors and logicals are coded as documented", {
  group <- rep(1:2, each = 4)
  f <- factor(c("a", "a", "d", "a", "b", "d", "b", "b"), letters[1:4])
  coded <- outer(f, c("a", "b", "d"), `==`)
  expect_equal(core(mrpp(f, group)), core(mrpp(coded, group)))
  expect_equal(core(mrpp(cbind(f, rep(1, 8)) ~ group)), core(mrpp(coded, group)))
  ranked <- factor(f, letters[1:4], ordered = TRUE)
  expect_equal(core(mrpp(ranked, group)), core(mrpp(as.integer(f), group)))
  expect_equal(core(mrpp(f == "a", group)), core(mrpp(coded[, 1] + 0, group)))
})

test_that("levels keep their order, and labels stay text", {
  odd <- c("stop('no')", "b:c", "10", "unused", "9")
  fit <- mrpp(1:8, factor(rep(odd[-4], 2), odd), permutations = 0)
  expect_named(fit$xi, odd[-4])
  expect_named(mrpp(1:4, c(10, 9, 10, 9))$n, c("9", "10"))
  a <- rep(c("x:y", "x"), each = 2)
  b <- rep(c("z", "y:z"), each = 2)
  expect_length(mrpp(1:4 ~ a:b)$n, 2)
  cells <- mrpp(breaks ~ wool:tension, warpbreaks, permutations = 0)
  expect_named(cells$n, levels(warpbreaks$wool:warpbreaks$tension))
})

test_that("incomplete rows are dropped and counted, from a dist too", {
  more <- rbind(plots, data.frame(group = c(NA, "G1"), sp1 = c(1, NA), sp2 = 2))
  fit <- mrpp(. ~ group, more)
  expect_equal(core(fit), want)
  expect_output(print(fit), "12 used; 2 dropped")
  expect_equal(core(mrpp(dist(more[-14, -1]), more$group[-14])), want)
  for (action in list(na.fail, na.pass, "na.fail")) {
    expect_error(mrpp(. ~ group, more, na.action = action), "rows 13 and 14")
  }
  expect_error(mrpp(c(NA, NA, 1), c(1, 2, NA)), "No rows are left")
})

test_that("subset and strata are looked up in the data, then around the call", {
  two <- core(mrpp(species[1:8, ], plots$group[1:8]))
  expect_equal(core(mrpp(. ~ group, plots, subset = group != "G3")), two)
  expect_equal(core(mrpp(dist(species) ~ group, plots, subset = -(9:12))), two)
  expect_equal(core(mrpp(cbind(sp1, sp2) ~ group, plots, subset = paste0("plot", 1:8))), two)
  data <- cbind(plots, side = rep(1:2, 6))
  within <- core(mrpp(species, plots$group, strata = data$side))
  expect_equal(within$total, 90^2)
  expect_equal(core(mrpp(. ~ group, data, strata = side)), within)
  expect_equal(core(mrpp(. ~ group, data, strata = "side")), within)
  expect_equal(core(mrpp(. ~ group, data, strata = ~side)), within)
  expect_equal(core(mrpp(. ~ group, data, strata = data$side)), within)
  wrapper <- function(formula, mine, last) {
    mrpp(formula, plots, strata = mine, subset = sp1 <= last)
  }
  expect_equal(core(wrapper(. ~ group, data$side, 100)), within)
  expect_error(mrpp(. ~ group, plots, subset = c(TRUE, FALSE)), "12 rows.*has 2")
  expect_warning(fit <- mrpp(. ~ group, plots, strata = group), "No label")
  expect_equal(fit$p.value, 1)
})

test_that("rows are matched by real names only", {
  order <- c(2:12, 1)
  for (x in list(species[order, ], dist(species[order, ]))) {
    expect_message(fit <- mrpp(x ~ group, plots), "matched by name")
    expect_equal(core(fit), want)
  }
  x <- as.matrix(plots15[15:1, -1])
  expect_silent(fit <- mrpp(x ~ group, plots15))
  expect_equal(fit$xi, mrpp(x, plots15$group)$xi)
})

test_that("bad arguments are named", {
  test <- function(...) mrpp(. ~ group, plots, ...)
  expect_error(test(wieghts = "n"), "`wieghts`. Did you mean `weights`")
  expect_error(test(method = "fast"), "`method` must be")
  expect_error(test(permutations = 9.5), "`permutations` must be a whole")
  expect_error(test(permutations = 0, method = "resample"), "from 1")
  expect_error(test(v = 0), "`v` must be a positive")
  expect_error(test(rank = NA), "`rank` must be TRUE or FALSE")
  expect_error(test(parallel = 0), "`parallel` must be")
  expect_error(test(weights = 1:2), "each of the 3 groups")
  expect_error(test(weights = c(a = 1, b = 1, c = 1)), "names of `weights`")
  expect_error(test(excess = "G4"), "\"G4\"")
  expect_error(test(excess = levels(plots$group)), "leaves no group")
  expect_equal(
    test(weights = c(G3 = 2, G1 = 1, G2 = 1))$weights,
    c(G1 = 0.25, G2 = 0.25, G3 = 0.5)
  )
})

test_that("bad designs are explained", {
  expect_error(mrpp(1:5, 1:4), "`1:5` has 5 rows, but `1:4` has 4")
  expect_error(mrpp(cbind(1:4, 1:2) ~ gl(2, 2)), "Lengths differ")
  expect_error(mrpp(sp1 ~ group, plots[1:4, ]), "`group` has only one group")
  expect_error(mrpp(sp1 ~ group, plots[1:5, ]), "group \"G2\" has only one row")
  expect_error(mrpp(sp1 ~ group + sp2, plots), "a:b.*mrbp.*mrpp_lm.*permanova")
  expect_error(mrpp(sp1 ~ group | sp2, plots), "mrbp")
  expect_error(mrpp(sp1 ~ 1, plots), "needs a grouping")
  expect_error(mrpp(sp3 ~ group, plots), "`sp3`")
  expect_error(mrpp(plots), "Give a formula")
  expect_warning(mrpp(1:4, c("wet", "Wet ", "wet", "Wet ")), "\"Wet \"")
  expect_warning(mrpp(1:4, c("wet", "", "wet", "")), "empty label")
})

test_that("text in a response names the column, the value and the cure", {
  test <- function(y) mrpp(y ~ g, data.frame(y = y, g = gl(2, 3)))
  for (as_type in list(identity, factor)) {
    expect_error(
      test(as_type(c("1", "2,5", "1", "4", "5", "6"))), "`y`.*\"2,5\".*read.csv2"
    )
    expect_error(
      test(as_type(c("1", "n/a", "1", "4", "5", "6"))), "\"n/a\".*na.strings"
    )
    expect_error(test(as_type(paste0("site", 1:6))), "\"site1\".*Leave it out")
    expect_error(test(as_type(paste(c(1, 1:5) / 2))), "as.numeric")
  }
  expect_warning(mrpp(. ~ group, cbind(plots, ID = 12:1)), "`ID` looks like an ID")
})

test_that("bad values name their rows", {
  expect_error(mrpp(c(NA, 1, Inf, 2, 3), c(1, 1, 1, 2, 2)), "values in row 3")
  for (value in c(NA, -1, Inf)) {
    d <- replace(dist(species), 13, value)
    expect_error(mrpp(d, plots$group), "rows \"plot2\" and \"plot4\"")
  }
  square <- as.matrix(dist(species))
  square[5, 3] <- 1
  expect_error(mrpp(square, plots$group), "symmetric: rows \"plot3\" and \"plot5")
  square[upper.tri(square)] <- 0
  expect_error(mrpp(unname(square), plots$group), "not symmetric")
  short <- structure(1:5, Size = 4, class = "dist")
  expect_error(mrpp(short, gl(2, 2)), "not a valid `dist`")
})

test_that("several responses lose the same rows", {
  x <- cbind(c(1, NA, 3, 4, 6), 5:1)
  d <- dist(c(2, 3, 5, 7, 11))
  roles <- list(terms = list(g = c(1, 1, 2, 2, NA)))
  input <- read_rows(list(d = d, x = x), roles, emptyenv())
  expect_equal(c(input$responses$d), c(dist(c(2, 5, 7))))
  expect_equal(input$responses$x, x[c(1, 3, 4), ], ignore_attr = TRUE)
  expect_identical(input$dropped, 2L)
  expect_error(read_rows(list(d = d, x = x[-1, ]), list(), emptyenv()), "`d` has 5 rows.*`x` has 4")
})

test_that("a sparse matrix gives the same test", {
  skip_if_not_installed("Matrix")
  expect_equal(core(mrpp(Matrix::Matrix(as.matrix(species), sparse = TRUE), plots$group)), want)
})
