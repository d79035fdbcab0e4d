set.seed(4)
study <- named_study()
group <- study$meta$habitat
square <- as.matrix(dist(study$table))
delta_of <- function(x, by = group) mrpp(x, by, 0)$delta
wanted <- delta_of(study$table)

test_that("rounding leaves a matrix of distances one", {
  for (noise in c(2e-16, -2e-16, 1e-8, NA)) {
    x <- square
    diag(x) <- noise
    x[1, 2] <- x[1, 2] + 1e-10
    expect_equal(expect_silent(delta_of(x)), wanted)
  }
  square[1, 2] <- square[2, 1] * (1 + 1e-5)
  expect_error(delta_of(square), format(square[1, 2], digits = 9), fixed = TRUE)
})

test_that("either triangle will do, as a file holds it", {
  for (half in list(upper.tri, lower.tri)) {
    for (blank in c(NA, 0)) {
      for (diagonal in c(TRUE, FALSE)) {
        x <- replace(square, half(square, diagonal), blank)
        read <- utils::read.csv(text = capture.output(utils::write.csv(x, na = "")), row.names = 1)
        expect_equal(expect_silent(c(delta_of(x), delta_of(read))), c(wanted, wanted))
      }
    }
  }
  printed <- replace(square, upper.tri(square, TRUE), NA)[-1, -12]
  expect_error(delta_of(printed, group[-1]), "different samples.*as.dist")
})

test_that("a matrix sorted or cut on one side is put right or refused", {
  for (rows in list(sample(12), c(1:4, 8:12))) {
    expect_message(delta <- delta_of(square[rows, ], group[rows]), "matched by name to its rows")
    expect_equal(delta, delta_of(study$table[rows, ], group[rows]))
  }
  expect_equal(suppressMessages(delta_of(data.frame(square[, 12:1]))), wanted)
  expect_error(delta_of(square[, 1:8]), "different samples")
})

test_that("similarities are refused, with the conversion", {
  alike <- 100 - square
  expect_error(mrpp(alike, group), "similarities.*`as.dist\\(100 - as.matrix\\(alike\\)\\)`")
  expect_error(delta_of(cor(t(study$table))), "similarities")
  expect_error(delta_of(replace(alike, upper.tri(alike), NA)), "similarities")
  expect_error(delta_of(structure(as.dist(alike), class = c("simil", "dist"))), "similarities")
  expect_warning(delta_of(tcrossprod(study$table)), "symmetric, but counts as a table")
})

test_that("a table that happens to be square stays a table", {
  x <- matrix(rpois(144, 0.6), 12, dimnames = list(1:12, paste0("X", 1:12)))
  diag(x) <- 0
  expect_equal(expect_silent(delta_of(x)), delta_of(dist(x)))
})

test_that("presence and absence, and a pseudocount, are vegan's", {
  skip_if_not_installed("vegan")
  x <- study$table %% 3 + cbind(1, diag(0, 12, 4))
  for (name in c("bray", "jaccard", "euclidean", "kulczynski")) {
    d <- vegan::vegdist(x, name, binary = TRUE)
    expect_equal(mrpp(x, group, 0, name, binary = TRUE)$delta, delta_of(d))
    expect_equal(first_f(x ~ group, distance = name, binary = TRUE), first_f(d ~ group))
    expect_equal(anosim_test(x, group, 0, name, binary = TRUE)$R, anosim_test(d, group, 0)$R)
  }
  d <- vegan::vegdist(x, "aitchison", pseudocount = 0.5)
  fit <- mrpp(x, group, 0, "aitchison", pseudocount = 0.5)
  expect_equal(c(fit$delta, mrpp_pairwise(fit)$delta), rep(delta_of(d), 2))
  expect_error(mrpp(x, group, 0, "aitchison"), "`pseudocount = 1`")
  expect_error(mrpp(x, group, pseudocount = 1), "is for `distance = \"aitchison")
  expect_error(mrpp(d, group, binary = TRUE), "needs the abundances")
})

test_that("`binary` is the test of presences in blocks and models too", {
  x <- study$table %% 3
  meta <- study$meta
  expect_equal(
    mrbp(x ~ habitat | pair, meta, binary = TRUE)$R, mrbp(x > 0 ~ habitat | pair, meta)$R
  )
  expect_equal(
    agreement(x, binary = TRUE, permutations = 0)$R, agreement(x > 0, permutations = 0)$R
  )
  model <- function(...) mrpp_lm(..., meta, fit = "ols", permutations = 0)$R
  expect_equal(model(x ~ ph + habitat, binary = TRUE), model(x > 0 ~ ph + habitat))
})

test_that("the printout says which Jaccard", {
  expect_output(print(mrpp(study$table, group, 0, "jaccard")), "Jaccard, on abundances")
  expect_output(print(mrpp(study$table > 5, group, 0, "jaccard")), "Jaccard, on presence")
})

test_that("Gower's distance counts a factor as one variable", {
  skip_if_not_installed("cluster")
  x <- data.frame(h = rnorm(13), form = gl(4, 1, 13), size = gl(3, 2, 13, ordered = TRUE), k = 1)
  x$h[13] <- NA
  three <- gl(3, 4, 13)
  fit <- mrpp(x, three, 0, "gower")
  expect_equal(fit$delta, delta_of(cluster::daisy(x[-13, ], "gower"), three[-13]))
  expect_equal(mrpp_pairwise(fit)$delta[1], delta_of(cluster::daisy(x[1:8, ], "gower"), three[1:8]))
})
