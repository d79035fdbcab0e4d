fourfold <- c("yule_q", "yule_y", "phi", "odds_ratio", "percent_diff")
ordinal <- c("tau_a", "tau_b", "tau_c", "gamma", "somers_yx", "somers_xy")

test_that("chi-squared has base R's statistic, and the count of every arrangement", {
  set.seed(1)
  for (shape in list(c(2, 2), c(2, 4), c(3, 3), c(4, 2), c(3, 5))) {
    x <- random_codes(7, shape[1])
    y <- random_codes(7, shape[2])
    null <- apply(all_orders(x), 1, brute_chisq, y)
    fit <- perm_chisq_test(x, y)
    base <- suppressWarnings(chisq.test(x, y, correct = FALSE))
    expect_equal(fit$statistic, base$statistic)
    expect_equal(sort(fit$null), sort(null))
    expect_identical(fit$total, as.double(length(null)))
    expect_identical(fit$count, as.double(count_beyond(null, base$statistic, "greater")))
    expect_equal(sum(fit$null >= fit$statistic), fit$count)
    expect_identical(perm_chisq_test(x, y, keep = FALSE)$count, fit$count)
    expect_identical(c(fit$delta, fit$expected, fit$R), rep(NA_real_, 3))
  }
})

test_that("each signed measure is counted in each tail, exactly and by given permutations", {
  skip_on_cran()
  set.seed(2)
  for (shape in list(c(2, 2), c(2, 2), c(3, 3), c(2, 7), c(3, 4))) {
    x <- random_codes(7, shape[1])
    y <- random_codes(7, shape[2])
    orders <- all_orders(x)
    given <- random_orders(30, 7)
    for (measure in c(ordinal, if (all(shape == 2)) fourfold)) {
      observed <- brute_measure(x, y, measure)
      exact <- function(what) apply(orders, 1, brute_measure, y, what)
      sampled <- function(what) apply(given, 1, function(p) brute_measure(x, y[p], what))
      for (alternative in alternatives) {
        by <- if (alternative == "two.sided") "tau_a" else measure
        fit <- perm_association_test(x, y, measure, alternative)
        expect_equal(unname(fit$estimate), observed)
        expect_equal(fit$count, count_beyond(exact(by), brute_measure(x, y, by), alternative))
        quick <- perm_association_test(x, y, measure, alternative, keep = FALSE)
        expect_identical(quick$count, fit$count)
        drawn <- perm_association_test(x, y, measure, alternative, permutations = given)
        expect_equal(drawn$count, count_beyond(sampled(by), brute_measure(x, y, by), alternative))
      }
      expect_equal(sort(fit$null), sort(exact(measure)))
      expect_equal(drawn$null, sampled(measure))
    }
  }
})

test_that("Goodman and Kruskal's tau is MRPP with a 0/1 distance", {
  set.seed(3)
  x <- sample(rep(1:3, c(2, 3, 4)))
  y <- random_codes(9, 4)
  fit <- perm_association_test(x, y, "gk_tau_yx")
  twin <- mrpp(as.dist(outer(y, y, `!=`) + 0), x, weights = "n-1")
  fields <- c("delta", "expected", "R", "variance", "skewness", "p.pearson3", "count", "total")
  expect_equal(fit[fields], twin[fields])
  expect_equal(unname(fit$estimate), brute_measure(x, y, "gk_tau_yx"))
  expect_equal(unname(fit$estimate), 1 - (1 - fit$R) * 6 / 8)
  expect_equal(sort(fit$null), sort(apply(all_orders(x), 1, brute_measure, y, "gk_tau_yx")))
  expect_equal(perm_association_test(y, x, "gk_tau_xy")[fields], fit[fields])
  expect_error(perm_association_test(x, y, "gk_tau_yx", "less"), "has no sign")
})

test_that("tau copes with categories of one", {
  x <- c(1, 2, 2, 3, 3, 3)
  y <- c(1, 2, 2, 1, 1, 2)
  fit <- perm_association_test(x, y, "gk_tau_yx")
  deltas <- (1 - fit$null) * fit$delta / (1 - fit$estimate[[1]])
  expect_equal(c(fit$expected, fit$variance), c(mean(deltas), mean((deltas - mean(deltas))^2)))
  expect_identical(perm_association_test(1:6, y, "gk_tau_yx")$p.value, 1)
  flat <- perm_association_test(x, 1:6, "gk_tau_yx", method = "pearson3")
  expect_identical(c(flat$variance, flat$p.value), c(0, 1))
})

test_that("one-sided tests of a 2 x 2 table are Fisher's, however large the counts", {
  tables <- list(c(3, 1, 1, 3), c(210, 150, 170, 260), c(5, 1, 2e6, 7e6), 4e8 + c(9e4, 0, 0, 5))
  for (counts in lapply(tables, matrix, 2)) {
    margins <- list(sum(counts[1, ]), sum(counts[2, ]), sum(counts[, 1]))
    tails <- c(
      less = do.call(phyper, c(counts[1], margins)),
      greater = do.call(phyper, c(counts[1] - 1, margins, lower.tail = FALSE))
    )
    for (side in names(tails)) {
      fit <- perm_association_test(counts, measure = "odds_ratio", alternative = side)
      expect_identical(fit$p.method, "exact")
      expect_equal(fit$p.value / tails[[side]], 1, tolerance = 1e-9)
    }
  }
  expect_identical(perm_chisq_test(diag(2) * 1e6)$p.value, .Machine$double.xmin)
  expect_identical(perm_chisq_test(matrix(1e8, 2, 2))$p.value, 1)
})

test_that("chi-squared keeps its ties when its weights cannot be whole", {
  counts <- matrix(c(50021, 49978, 49978, 50021) * 3 + c(1, 0, 0, 1), 2)
  tail <- phyper(counts[2], sum(counts[1, ]), sum(counts[2, ]), sum(counts[, 1]))
  expect_equal(perm_chisq_test(counts)$p.value, 2 * tail)
  counts <- rbind(c(3, 0, 1, 2), c(10004, 10009, 20010, 10005))
  tables <- lapply(all_tables(colSums(counts) * 0 + 6, c(6, 18)), function(small) {
    rbind(small[, 1], colSums(counts) - small[, 1])
  })
  chisq <- function(x) suppressWarnings(chisq.test(x))$statistic
  extreme <- vapply(tables, chisq, 1) >= chisq(counts) * (1 - 1e-12)
  expect_equal(perm_chisq_test(counts)$p.value, sum(vapply(tables[extreme], table_chance, 1)))
})

test_that("vectors, formulas and tables give one result", {
  cars <- mtcars[c("cyl", "gear")]
  counts <- table(cars)
  long <- as.data.frame(counts)
  fits <- list(
    perm_association_test(cars$cyl, cars$gear, "somers_yx"),
    perm_association_test(gear ~ cyl, cars, "somers_yx"),
    perm_association_test(cars, ~ cyl + gear, "somers_yx"),
    perm_association_test(Freq ~ cyl + gear, data = long, measure = "somers_yx"),
    perm_association_test(Freq ~ ., data = long, measure = "somers_yx"),
    perm_association_test(counts, "somers_yx"),
    perm_association_test(ftable(counts), measure = "somers_yx"),
    perm_association_test(as.data.frame.matrix(counts), measure = "somers_yx"),
    perm_association_test(cbind(rbind(0, counts), 0), measure = "somers_yx"),
    perm_association_test(data.frame(lapply(cars, factor)), measure = "somers_yx")
  )
  for (fit in fits) {
    expect_identical(fit[c("estimate", "count")], fits[[1]][c("estimate", "count")])
    expect_equal(c(fit$table), c(counts))
  }
})

test_that("rows are chosen and dropped as in other tests", {
  d <- data.frame(a = c(1, 1, 2, 2, NA, 1, 2), b = c("u", "u", "v", "v", "u", "v", NA))
  fit <- perm_chisq_test(b ~ a, d, subset = seq_along(a) != 6)
  expect_identical(c(fit$dropped, sum(fit$table)), c(2, 4))
  expect_output(print(fit), "4 used; 2 dropped")
  expect_error(perm_chisq_test(b ~ a, d, na.action = na.fail), "missing values")
  expect_identical(dim(perm_chisq_test(c(0.3 - 0.1, 0.2, 1), 1:3)$table), 2:3)
})

test_that("bad tables get errors in the user's terms", {
  expect_error(perm_chisq_test(1:3, 1:4), "has 3 rows, but `1:4` has 4")
  expect_error(perm_chisq_test(c(5, 5), 1:2), "only one category")
  expect_error(perm_chisq_test(rbind(1:2, 0)), "`rows` has only one category")
  expect_error(perm_chisq_test(matrix(c(1, -2, 3, 4), 2)), "but has -2")
  expect_error(perm_chisq_test(matrix(c(1, 2.5, NA, 4), 2)), "but has 2.5")
  expect_error(perm_chisq_test(matrix(0, 2, 2)), "add up to 0")
  expect_error(perm_chisq_test(matrix(1e9, 2, 2)), "from 1 to 2e9")
  expect_error(perm_chisq_test(UCBAdmissions), "two dimensions, not 3")
  expect_error(perm_chisq_test(numeric(), numeric()), "No rows are left")
  expect_warning(perm_chisq_test(mtcars[c("cyl", "gear")]), "read as a table of counts")
  counts <- table(mtcars$cyl, mtcars$am)
  expect_warning(perm_chisq_test(unname(addmargins(counts))), "last row and column")
  expect_warning(perm_chisq_test(addmargins(counts, 1)), "last row count")
  expect_no_warning(perm_chisq_test(rbind(1:2, 2:1, 3)))
  expect_error(perm_chisq_test(mtcars$cyl, mtcars$typo), "no such column")
  expect_error(perm_chisq_test(iris), "not all counts")
  expect_error(perm_chisq_test(c(3, 4, 5)), "Give two variables")
  expect_error(perm_chisq_test(diag(2), 1:2), "leave out `y`")
  expect_error(perm_chisq_test(diag(2), subset = 1), "table of counts")
  expect_error(perm_chisq_test(c(1, Inf, 2), 1:3), "infinite values in row 2")
  expect_error(perm_chisq_test(~ cyl + gear + am, mtcars), "two variables")
  expect_error(perm_chisq_test(diag(2), correct = FALSE), "Unknown argument `correct`")
  expect_error(perm_chisq_test(diag(2), method = "pearson3"), "not available")
  expect_error(perm_chisq_test(matrix(50, 6, 6), method = "exact"), "too long to finish")
  expect_error(perm_association_test(1:3, 1:3), "Name a `measure`")
  expect_error(perm_association_test(1:3, 1:3, "phi"), "this is 3 x 3")
  expect_error(perm_association_test(c("low", "mid", "high"), 1:3, "gamma"), "no order")
})

test_that("the blocks of a how() design hide the mean of free permutation", {
  skip_if_not_installed("permute")
  design <- permute::how(blocks = factor(mtcars$am), nperm = 19)
  fit <- perm_association_test(gear ~ cyl, mtcars, "gk_tau_yx", permutations = design)
  expect_identical(c(fit$total, fit$expected, fit$variance), c(19, NA, NA))
})

test_that("labelled columns count by their codes, less those declared missing", {
  skip_if_not_installed("haven")
  d <- data.frame(b = c(1, 2, 3, 3, 2, 2, 3), a = c(1, 2, 3, NA, 1, 2, 3))
  labelled <- d
  labelled$a <- haven::labelled_spss(replace(d$a, 4, 9), c(low = 1, high = 3), na_values = 9)
  tests <- list(perm_cor_test, perm_kappa_test, function(...) {
    perm_association_test(..., measure = "gamma")
  })
  for (test in tests) {
    fields <- c("estimate", "p.value", "dropped")
    expect_equal(test(labelled["b"], labelled["a"])[fields], test(d$b, d$a)[fields])
    expect_equal(test(labelled)[fields], test(d$b, d$a)[fields])
  }
})

test_that("the printout shows a small table, and so the order of its categories", {
  counts <- matrix(c(3, 1, 1, 3), 2, dimnames = list(poured = 1:2, guess = c("tea", "milk")))
  expect_snapshot(perm_association_test(counts, "yule_q", alternative = "greater"))
  expect_snapshot(perm_kappa_test(cbind(c(1, 2, 3, 3), c(1, 2, 2, 3)), "linear"))
})
