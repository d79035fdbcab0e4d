# Counts, decimals or arbitrary values, with some rows equal and some nearly so.
thin_table <- function(kind, n = 24, columns = 4500) {
  x <- matrix(0, n, columns, dimnames = list(paste0("s", seq_len(n)), NULL))
  filled <- sample(length(x), length(x) / 50)
  x[filled] <- switch(kind,
    counts = rpois(length(filled), 3) + 1,
    decimals = sample(999, length(filled), TRUE) / 100,
    any = rlnorm(length(filled))
  )
  x[c(2, 9), ] <- rep(x[1, ], each = 2)
  x[9, 7] <- x[9, 7] + 1
  x
}

test_that("a sparse table gives the distances of the dense one", {
  set.seed(1)
  control <- test_control()
  for (kind in c("counts", "decimals", "any")) {
    x <- thin_table(kind)
    sparse <- as_sparse(x)
    expect_identical(as_dense(sparse), x)
    for (name in names(sparse_metrics)) {
      options <- distance_options(
        name,
        v = sample(c(0.5, 1, 2), 1), truncate = sample(c(Inf, 0.99), 1)
      )
      values <- lapply(list(sparse, x), function(table) {
        distances <- make_distances(table, options, control)
        store_distances(distances, control)$stored * distances$unit
      })
      expect_equal(values[[1]], values[[2]], tolerance = 1e-13, label = paste(kind, name))
      expect_identical(values[[1]][1], 0)
    }
  }
  x <- thin_table("counts")
  squares <- make_distances(as_sparse(x), distance_options(v = 2), control)$stored
  expect_identical(squares, round(c(dist(x))^2))
})

test_that("a sparse matrix is tested, matched, followed up and plotted as the dense one", {
  skip_if_not_installed("Matrix")
  set.seed(2)
  x <- thin_table("counts")
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  meta <- data.frame(id = rownames(x), g = gl(3, 1, 24), z = c(NA, rnorm(23)))[24:1, ]
  fit <- function(test, table, ...) {
    withr::local_seed(1)
    suppressMessages(test(table ~ g, meta, permutations = 99, subset = z > -1, ...))
  }
  d <- as.dist(as.matrix(dist(x, "manhattan")) / outer(rowSums(x), rowSums(x), "+"))
  for (table in list(sparse, Matrix::t(sparse), methods::as(sparse, "TsparseMatrix"), x)) {
    for (test in list(mrpp, anosim_test, permanova)) {
      expect_identical(fit(test, table, distance = "bray")$p.value, fit(test, d)$p.value)
    }
  }
  for (options in list(list(binary = TRUE), list(distance = "canberra"), list(rank = TRUE))) {
    fits <- lapply(list(sparse, x), function(table) do.call(fit, c(list(mrpp, table), options)))
    expect_true(is_sparse(fits[[1]]$input$response))
    expect_equal(fits[[1]][c("delta", "count")], fits[[2]][c("delta", "count")])
    expect_equal(mrpp_pairwise(fits[[1]])$delta, mrpp_pairwise(fits[[2]])$delta)
    expect_equal(mean_distances(fits[[1]]), mean_distances(fits[[2]]))
    expect_equal(result_chart(fits[[1]], "ordination"), result_chart(fits[[2]], "ordination"))
  }
})

test_that("bad values in a sparse matrix are named as in a dense one", {
  skip_if_not_installed("Matrix")
  set.seed(3)
  sparse <- Matrix::Matrix(thin_table("counts"), sparse = TRUE)
  test <- function(row, value) {
    sparse[row, ] <- value
    mrpp(sparse, gl(2, 12), 0, "bray")
  }
  expect_error(test(5, 0), "empty rows: see row \"s5\"")
  expect_error(test(6, -1), "negative values in row \"s6\"")
  expect_error(test(7, Inf), "infinite values in row \"s7\"")
  expect_identical(test(8, NA)$dropped, 1L)
})
