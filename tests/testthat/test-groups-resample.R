whole_kernels <- c("gather", "lookup", "planes")

# The count and the values of a kernel of src/groups-whole.h, whether or not the
# problem would offer it here, for the permutations in the rows of `orders`.
run_whole <- function(problem, kernel, orders, keep = TRUE) {
  route <- problem$resample$lookup
  route$spec$kernel <- kernel
  run <- mrpp:::run_settings(list(threads = 1), keep)
  mrpp:::call_route(route, run, nrow(orders), t(orders))
}

# Their twin: the distances rounded to whole numbers, and summed in two exact halves.
twin_whole <- function(problem, d, orders) {
  spec <- problem$resample$lookup$spec
  whole <- round(as.matrix(d) * spec$scale)
  high <- whole %/% 2^25
  low <- whole - high * 2^25
  apply(orders, 1, function(order) {
    sums <- vapply(split(seq_len(spec$n), spec$label[order]), function(rows) {
      (sum(high[rows, rows]) * 2^25 + sum(low[rows, rows])) / 2
    }, 1)
    Reduce(`+`, spec$coef * sums) / spec$scale
  })
}

expect_twin_sums <- function(d, groups, count, v = 1, kernels = whole_kernels) {
  n <- attr(d, "Size")
  labels <- sample(c(rep(seq_len(groups), 2), sample(groups, n - 2 * groups, replace = TRUE)))
  problem <- engine_input(d, labels, v = v)
  orders <- random_orders(count, n)
  fits <- do.call(c, lapply(kernels, function(kernel) {
    on_each_simd(function() {
      fit <- run_whole(problem, kernel, orders)
      c(fit, screened = run_whole(problem, kernel, orders, keep = FALSE)$count)
    })
  }))
  expect_all_identical(fits)
  expect_identical(fits[[1]]$screened, fits[[1]]$count)
  some <- unique(c(1, ceiling(count / 2), count))
  twin <- twin_whole(problem, d^v, orders[some, , drop = FALSE])
  expect_equal(fits[[1]]$null[some], twin, tolerance = 1e-14)
}

random_dist <- function(n, values = runif(choose(n, 2))) structure(values, Size = n, class = "dist")

test_that("the kernels of whole numbers agree to the bit, at every edge of their tiles", {
  skip_on_cran()
  set.seed(9)
  for (n in c(4, 16:18, 29:33, 60:62, 120:122, 129, 151)) {
    expect_twin_sums(random_dist(n), sample(2:min(n / 2, 9), 1), sample(c(1, 7:9, 15:17, 33), 1))
  }
  for (groups in c(2:5, 8, 9, 16, 17, 32, 33, 65, 129, 256, 257)) {
    expect_twin_sums(random_dist(2 * groups + 9), groups, 3, kernels = c("gather", "planes"))
  }
  for (count in c(511:513, 1025, 4097)) expect_twin_sums(random_dist(35), 3, count)
  # One digit; and digits so large that any more in a run would overflow.
  expect_twin_sums(random_dist(131, sample(2^25 - 1:9, choose(131, 2), TRUE)), 2, 5)
  expect_twin_sums(random_dist(300, 1 - runif(choose(300, 2)) / 1e9), 2, 5)
  # Narrower digits, in longer runs.
  problem <- engine_input(random_dist(520, 1 - runif(choose(520, 2)) / 1e9), rep(1:2, c(518, 2)))
  orders <- random_orders(2, 520)
  for (bits in 43:46) {
    problem$resample$lookup$spec[c("scale", "bits")] <- list(2^(bits - 1), bits)
    fits <- on_each_simd(function() run_whole(problem, "planes", orders))
    expect_all_identical(fits)
  }
  withr::local_options(mrpp.max_bytes = 1e4)
  for (v in c(2, 1.5)) expect_twin_sums(random_dist(125), 5, 5, v)
})

test_that("they agree across panels, and on a dist that is squared as it is read", {
  skip_on_cran()
  set.seed(10)
  for (n in 1080:1082) expect_twin_sums(random_dist(n), 3, 2, kernels = c("gather", "planes"))
  expect_twin_sums(random_dist(2163), 6, 2, v = 2)
})

test_that("the options switch instruction sets off, and change no size rule", {
  levels <- unlist(on_each_simd(mrpp:::running_simd))
  expect_identical(levels, pmin(0:2, levels[3]))
  expect_identical(withr::with_options(list(mrpp.avx2 = FALSE), mrpp:::running_simd()), 0L)
  set.seed(11)
  for (groups in c(2, 10, 60)) {
    d <- random_dist(240)
    expect_all_identical(on_each_simd(function() {
      routes <- engine_input(d, rep_len(seq_len(groups), 240))$resample
      fit <- withr::with_seed(1, mrpp(d, gl(groups, 1, 240), 2999))
      list(lapply(10^(0:7), function(count) mrpp:::choose_route(routes, count)$steps), fit)
    }))
  }
})

test_that("every kernel gives brute force's values for given permutations", {
  set.seed(1)
  for (n in c(4, 15, 16, 17, 127, 129, 270)) {
    for (groups in intersect(c(2, 3, 7), seq_len(n / 2))) {
      extra <- sample(groups, n - 2 * groups, replace = TRUE)
      labels <- sample(c(rep(seq_len(groups), 2), extra))
      orders <- random_orders(20, n)
      name <- sample(c("n", "n-1", "pairs", "equal"), 1)
      check <- function(x, v, kernel) {
        problem <- engine_input(x, labels, v = v, weights = name)
        fit <- run_kernel(problem, kernel, permutations = orders)
        shuffled <- rbind(labels, matrix(labels[orders], 20))
        weights <- named_weights(name, tabulate(labels))
        deltas <- brute_deltas(dist(x)^v, shuffled, weights)
        expect_equal(c(fit$delta, fit$null), deltas, tolerance = 1e-12)
        expect_equal(fit$count, sum(deltas[-1] <= deltas[1] * (1 + 1e-12)))
      }
      x <- if (n %% 2) tied_data(n, 3, 4) else matrix(rnorm(3 * n), n)
      check(x, 1, "gather")
      check(x, 1, "lookup")
      check(x, 2, "gram")
      check(x[, 1, drop = FALSE], 1, "gram")
      check(x[, 1, drop = FALSE], 3, "lookup")
    }
  }
})

test_that("a seed fixes the count on any kernel, thread count and processor", {
  skip_on_cran()
  set.seed(2)
  labels <- rep(1:3, c(40, 50, 61))
  for (x in list(tied_data(151, 2, 2), matrix(rnorm(302), 151))) {
    tries <- expand.grid(threads = 1:2, keep = c(TRUE, FALSE), bytes = c(2e9, 9e4))
    counts <- unlist(lapply(split(tries, seq_len(nrow(tries))), function(try) {
      withr::local_options(mrpp.max_bytes = try$bytes)
      on_each_simd(function() {
        problem <- engine_input(x, labels)
        vapply(names(problem$resample), function(kernel) {
          withr::local_seed(3)
          run_kernel(
            problem, kernel,
            permutations = 600, parallel = try$threads, keep = try$keep
          )$count
        }, 1)
      })
    }))
    expect_length(unique(counts), 1)
  }
})

test_that("screening rechecks the values that lie close to the observed one", {
  # The high digits cannot tell these arrangements apart.
  set.seed(3)
  labels <- rep(1:2, 30)
  d <- dist(diag(60)) + 2e-8 * dist(runif(60))
  orders <- random_orders(500, 60)
  deltas <- brute_deltas(d, rbind(labels, matrix(labels[orders], 500)), c(1, 1))
  problem <- engine_input(d, labels)
  counts <- unlist(on_each_simd(function() {
    lapply(whole_kernels, function(kernel) run_whole(problem, kernel, orders, keep = FALSE)$count)
  }))
  expect_equal(unique(counts), sum(deltas[-1] <= deltas[1]))
  expect_true(counts[1] > 0 && counts[1] < 500)
})

test_that("permutation k does not depend on how many are drawn", {
  x <- dist(iris[1:4])
  null <- function(count) {
    withr::with_seed(1, mrpp(x, iris$Species, count)$null)
  }
  expect_equal(null(9000)[1:7], null(7), tolerance = 1e-13)
})

test_that("the random streams stay as released", {
  set.seed(1)
  expect_identical(mrpp(lead ~ district, soil_lead, 9999)$count, 164)
})

test_that("resampled arrangements are uniform, with and without strata", {
  set.seed(4)
  labels <- c(1, 2, 3, 1, 2, 3, 3, 2, 3)
  x <- matrix(rnorm(18), 9)
  for (strata in list(NULL, c(1, 2, 2, 1, 1, 2, 1, 2, 1), rep(1:3, each = 3))) {
    possible <- mrpp(x, labels, strata = strata, method = "exact")$null
    drawn <- mrpp(x, labels, 1e5, strata = strata)$null
    cells <- findInterval(drawn + 1e-11, sort(possible))
    expect_equal(drawn, sort(possible)[cells])
    expect_gt(chisq.test(tabulate(cells, length(possible)))$p.value, 0.001)
    expect_lt(abs(cor(drawn[-1], drawn[-1e5])), 4 / sqrt(1e5))
  }
})

test_that("a long shuffle sends each object anywhere", {
  # With only a pair in delta, it is the gap between two random places.
  set.seed(5)
  n <- 20000
  for (pair in list(1:2, c(n - 1, n))) {
    labels <- replace(rep(2, n), pair, 1)
    gaps <- mrpp(seq_len(n), labels, 2000, excess = 2)$null / n
    bins <- findInterval(pbeta(gaps, 1, 2), 0:9 / 10)
    expect_gt(chisq.test(tabulate(bins))$p.value, 0.001)
  }
})

test_that("the p-value and its interval follow from the count", {
  set.seed(6)
  fit <- mrpp(lead ~ district, soil_lead, permutations = 499)
  expect_equal(fit$count, sum(fit$null <= fit$delta))
  expect_equal(fit$p.value, (fit$count + 1) / 500)
  expect_equal(fit$p.conf.int, binom.test(fit$count, 499)$conf.int)
})

test_that("only resampling uses R's generator", {
  set.seed(7)
  before <- .Random.seed
  mrpp(. ~ group, plots15, method = "exact")
  mrpp(. ~ group, plots15, method = "pearson3")
  expect_identical(.Random.seed, before)
  first <- mrpp(. ~ group, plots15, 99)$null
  expect_false(identical(mrpp(. ~ group, plots15, 99)$null, first))
})

test_that("how() designs set the permutations and what is known of the null", {
  skip_if_not_installed("permute")
  set.seed(8)
  x <- matrix(rnorm(48), 24)
  labels <- rep(1:2, 12)
  blocks <- gl(3, 8)
  blocked <- mrpp(x, labels, permute::how(nperm = 50, blocks = blocks))
  expect_equal(blocked$expected, mrpp(x, labels, 0, strata = blocks)$expected)
  expect_equal(c(blocked$total, blocked$T), c(50, NA))
  series <- permute::how(within = permute::Within("series"))
  shifted <- suppressMessages(mrpp(x, labels, series))
  expect_equal(shifted$null, rep(shifted$delta, 23))
  expect_equal(c(shifted$expected, shifted$R), c(NA_real_, NA))
  expect_false(is.na(mrpp(x, labels, permute::how(nperm = 9))$T))
  expect_error(mrpp(x, labels, permute::how(blocks = gl(2, 5))), "10 rows")
})

test_that("a matrix must hold permutations that respect the strata", {
  test <- function(orders, ...) mrpp(1:4, c(1, 1, 2, 2), orders, ...)
  expect_error(test(rbind(1:4, c(1, 1, 2, 3))), "see row 2")
  expect_error(test(rbind(c(1, 2, 3, NA))), "see row 1")
  expect_error(test(rbind(1:5)), "5 columns")
  expect_error(test(rbind(4:1), strata = c(1, 2, 1, 2)), "stratum")
  expect_error(test(rbind(4:1), method = "exact"), "cannot use")
})
