skip_if_not_installed("vegan")

dune <- vegan_data("dune")
dune_env <- vegan_data("dune.env")
surveys <- list(
  list(
    x = dune, env = dune_env, group = dune_env$Use, strata = dune_env$Manure > 1,
    formulas = list(x ~ Use, x ~ A1, x ~ Management * Use, x ~ Management / Use + A1)
  ),
  local({
    env <- vegan_data("mite.env")
    list(
      x = vegan_data("mite"), env = env, group = env$Shrub, strata = env$Topo,
      formulas = list(x ~ Substrate, x ~ Topo * WatrCont + Shrub + SubsDens)
    )
  })
)

test_that("the same permutations give the results of mrpp() and anosim()", {
  set.seed(1)
  fields <- c(
    "delta", "E.delta", "CS", "n", "classdelta", "Pvalue", "A", "distance",
    "weight.type", "boot.deltas", "permutations"
  )
  for (survey in surveys) {
    for (type in 1:3) {
      strata <- if (type == 3) survey$strata
      design <- permute::how(blocks = strata, nperm = 49)
      orders <- permute::shuffleSet(nrow(survey$x), control = design)
      distance <- c("euclidean", "bray", "kulczynski")[type]
      ours <- mrpp(survey$x, survey$group, orders, distance, type, strata, NULL)
      peer <- vegan::mrpp(survey$x, survey$group, orders, distance, type, strata, NULL)
      expect_equal(unclass(ours)[fields], unclass(peer)[fields])
      expect_identical(ours$control, peer$control)

      ours <- anosim_test(survey$x, survey$group, orders, strata = strata)
      peer <- vegan::anosim(survey$x, survey$group, orders, strata = strata)
      shared <- c("statistic", "signif", "perm", "permutations", "dissimilarity")
      expect_equal(unclass(ours)[shared], unclass(peer)[shared], ignore_attr = TRUE)
    }
  }
})

expect_adonis <- function(ours, peer) {
  ours <- ours[ours$Df > 0 | ours$term %in% rownames(peer), ]
  expect_equal(ours$term, rownames(peer))
  expect_equal(as.matrix(ours[-1]), as.matrix(peer), ignore_attr = TRUE)
}

test_that("the same permutations give the table of adonis2()", {
  set.seed(2)
  for (survey in surveys) {
    x <- survey$x
    orders <- random_orders(99, nrow(x))
    for (formula in survey$formulas) {
      environment(formula) <- environment()
      for (by in list("terms", "margin", NULL)) {
        ours <- permanova(formula, survey$env, orders, by = by)
        peer <- vegan::adonis2(formula, survey$env, orders, by = by)
        expect_adonis(ours, peer)
        expect_equal(row_field(ours, "null"), attr(peer, "F.perm"), ignore_attr = TRUE)
      }
    }
  }
})

test_that("the same seed and how() design give vegan's p-values", {
  skip_on_cran()
  both <- function(ours, peer, ...) {
    lapply(list(ours, peer), function(test) withr::with_seed(3, test(...)))
  }
  # The default of `by` depends on vegan's version.
  adonis_terms <- function(...) vegan::adonis2(..., by = "terms")
  designs <- list(
    permute::how(nperm = 99), permute::how(blocks = gl(2, 10), nperm = 99),
    permute::how(permute::Within("series"), permute::Plots(gl(5, 4), type = "free"))
  )
  for (design in designs) {
    fits <- both(mrpp, vegan::mrpp, dune, dune_env$Use, design)
    expect_equal(fits[[1]]$boot.deltas, fits[[2]]$boot.deltas)
    for (formula in list(dune ~ Use, dune ~ Use + A1)) {
      do.call(expect_adonis, both(permanova, adonis_terms, formula, dune_env, design))
    }
  }
  do.call(expect_adonis, both(
    permanova, adonis_terms, dune ~ Use + A1, dune_env, designs[[1]],
    strata = dune_env$Management
  ))
})

test_that("Gower's distance is vegan's, but always counts a constant column", {
  x <- as.matrix(dune)
  orders <- withr::with_seed(8, random_orders(49, 20))
  ours <- mrpp(cbind(x, 2), dune_env$Use, orders, "gower")
  peer <- vegan::mrpp(x, dune_env$Use, orders, "gower")
  expect_equal(ours$boot.deltas, peer$boot.deltas * ncol(x) / (ncol(x) + 1))
  expect_equal(ours[c("A", "Pvalue")], peer[c("A", "Pvalue")])
})

test_that("every way that a script calls mrpp() works", {
  orders <- withr::with_seed(4, random_orders(19, 20))
  g <- dune_env$Management
  wrapper <- function(...) mrpp(...)
  fits <- list(
    mrpp(dat = dune, g, orders, "bray", 2),
    mrpp(g, orders, "bray", 2, dat = dune),
    mrpp(dat = dune, grouping = g, orders, "bray", weight.type = 2, parallel = NULL),
    mrpp(dune, group = g, perm = orders, dist = "bra", weight = 2),
    with(dune_env, mrpp(dat = dune, Management, orders, "bray", 2)),
    wrapper(dat = dune, as.character(g), orders, "bray", 2),
    do.call(mrpp, list(dat = vegan::vegdist(dune), g, orders, weight.type = 2)),
    lapply(list(g), mrpp, dat = dune, orders, "bray", 2)[[1]],
    mrpp(as.data.frame(as.matrix(vegan::vegdist(dune))), g, orders, weight.type = 2),
    mrpp(formula = dune ~ Management, dune_env, orders, "bray", 2),
    mrpp(formula = dune ~ Management, dat = dune_env, orders, "bray", 2),
    update(mrpp(dat = dune, g, orders, "bray"), weight.type = 2)
  )
  wanted <- vegan::mrpp(dune, g, orders, "bray", 2)$boot.deltas
  for (fit in fits) expect_equal(fit$boot.deltas, wanted)
  expect_equal(fits[[1]]$data.name, "dune by g")
  expect_equal(fits[[9]]$distance, "user supplied square matrix")
  expect_error(mrpp(x = dune, dat = dune, g), "only once")
})

test_that("a group of one in `excess` gives vegan's result", {
  g <- replace(as.character(dune_env$Use), 1, "lone")
  orders <- withr::with_seed(5, random_orders(19, 20))
  fields <- c("delta", "A", "Pvalue")
  expect_equal(
    mrpp(dune, g, orders, excess = "lone")[fields], vegan::mrpp(dune, g, orders)[fields]
  )
})

test_that("an exact test that a script did not ask for still has boot.deltas", {
  set.seed(6)
  before <- .Random.seed
  fit <- mrpp(plots15[-1], plots15$group)
  expect_identical(.Random.seed, before)
  expect_null(fit$null)
  expect_length(fit$boot.deltas, 999)
  expect_lt(abs(mean(fit$boot.deltas) - fit$expected), 4 * sqrt(fit$variance / 999))
  expect_null(mrpp(plots15[-1], plots15$group, keep = FALSE)$boot.deltas)
})

test_that("mean distances and their summary are meandist()'s", {
  ours <- mean_distances(mrpp(dune, dune_env$Management, 0, "bray"))
  peer <- vegan::meandist(vegan::vegdist(dune), dune_env$Management)
  expect_equal(ours[, ], unclass(peer)[, ])
  expect_equal(unclass(summary(ours))[-1], unclass(summary(peer)))
})

test_that("permustats() reads our results", {
  orders <- withr::with_seed(7, random_orders(49, 20))
  g <- dune_env$Use
  pairs <- list(
    list(mrpp(dune, g, orders), vegan::mrpp(dune, g, orders)),
    list(anosim_test(dune, g, orders), vegan::anosim(dune, g, orders)),
    list(
      permanova(dune ~ Use + A1, dune_env, orders),
      vegan::adonis2(dune ~ Use + A1, dune_env, orders, by = "terms")
    )
  )
  for (pair in pairs) {
    parts <- lapply(pair, function(fit) summary(vegan::permustats(fit))[c("z", "p")])
    expect_equal(parts[[1]], parts[[2]], ignore_attr = TRUE)
  }
  expect_error(vegan::permustats(mrpp(dune, g, 0)), "no permuted statistics")
})

test_that("only the name mrpp is shared with vegan, and no method", {
  expect_equal(intersect(getNamespaceExports("mrpp"), getNamespaceExports("vegan")), "mrpp")
  methods <- lapply(find.package(c("mrpp", "vegan")), function(path) {
    declared <- parseNamespaceFile(basename(path), dirname(path))$S3methods
    paste(declared[, 1], declared[, 2])
  })
  expect_true("print mrpp_htest" %in% methods[[1]])
  expect_length(intersect(methods[[1]], methods[[2]]), 0)
  expect_error(mrpp_pairwise(vegan::mrpp(dune, dune_env$Use, 9)), "mrpp::mrpp")
})
