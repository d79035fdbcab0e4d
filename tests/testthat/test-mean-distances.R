brute_means <- function(d, group) {
  d <- as.matrix(d)
  diag(d) <- NA
  rows <- split(seq_along(group), group)
  sapply(rows, function(a) sapply(rows, function(b) mean(d[a, b], na.rm = TRUE)))
}

test_that("the means are those of the fit's distances", {
  skip_on_cran()
  set.seed(1)
  group <- sample(gl(3, 400))
  x <- matrix(rnorm(2400), 1200)
  cases <- list(
    list(mrpp(x[, 1], group, 0), dist(x[, 1])),
    list(mrpp(x, group, 0, v = 2), dist(x)^2),
    list(mrpp(x, group, 0, truncate = 1), pmin(dist(x), 1)),
    list(mrpp(dist(x), group, 0, v = 0.5), sqrt(dist(x)))
  )
  for (case in cases) {
    means <- mean_distances(case[[1]])
    expect_equal(means[, ], brute_means(case[[2]], group))
  }
  ranked <- mrpp(. ~ group, plots15, 0, "bray", rank = TRUE)
  expect_equal(diag(mean_distances(ranked)), ranked$xi)
})

test_that("the summary has the classification strength and the effect sizes", {
  data <- plots15[-c(1, 2, 15), ]
  d <- bray_curtis(data[-1])
  within <- dist(as.integer(data$group)) == 0
  fits <- lapply(1:3, function(type) mrpp(d, data$group, 0, weight.type = type))
  parts <- summary(mean_distances(fits[[3]]))
  expect_equal(c(parts$W, parts$B, parts$D), c(mean(d[within]), mean(d[!within]), mean(d)))
  expect_equal(parts$CS, mean(d[!within]) - fits[[1]]$delta)
  expect_equal(c(parts$A1, parts$A2, parts$A3), sapply(fits, `[[`, "R"))
  expect_output(print(parts), "Classification strength")
  long <- as.data.frame(parts$means)
  expect_equal(weighted.mean(long$mean, long$pairs), mean(d))
})

test_that("the dendrogram joins groups at the mean distance between their rows", {
  y <- c(0, 1, 2, 4, 9, 30)
  means <- mean_distances(mrpp(y, c(1, 1, 2, 2, 2, 3), excess = 3))
  expect_equal(unname(diag(means)), c(1, 14 / 3, NA))
  withr::local_pdf(NULL)
  tree <- plot(means, main = "Title")
  expect_equal(tree$height, c(4.5, 30 - mean(y[1:5])))
  tips <- mrpp:::dendrogram_lines(tree, diag(means))$tips
  expect_equal(tips$y, c(1, 14 / 3, tree$height[2]))
  expect_equal(tips$join, tree$height[c(1, 1, 2)])
  expect_equal(plot(mean_distances(mrpp(y, gl(2, 3))))$height, 43 / 3 - 1)
})
