# "a", "B", "c" sort in one order in the C locale, and in another in most others.
in_collation <- function(locale, code) {
  icuSetCollate(locale = locale)
  on.exit(icuSetCollate(locale = "default"))
  withr::with_seed(1, code)
}

test_that("a seed gives the C locale's count in any collation", {
  skip_if_not(capabilities("ICU"))
  suppressWarnings(withr::local_collate("C.UTF-8"))
  skip_if(identical(in_collation("en_US", sort(c("a", "B"))), c("B", "a")), "No other collation")
  set.seed(3)
  d <- expand.grid(
    t = c("ctrl", "High", "low"), b = paste0(c("a", "B", "c", "D"), rep(1:3, each = 4)),
    stringsAsFactors = FALSE
  )
  d <- transform(d, y = rnorm(36), k = sample(3, 36, TRUE), arm = substr(b, 1, 1) %in% c("a", "D"))
  many <- data.frame(
    x = sample(c("no", "Yes"), 900, TRUE), y = sample(3, 900, TRUE), t = sample(d$t, 900, TRUE)
  )
  calls <- alist(
    mrpp(y ~ t, d, strata = b), mrpp(y ~ k, d, strata = t:arm), mrbp(y ~ t | b, d),
    agreement(y ~ b | t, d), perm_friedman_test(y ~ t | b, d), perm_anova_test(y ~ t | b, d),
    perm_manova_test(cbind(y, k) ~ t | b, d), perm_t_test(y ~ t | b, d, subset = t != "low"),
    perm_kappa_test(k ~ b | t, d), perm_chisq_test(y ~ t, many),
    perm_association_test(y ~ x, many, measure = "gamma"), mrpp_lm(y ~ t + b, d),
    permanova(dist(y) ~ arm + b, d, random = ~b), mrpp_pairwise(mrbp(y ~ t | b, d))
  )
  for (call in calls) {
    call$permutations <- 299
    p <- lapply(c("ASCII", "en_US"), function(name) sort(in_collation(name, eval(call))$p.value))
    expect_identical(p[[2]], p[[1]], label = deparse1(call))
  }
  # The first group, and so the direction, is still that of base R.
  in_collation("en_US", {
    two <- d[d$t != "low", ]
    expect_equal(perm_t_test(y ~ t, two)$statistic, t.test(y ~ t, two, var.equal = TRUE)$statistic)
    tau <- function(x) perm_association_test(x, many$y, "tau_b", "less", method = "exact")
    fields <- c("estimate", "p.value")
    expect_equal(tau(many$x)[fields], tau(factor(many$x))[fields])
    expect_named(mrbp(y ~ t | b, d, permutations = 0)$xi, c("ctrl", "High", "low"))
  })
})
