# Exact counts against plain sums of whole numbers, all under 2^53, when the test
# is given those numbers in disguise.

# Small whole numbers with ties, and perhaps an outlier in any row.
awkward_numbers <- function(n) {
  replace(sample(0:6, n, TRUE), sample(n, 1), sample(c(7, 1e3, 1e5), 1))
}

# A function that shifts and rescales values, as a user's units would.
random_disguise <- function() {
  sample(c(
    function(x) x / 10 + 1e6, function(x) x / 64 + 1.7e9, function(x) x + 1e15,
    function(x) (x / 10 + 1e6) * 1e-12, function(x) (x / 10 + 1e6) * 1e12,
    function(x) x / 3, function(x) (x / 10 + 1e3) - 1e3
  ), 1)[[1]]
}

# Each of these takes a statistic's values, the observed one first.
at_least <- function(values) sum(values[-1] >= values[1])
from_mean <- function(values) at_least(abs(values * (length(values) - 1) - sum(values[-1])))

test_that("tests of groups count as whole numbers do", {
  skip_on_cran()
  set.seed(1)
  for (trial in 1:15) {
    x <- awkward_numbers(8)
    y <- random_disguise()(x)
    strata <- if (trial %% 3 == 0) gl(2, 4)
    group <- c(replicate(2, sample(c(1, 1, 2, 2))))
    first <- rbind(group, all_arrangements(group, strata)) == 1
    gaps <- abs(outer(x, x, `-`))
    within <- rowSums(first %*% gaps * first) + rowSums((!first) %*% gaps * !first)
    between <- at_least(abs(2 * first %*% x - sum(x)))
    expect_equal(mrpp(y, group, strata = strata)$count, at_least(-within))
    expect_equal(mrpp(y, group, v = 2, strata = strata)$count, between)
    expect_equal(perm_t_test(y ~ group, strata = strata)$count, between)
    expect_equal(perm_anova_test(y ~ group, strata = strata)$count, between)
    expect_equal(perm_rank_test(y ~ group, strata = strata)$count, from_mean(first %*% rank(x)))
  }
})

test_that("tests of pairs count as whole numbers do", {
  set.seed(2)
  for (trial in 1:15) {
    x <- awkward_numbers(14)
    y <- random_disguise()(x)
    d <- x[1:7] - x[8:14]
    flips <- function(scores) {
      signs <- as.matrix(expand.grid(rep(list(c(1, -1)), length(scores))))
      at_least(abs(rbind(1, signs) %*% scores))
    }
    moved <- d[d != 0]
    expect_equal(perm_t_test(y[1:7], y[8:14], paired = TRUE)$count, flips(d))
    ranks <- sign(moved) * rank(abs(moved))
    expect_equal(perm_signed_rank_test(y[1:7], y[8:14])$count, flips(ranks))
    expect_equal(perm_sign_test(y[1:7], y[8:14])$count, flips(sign(moved)))
  }
})

test_that("correlations count as whole numbers do", {
  set.seed(3)
  orders <- rbind(1:5, all_orders(1:5))
  signs <- function(x) sign(outer(x, x, `-`))
  for (trial in 1:10) {
    a <- awkward_numbers(5)
    b <- awkward_numbers(5)
    sums <- list(
      pearson = function(p) sum(a * b[p]), spearman = function(p) sum(rank(a) * rank(b)[p]),
      footrule = function(p) sum(abs(rank(a) - rank(b)[p])),
      kendall = function(p) sum(signs(a) * signs(b[p]))
    )
    for (type in names(sums)) {
      fit <- perm_cor_test(random_disguise()(a), random_disguise()(b), type)
      expect_equal(fit$p.value, from_mean(apply(orders, 1, sums[[type]])) / 120)
    }
  }
})

test_that("blocked designs count as whole numbers do, whatever the blocks' offsets", {
  set.seed(4)
  treatment <- gl(3, 1, 9)
  block <- gl(3, 3)
  labels <- rbind(rep(1:3, 3), all_arrangements(rep(1:3, 3), block))
  squares <- function(x) at_least(Reduce(`+`, lapply(1:3, function(k) ((labels == k) %*% x)^2)))
  for (trial in 1:10) {
    x <- awkward_numbers(9)
    y <- random_disguise()(x + 1e6 * sample(0:9, 3)[block])
    aligned <- x - ave(x, block, FUN = median)
    gaps <- abs(outer(aligned, aligned, `-`))
    within <- apply(labels, 1, function(label) sum(gaps[outer(label, label, `==`)]))
    expect_equal(mrbp(y, treatment, block)$count, at_least(-within))
    expect_equal(perm_anova_test(y ~ treatment | block)$count, squares(x))
    expect_equal(perm_anova_test(y, treatment, strata = block)$count, squares(x))
    expect_equal(perm_friedman_test(y, treatment, block)$count, squares(ave(x, block, FUN = rank)))
    table <- permanova(y ~ block + treatment, distance = "euclidean", strata = block)
    expect_equal(table$p.value[2], squares(x) / 216)
  }
})
