# Figures from release 0.1.0. A change to one breaks users' scripts.

seeded_pins <- list(
  line = c(841, 1.12352763),
  squares = c(331, 5.887667831),
  gather = c(802, 1.763741703),
  lookup = c(989, 1.782246638),
  strata = c(195, 1.718356046),
  anosim = c(755, -0.001131422875),
  lanes = c(903, 1.568531335),
  direct = c(183, 1.79932884),
  friedman = c(948, 8.954074856),
  products = c(70, 0.001856708051),
  correlation = c(105, -0.002466750136),
  flips = c(310, 0.06879136388),
  signed_ranks = c(589, 1021.374374),
  signs = c(813, 32.28828829),
  drawn_table = c(343, 4.046797923),
  drawn_gamma = c(122, 0.000343093638),
  drawn_kappa = c(879, -0.00073482877),
  last_shuffled_table = c(997, 4.108671042),
  first_drawn_table = c(703, 3.989415068),
  kendall = c(590, -0.00117296784),
  raters = c(462, -0.001094475415),
  term_columns = c(354, 515, 1.026294169),
  term_cells = c(942, 719, 641, 0.9914346783),
  term_points = c(354, 515, 1.026294169),
  indicator = c(985, 213, 769, 0.3350689874),
  refit_lad = c(313, 0.001852305303),
  refit_ols = c(630, 0.004802841226),
  refit_blocks = c(397, 0.0007142244239),
  refit_anova = c(325, 0.03632803028)
)

# The largest size that is exact, or for "large_" calls one that is resampled.
sized_pins <- c(
  walk_two = 36, walk_four = 20, walk_uneven = 118, walk_strata = 38, tied_groups = 166,
  meet = 46, meet_flips = 46, rank_sums = 509, rank_states = 56, signed_ranks = 2192,
  pearson = 13, kendall = 350, footrule = 17, block_walk = 13, block_halves = 13,
  block_totals = 15, table_walk = 68, kappa = 58, raters = 7, terms = 11, indicator = 24,
  large_line = 434585, large_squares = 188586, large_pairs = 4772, large_blocks = 108487,
  large_sum = 525267
)

expect_seeded_pins <- function() {
  for (name in names(seeded_calls)) {
    figures <- seeded_figures(seeded_calls[[name]])
    expect_identical(head(figures, -1), head(seeded_pins[[name]], -1), label = name)
    expect_equal(tail(figures, 1), tail(seeded_pins[[name]], 1), tolerance = 1e-7, label = name)
  }
}

expect_sized_pins <- function(large) {
  methods <- if (large) c("resample", "pearson3") else c("exact", "resample")
  for (name in names(sized_calls)[startsWith(names(sized_calls), "large_") == large]) {
    sizes <- sized_pins[[name]] + c(0, if (large) sized_pins[[name]] %/% 200 else 1)
    planned <- vapply(sizes, planned_method, "", call = sized_calls[[name]])
    expect_identical(planned, methods, label = name)
  }
}

test_that("a seed gives the released count from every kernel and stream", {
  expect_seeded_pins()
})

test_that("auto leaves the exact test at the released sizes", {
  skip_on_cran()
  expect_sized_pins(large = FALSE)
})

test_that("auto turns to Pearson III at the released sizes", {
  skip_on_cran()
  expect_sized_pins(large = TRUE)
})

test_that("no tuning of a route's time changes a result", {
  skip_on_cran()
  engine <- asNamespace("mrpp")
  # Paces from 0.1 to 10, which vary from route to route without a random number.
  retune <- quote(ns_per_step <- 10^sin(min(steps + steps_each, 1e9)))
  suppressMessages(trace("new_cost", retune, print = FALSE, where = engine))
  withr::defer(suppressMessages(untrace("new_cost", where = engine)))
  expect_equal(engine$new_cost(2)$ns_per_step, 10^sin(2))
  expect_seeded_pins()
  expect_sized_pins(large = FALSE)
  expect_sized_pins(large = TRUE)
})
