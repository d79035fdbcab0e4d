# The twin of the kernels of src/terms.h: each term's sum of squares, as minus half
# of q'Dq over its columns, for the permutations in the rows of `orders`.
twin_squares <- function(d, model, orders) {
  squared <- as.matrix(d)^2
  t(matrix(apply(orders, 1, function(order) {
    q <- model$basis[model$label[order], , drop = FALSE]
    squares <- -colSums(q * squared %*% q) / 2
    vapply(seq_along(model$df), function(k) sum(squares[model$term == k]), 1)
  }), ncol = nrow(orders)))
}

mixed_design <- function(n) {
  data.frame(
    a = sample(gl(2, 1, n)), b = sample(gl(3, 1, n)), c = sample(gl(7, 1, n)),
    x = rnorm(n), z = round(rnorm(n), 1) + 1e3
  )
}

model_of <- function(labels, data, by) {
  data$y <- seq_len(nrow(data))
  input <- mrpp:::read_terms(list(formula = reformulate(labels, "y"), data = data), emptyenv())
  mrpp:::linear_model(input$variables, input$terms, by)
}

terms_problem <- function(d, model, statistic = "Qb", count = NULL) {
  control <- mrpp:::test_control(permutations = count)
  distances <- mrpp:::make_distances(d, mrpp:::distance_options(v = 2), control)
  mrpp:::terms_definition(distances, model, statistic, control, NULL)$problem
}

# The route by columns, and those by sets with the factors apart and all crossed.
column_routes <- function(problem, model) {
  route <- problem$resample$columns
  c(list(route), lapply(c(-Inf, Inf), function(spare) {
    raw <- mrpp:::raw_columns(model, mrpp:::crossed_factors(model$factors, spare))
    route$spec[c("kernel", "raw")] <- list("sets", raw)
    route
  }))
}

expect_twin_squares <- function(n, labels, by, count = 2) {
  d <- dist(matrix(rnorm(3 * n), n), "manhattan")
  model <- model_of(labels, mixed_design(n), by)
  orders <- random_orders(count, n)
  wanted <- twin_squares(d, model, orders)
  for (route in column_routes(terms_problem(d, model), model)) {
    values <- on_each_simd(function() {
      run <- mrpp:::run_settings(list(threads = 1), keep = TRUE)
      mrpp:::call_route(route, run, count, t(orders))$null
    })
    expect_all_identical(values)
    found <- matrix(-values[[1]], count, byrow = TRUE)
    expect_lt(max(abs(found - wanted)), route$spec$error / 4)
  }
}

test_that("columns and sets give the twin's sums, alike on every instruction set", {
  skip_on_cran()
  set.seed(1)
  models <- list(
    c("a", "b"), c("a * b", "x"), c("x", "z"), c("x", "z", "a", "b", "c"), "b * x",
    c("poly(x, 4)", "c", "z"), c("c * x", "a:b"), c("a", "I(a == 1)", "x", "I(2 * x)", "z")
  )
  for (labels in models) {
    for (by in c("terms", "margin", "model")) expect_twin_squares(sample(30:70, 1), labels, by)
  }
  for (n in c(7:9, 15:17, 31:33, 63:65)) expect_twin_squares(n, c("a", "x", "b", "z"), "margin")
  expect_twin_squares(20, c("a", "x", "b"), "terms", count = 513)
})

test_that("they do so across panels", {
  skip_on_cran()
  set.seed(2)
  for (n in c(1024, 1025, 2081)) expect_twin_squares(n, c("a", "b", "poly(x, 3)"), "terms")
})

test_that("sets change no count and no size rule, even among ties", {
  set.seed(3)
  data <- transform(mixed_design(160), x = rep(c(0.1, 0.3), 80))
  model <- model_of(c("x", "a", "b", "c"), data, "margin")
  problem <- terms_problem(dist(c(0.3, 0.1, numeric(158))), model, "F")
  released <- problem$resample[names(problem$resample) != "sets"]
  expect_identical(mrpp:::choose_route(problem$resample, 9999)$route$spec$kernel, "sets")
  for (count in 10^(0:7)) {
    steps <- mrpp:::choose_route(released, count)$steps
    expect_identical(mrpp:::choose_route(problem$resample, count)$steps, steps)
  }
  problem$exact <- list()
  counts <- Map(function(kernel, threads) {
    withr::with_seed(1, run_kernel(problem, kernel, permutations = 4999, parallel = threads)$count)
  }, c("columns", "sets", "sets"), c(1, 1, 2))
  expect_all_identical(counts)
})

test_that("sets are not used where the bound has no room for their rounding", {
  set.seed(4)
  model <- model_of(c("x", "a", "b", "c"), mixed_design(160), "margin")
  routes <- terms_problem(dist(matrix(rnorm(320), 160)), model)$resample
  routes$sets <- NULL
  expect_false(is.null(mrpp:::sets_route(routes, model, 9999)))
  routes$columns$spec$error <- routes$columns$spec$likely
  expect_null(mrpp:::sets_route(routes, model, 9999))
})
