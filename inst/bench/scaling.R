# Every export at a usual size and at 10 and 100 times it, with its defaults, on one
# thread. The letter is the method that "auto" chose: exact, resampling or Pearson III.

study <- function(n) {
  d <- data.frame(
    a = gl(2, 1, n), b = gl(3, 2, n), block = gl(n / 3, 3), treatment = gl(3, 1, n),
    pair = gl(n / 2, 2), x = rnorm(n), y = rnorm(n), grade = sample(4, n, TRUE),
    yes = rbinom(n, 1, 0.5)
  )
  d$again <- ifelse(runif(n) < 0.5, d$grade, sample(4, n, TRUE))
  d$counts <- matrix(rpois(20 * n, 3), n)
  d$two <- cbind(d$x, d$y)
  d
}

calls <- alist(
  mrpp(counts ~ b, d), mrpp(y ~ b, d), mrbp(two ~ treatment | block, d), agreement(d$two),
  anosim_test(counts ~ b, d), permanova(counts ~ b, d), permanova(counts ~ a * b + x, d),
  indicator_species(counts ~ b, d), mrpp_pairwise(fit), mean_distances(fit), report_sentence(fit),
  lad(y ~ x + b, d), mrpp_lm(y ~ a * b, d), mrpp_residuals(y ~ x, d, ~b),
  effect_sizes(y ~ b, d), rank_scores(d$y), perm_t_test(y ~ a, d), perm_anova_test(y ~ b, d),
  perm_manova_test(two ~ b, d), perm_hotelling_test(two ~ a, d), perm_rank_test(y ~ b, d),
  perm_signed_rank_test(y ~ a | pair, d), perm_sign_test(y ~ a | pair, d),
  perm_friedman_test(y ~ treatment | block, d), perm_cochran_test(yes ~ treatment | block, d),
  perm_mcnemar_test(yes ~ a | pair, d), perm_cor_test(y ~ x, d),
  perm_kappa_test(~ grade + again, d), perm_chisq_test(grade ~ b, d),
  perm_association_test(grade ~ again, d, "gamma")
)

timed_cell <- function(call, data) {
  time <- system.time(result <- eval(call, data))[["elapsed"]]
  if (time < 0.1) time <- seconds(eval(call, data))
  tests <- if (inherits(result, "mrpp_table")) attr(result, "tests") else list(result)
  method <- if (is.list(tests[[1]])) tests[[1]][["p.method"]]
  paste(c(format_time(time), toupper(substr(method, 1, 1))), collapse = " ")
}

options(mrpp.threads = 1)
studies <- lapply(c(60, 600, 6000), function(n) {
  d <- study(n)
  list(d = d, fit = mrpp(counts ~ b, d))
})
for (call in calls) {
  cells <- vapply(studies, timed_cell, "", call = call)
  name <- gsub("|", "\\|", deparse1(call), fixed = TRUE)
  cat(sprintf("| `%s` | %s |\n", name, paste(cells, collapse = " | ")))
}
options(mrpp.threads = NULL)
