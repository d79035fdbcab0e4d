# Two-sided tests measure from the null mean under the design that is used.
skip_if_not_installed("permute")

# Every permutation of a design, as rows: the closure of a sample of them.
whole_group <- function(design, n) {
  found <- generators <- unique(unclass(permute::shuffleSet(n, 12, design, check = FALSE)))
  repeat {
    products <- lapply(seq_len(nrow(generators)), function(k) found[, generators[k, ]])
    more <- unique(do.call(rbind, c(list(found), products)))
    if (nrow(more) == nrow(found)) break
    found <- more
  }
  structure(found, control = design)
}

small_designs <- function() {
  how <- permute::how
  plots <- function(...) permute::Plots(factor(c(2, 2, 1, 3, 1, 1, 3, 2, 3)), ...)
  within <- permute::Within
  list(
    how(blocks = factor(c(1, 2, 2, 1, 3, 3, 1, 2, 3))),
    how(plots = plots()),
    how(within("series")),
    how(within("series", mirror = TRUE)),
    how(within("series"), blocks = factor(rep(1:2, 4:5))),
    how(within("grid", nrow = 3, ncol = 3)),
    how(within("grid", nrow = 3, ncol = 3, mirror = TRUE)),
    how(within("none"), plots("free")),
    how(within("none"), plots("series")),
    how(within("series"), plots("series")),
    how(within("series", constant = TRUE), plots()),
    how(within("free", constant = TRUE), plots("series")),
    how(within("series", constant = TRUE), plots("free"))
  )
}

# `fit` was given a whole group, so the mean of its null distribution is exact.
expect_centred <- function(fit, observed = fit$estimate, centre = mean(fit$null)) {
  expect_equal(fit$count, sum(abs(fit$null - centre) >= abs(observed - centre) - 1e-9))
}

test_that("two-sided tests measure from the mean of any how() design", {
  skip_on_cran()
  set.seed(1)
  for (design in small_designs()) {
    rows <- whole_group(design, 9)
    x <- sample(c(1, 1, 2, 2, 3, 3, 4, 5, 6))
    y <- pmin(pmax(x + sample(-2:2, 9, TRUE), 1), 6)
    fit <- perm_rank_test(y, x > 2, permutations = rows)
    expect_centred(fit, fit$statistic)
    for (type in c("pearson", "spearman", "kendall", "footrule")) {
      expect_centred(perm_cor_test(x, y, type, permutations = rows))
    }
    expect_centred(perm_kappa_test(x, y, weights = "quadratic", permutations = rows))
    expect_centred(perm_association_test(x > 2, y > 3, "phi", permutations = rows))

    cross <- new_cross(match(x, 1:6), match(y, sort(unique(y))))
    layout <- design_layout(test_control(permutations = design), NULL, 9)
    signs <- function(x) sign(outer(x, x, `-`))
    expect_equal(
      design_score_mean(cross, concordance_score(cross), layout),
      mean(apply(rows, 1, function(p) sum(signs(x) * signs(y[p])) / 2))
    )
  }
})

test_that("t counts |t|, and Yule's Q counts |S|, under any design", {
  set.seed(2)
  rows <- whole_group(permute::how(plots = permute::Plots(gl(3, 3))), 9)
  group <- c(1, 1, 2, 1, 2, 2, 1, 2, 2)
  y <- c(1, 3, 2, 6, 5, 4, 9, 7, 8)
  fit <- perm_t_test(y ~ group, permutations = rows)
  expect_centred(fit, fit$statistic, 0)
  fit <- perm_association_test(group, y > 4, "yule_q", permutations = rows)
  s <- apply(rows, 1, function(p) det(unclass(table(group, y[p] > 4))))
  expect_equal(fit$count, sum(abs(s) >= abs(fit$S) - 1e-9))
})

test_that("a rank test in confining plots finds the effect", {
  plot <- gl(2, 8)
  group <- factor(c(1, 1, 1, 1, 1, 1, 2, 2, 1, 1, 2, 2, 2, 2, 2, 2))
  y <- c(3:8, 1, 2, 17, 18, 11:16)
  for (design in list(permute::how(plots = permute::Plots(plot)), permute::how(blocks = plot))) {
    set.seed(1)
    fit <- perm_rank_test(y, group, strata = gl(1, 16), permutations = design)
    expect_centred(fit, fit$statistic, 6 * 4.5 + 2 * 12.5)
    expect_lt(fit$p.value, 0.05)
    expect_identical(fit$expected, NA_real_)
  }
})

test_that("kappa for several raters measures from the design's mean", {
  set.seed(3)
  ratings <- cbind(c(1, 2, 3, 3), c(2, 1, 3, 2), c(1, 1, 3, 2))
  design <- permute::how(blocks = gl(6, 2))
  rows <- whole_group(design, 12)
  for (agree in c("pairwise", "all")) {
    expect_centred(perm_kappa_test(ratings, agree = agree, permutations = rows))
  }
  expect_centred(perm_kappa_test(ratings, weights = "linear", permutations = rows))
})

test_that("the rows that a matrix of permutations holds together are found", {
  rows <- rbind(c(3, 2, 1, 4, 5, 6), c(1, 4, 6, 2, 5, 3))
  expect_identical(held_rows(test_control(permutations = rows), NULL, 6), c(1L, 2L, 1L, 2L, 3L, 1L))
  expect_null(held_rows(test_control(permutations = rbind(c(2:6, 1))), NULL, 6))
})
