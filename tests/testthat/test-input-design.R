set.seed(4)
visits <- expand.grid(time = factor(1:3), subject = factor(1:8))
visits$arm <- ifelse(as.integer(visits$subject) <= 4, "c", "t")
visits$age <- rnorm(24, 40, 5)
visits$one <- rnorm(24)
visits$y <- matrix(rpois(144, 10), 24)

test_that("strata joined by any of the formula's operators are their cells", {
  d <- expand.grid(trt = c("a", "b"), row = 1:2, col = 1:2)
  d$y <- rnorm(8)
  both <- c("row", "col")
  fits <- list(
    mrpp(y ~ trt, d, strata = row * col), mrpp(y ~ trt, d, strata = row + col),
    mrpp(y ~ trt, d, strata = row:col), mrpp(y ~ trt, d, strata = ~ row / col),
    mrpp(d$y, d$trt, strata = d$row * d$col), mrpp(y ~ trt, d, strata = both),
    mrpp(y ~ trt, d, strata = 10 * row + col), perm_t_test(y ~ trt, d, strata = row * col)
  )
  for (fit in fits) expect_identical(fit$total, 16)
})

test_that("a column named through a variable is not also a response", {
  d <- data.frame(group = rep(1:2, 6), block = rep(1:3, each = 4), a = rnorm(12), b = rnorm(12))
  wanted <- mrpp(cbind(a, b) ~ group, d, strata = block)[c("delta", "count")]
  by <- "group"
  within <- "block"
  fits <- list(
    mrpp(. ~ group, d, strata = within), mrpp(. ~ by, d, strata = block),
    mrpp(. ~ get(by), d, strata = d[[within]]), mrpp(. ~ d[[1]], d, strata = d[, 2])
  )
  for (fit in fits) expect_equal(fit[c("delta", "count")], wanted)
})

test_that("an lme4 term is refused with advice, and a logical or is not", {
  for (test in list(mrpp_lm, permanova, lad, mrpp, perm_anova_test, perm_cor_test)) {
    expect_error(test(one ~ arm + (1 | subject), visits), "lme4.*strata = subject.*random")
  }
  expect_error(permanova(y ~ arm + (age || subject), visits), "lme4")
  expect_named(coef(lad(one ~ I(age > 40 | arm == "c"), visits)))
})

test_that("a how() design follows the rows that are dropped or chosen", {
  skip_if_not_installed("permute")
  visits$age[5] <- visits$one[5] <- NA
  design <- function(rows = TRUE) {
    permute::how(blocks = visits$subject[rows, drop = TRUE], nperm = 19)
  }
  same <- function(test, formula, rows = -5, ...) {
    whole <- withr::with_seed(1, test(formula, visits, permutations = design(), ...))
    cut <- withr::with_seed(1, test(formula, visits[rows, ], permutations = design(rows), ...))
    expect_identical(whole$p.value, cut$p.value)
  }
  same(permanova, y ~ age + time)
  same(mrpp, one ~ time)
  same(mrpp_lm, one ~ age + time)
  same(perm_rank_test, one ~ time)
  same(perm_cor_test, one ~ age)
  same(mrbp, one ~ time | subject, -(4:6))
  same(function(formula, data, ...) anova(lad(formula, data), ...), one ~ age)
  expect_equal(as.vector(mrpp(y ~ time, visits, design(), subset = arm == "c")$n), rep(4, 3))
  series <- permute::how(permute::Within("series"), blocks = visits$subject)
  expect_error(mrpp(one ~ time, visits, series), "series or grid")
  plots <- permute::how(plots = permute::Plots(visits$subject, type = "free"))
  expect_error(mrpp(one ~ arm, visits, plots), "plots of one size")
})

test_that("a term that nothing can move has no p-value, however the design is written", {
  skip_if_not_installed("permute")
  how <- function(...) permute::how(..., nperm = 19)
  within <- how(blocks = visits$subject)
  ways <- list(
    list(19, strata = "subject"), list(within), list(how(plots = permute::Plots(visits$subject))),
    list(unclass(permute::shuffleSet(24, 19, within))[, ])
  )
  for (way in ways) {
    names(way)[1] <- "permutations"
    names(way)[is.na(names(way))] <- ""
    for (test in list(permanova, mrpp_lm)) {
      fit <- suppressWarnings(do.call(test, c(list(y[, 1] ~ arm + time, visits), way)))
      expect_identical(is.na(fit$p.value[1:2]), c(TRUE, FALSE))
      expect_match(attr(fit, "notes"), "hold arm fixed, so it has no p-value")
      expect_match(report_sentence(fit), "no p-value for arm;.*[(]19 permutations")
      expect_identical(result_chart(fit, NULL)$right$labels[1], "")
    }
  }
  whole <- how(permute::Within("none"), permute::Plots(visits$subject, type = "free"))
  expect_identical(is.na(permanova(y ~ arm + time, visits, whole)$p.value[1:2]), c(FALSE, TRUE))
  fit <- anova(lad(one ~ time, visits), lad(one ~ time + arm, visits), permutations = within)
  expect_output(print(fit), "hold what is tested fixed.*P-value: +none")
  fit <- mrpp(y ~ arm, visits, how(plots = permute::Plots(visits$subject)))
  expect_match(fit$notes, "hold arm fixed")
})

test_that("blocks in how() serve as strata for whole units", {
  skip_if_not_installed("permute")
  visits$site <- factor(as.integer(visits$subject) %% 2)
  nested <- function(...) permanova(y ~ arm + subject, visits, random = ~subject, ...)
  design <- permute::how(blocks = visits$site, nperm = 99)
  tests <- lapply(list(nested(permutations = design), nested(99, strata = site)), attr, "tests")
  expect_identical(tests[[1]]$arm$arrangements, 36)
  expect_identical(tests[[2]]$arm$arrangements, 36)
})
