# Calls whose results users rely on from one release to the next.

# Seeded data, the same on every platform.
pinned_values <- function(n, columns = 1, distinct = NULL) {
  withr::local_seed(n)
  values <- if (is.null(distinct)) rnorm(n * columns) else sample(distinct, n * columns, TRUE)
  drop(matrix(values, n))
}

pinned_groups <- function(n, groups = 2) factor(rep_len(seq_len(groups), n))

pinned_table <- function(n, rows, cols = rows) {
  table(pinned_values(n, 1, rows), rev(pinned_values(n + 1, 1, cols))[-1])
}

pinned_model <- function(n, columns = 2) {
  data <- data.frame(a = pinned_groups(n), b = gl(3, 2, n), x = pinned_values(n + 1)[-1])
  data$y <- pinned_values(n, columns)
  data
}

# A call for each resampling kernel and each random stream, less `permutations`.
seeded_calls <- alist(
  line = mrpp(pinned_values(60), pinned_groups(60, 3)),
  squares = mrpp(pinned_values(200, 3), pinned_groups(200, 4), v = 2),
  gather = mrpp(pinned_values(90, 2), pinned_groups(90, 30)),
  lookup = mrpp(pinned_values(300, 2), pinned_groups(300)),
  strata = mrpp(pinned_values(48, 2), pinned_groups(48), strata = gl(4, 12)),
  anosim = anosim_test(pinned_values(40, 5, 9), pinned_groups(40, 3)),
  lanes = mrbp(pinned_values(40, 2), pinned_groups(40, 4), gl(10, 4)),
  direct = mrbp(pinned_values(900, 2), pinned_groups(900, 300), gl(3, 300)),
  friedman = perm_friedman_test(pinned_values(30, 10, 5)),
  products = perm_t_test(pinned_values(30), pinned_values(41)),
  correlation = perm_cor_test(pinned_values(50, 2)),
  flips = perm_t_test(pinned_values(150)),
  signed_ranks = perm_signed_rank_test(pinned_values(63), alternative = "less"),
  signs = perm_sign_test(pinned_values(65)),
  drawn_table = perm_chisq_test(pinned_table(5000, 3)),
  drawn_gamma = perm_association_test(pinned_table(900, 3, 4), measure = "gamma"),
  drawn_kappa = perm_kappa_test(pinned_table(700, 3), weights = "linear"),
  last_shuffled_table = perm_chisq_test(pinned_table(85, 3)),
  first_drawn_table = perm_chisq_test(pinned_table(86, 3)),
  kendall = perm_cor_test(pinned_values(40, 2), type = "kendall"),
  raters = perm_kappa_test(pinned_values(30, 4, 3)),
  term_columns = permanova(dist(y) ~ a + x, pinned_model(60)),
  term_cells = permanova(dist(y) ~ a * b, pinned_model(120)),
  term_points = permanova(y ~ a + x, pinned_model(60), distance = "euclidean"),
  indicator = indicator_species(pinned_values(30, 3, 4) - 1, pinned_groups(30, 3)),
  refit_lad = mrpp_residuals(y ~ b + x, pinned_model(30, 1), ~a),
  refit_ols = mrpp_residuals(y ~ b + x, pinned_model(30), ~a, fit = "ols"),
  refit_blocks = mrpp_residuals(y ~ b, pinned_model(36, 1), ~a),
  refit_anova = anova(lad(y ~ x, pinned_model(25, 1)))
)

# The count of each of a call's tests, and the mean of all its permuted values.
seeded_figures <- function(call) {
  call$permutations <- 999
  withr::local_seed(1)
  fit <- eval(call)
  tests <- if (is.data.frame(fit)) unname(attr(fit, "tests")) else list(fit)
  c(vapply(tests, `[[`, 1, "count"), mean(unlist(lapply(tests, `[[`, "null"))))
}

# A call of size `n` for each route that can decide `method = "auto"`.
sized_calls <- alist(
  walk_two = mrpp(pinned_values(n, 2), pinned_groups(n)),
  walk_four = mrpp(pinned_values(n, 2), pinned_groups(n, 4)),
  walk_uneven = mrpp(pinned_values(n, 2), seq_len(n) <= 5),
  walk_strata = mrpp(pinned_values(n, 2), pinned_groups(n), strata = seq_len(n) %/% 6),
  tied_groups = mrpp(pinned_values(n, 1, 4), pinned_groups(n, 3)),
  meet = perm_t_test(pinned_values(n), pinned_groups(n)),
  meet_flips = perm_t_test(pinned_values(n)),
  rank_sums = perm_rank_test(pinned_values(n), pinned_groups(n)),
  rank_states = perm_rank_test(pinned_values(n), pinned_groups(n, 3)),
  signed_ranks = perm_signed_rank_test(pinned_values(n)),
  pearson = perm_cor_test(pinned_values(n, 2)),
  kendall = perm_cor_test(pinned_values(n, 2), type = "kendall"),
  footrule = perm_cor_test(pinned_values(n, 2), type = "footrule"),
  block_walk = mrbp(pinned_values(n, 3)),
  block_halves = agreement(pinned_values(n, 2)),
  block_totals = perm_friedman_test(pinned_values(n, 5)),
  table_walk = perm_chisq_test(pinned_table(n, 4)),
  kappa = perm_kappa_test(pinned_table(n, 5), weights = "linear"),
  raters = perm_kappa_test(pinned_values(n, 3, 3)),
  terms = permanova(dist(y) ~ a + b, pinned_model(n)),
  indicator = indicator_species(pinned_values(n, 3, 4) - 1, pinned_groups(n)),
  large_line = mrpp(pinned_values(n), pinned_groups(n)),
  large_squares = mrpp(pinned_values(n, 4), pinned_groups(n), v = 2),
  large_pairs = mrpp(pinned_values(n, 2), pinned_groups(n, 10)),
  large_blocks = mrbp(pinned_values(n, 4), v = 2),
  large_sum = perm_t_test(pinned_values(n), pinned_groups(n))
)

# The method that a call of size `n` is about to use. The test itself is not run.
planned_method <- function(call, n) {
  engine <- asNamespace("mrpp")
  leave <- quote(invokeRestart("planned", returnValue()$method))
  suppressMessages(trace("make_plan", exit = leave, print = FALSE, where = engine))
  on.exit(suppressMessages(untrace("make_plan", where = engine)))
  withRestarts(eval(call, list(n = n)), planned = identity)
}
