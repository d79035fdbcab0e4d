test_that("an MRPP is reported with groups, distance, A, p and software", {
  fit <- mrpp(. ~ group, data = plots15, method = "exact")
  expect_identical(report_sentence(fit), paste0(
    "Multi-response permutation procedure (MRPP) for sp1 and sp2 by group (groups G1, G2 and G3 ",
    "with n = 5 each; Euclidean distance) gave A = 0.32, T = -4.43, p = 0.00088 (exact, from ",
    "756,756 arrangements; R package mrpp ", getNamespaceVersion("mrpp"), ")."
  ))
  expect_match(report_sentence(fit, 1, software = FALSE), "A = 0.3, .*arrangements[)][.]$")
})

test_that("what changes the test's meaning is reported", {
  fit <- mrpp(Ozone ~ Month, data = airquality, v = 2, rank = TRUE, permutations = 99)
  expect_match(
    report_sentence(fit),
    "n = 26, 9, 26, 26 and 29; Euclidean distance, ranked, v = 2; 37 dropped.*99 permutations"
  )
  fit <- mrpp(extra ~ group, data = sleep, strata = ID, weights = "equal")
  expect_match(report_sentence(fit), "weights: .*within the 10 levels of ID")
  fit <- perm_t_test(sleep$extra, mu = 1, alternative = "less")
  expect_match(report_sentence(fit), "n = 20; null mu = 1.*lower tail")
  fit <- mrpp_residuals(atriplex ~ block, shrubs, ~treatment, refit = FALSE, permutations = 9)
  expect_match(report_sentence(fit), "p is approximate")
  expect_match(report_sentence(mrpp(1:21, gl(7, 3), permutations = 0)), "7 groups of 3.*no p-value")
})

test_that("no p-value is reported as zero", {
  fit <- mrpp(1:4000, gl(2, 2000), method = "pearson3")
  expect_match(report_sentence(fit), "p < 1e-300", fixed = TRUE)
})

test_that("a table reports its tested rows, or the strongest of many", {
  fit <- mrpp(c(1:12, 101:103), gl(5, 3, labels = letters[1:5]), method = "pearson3")
  pairs <- mrpp_pairwise(fit)
  expect_match(report_sentence(pairs), "the 6 smallest of 10 p-values; adjustment: holm")
  expect_match(report_sentence(pairs[10, ]), "gave A = [^;]*, adjusted p = [^;]* for d vs e [(]")
  expect_false(grepl("adjusted p", report_sentence(mrpp_pairwise(fit, "none"))))
  terms <- permanova(cbind(sp1, sp2) ~ group, data = plots15, permutations = 9)
  expect_match(report_sentence(terms), "gave R2 = 0.602, F = 9.07, p = [0-9.]+ for group [(]")
  expect_error(report_sentence(terms[2:3, ]), "no row with a test")
  expect_error(report_sentence(terms[1:2]), "Keep all its columns")
})

test_that("labels survive Markdown", {
  fit <- mrpp(sleep$extra, sleep$group, permutations = 0)
  expect_match(report_sentence(fit), "sleep\\$extra by sleep\\$group", fixed = TRUE)
  expect_match(report_sentence(fit, escape = FALSE), "sleep$extra by sleep$group", fixed = TRUE)
  expect_identical(escape_markdown("a*b*c _d_ <e>"), "a\\*b\\*c \\_d\\_ \\<e>")
  harmless <- "y ~ a * b * c_d, x$y, p < 0.1"
  expect_identical(escape_markdown(harmless), harmless)
})

test_that("other objects and arguments are refused", {
  expect_error(report_sentence(lad(mpg ~ wt, data = mtcars)), "anova()", fixed = TRUE)
  expect_error(report_sentence(t.test(1:5)), "from the mrpp package")
  expect_error(report_sentence(perm_sign_test(1:3), digits = 0), "`digits`")
})

test_that("under strata, where A is vegan's, the effect is called R", {
  set.seed(1)
  site <- gl(4, 6)
  group <- rep(rep(1:2, 4), c(5, 1, 1, 5, 4, 2, 2, 4))
  fit <- mrpp(rnorm(24) + 3 * as.integer(site), group, strata = site)
  expect_gt(abs(fit$A - fit$R), 0.01)
  expect_match(report_sentence(fit), paste("gave R =", signif(fit$R, 3)), fixed = TRUE)
  expect_output(print(fit), "Effect: +R = ")
})
