# The tests of communities against vegan and labdsv: N = 1,000 on one thread.
library(mrpp)

local({
  set.seed(1)
  n <- 1000
  x <- matrix(rpois(n * 50, 2) * rbinom(n * 50, 1, 0.5), n)
  d <- vegan::vegdist(x)
  data <- data.frame(a = gl(4, 1, n), b = gl(2, n / 2), z = rnorm(n))

  # Ours is the whole call over 9,999 permutations. The peer's setting up is
  # left out, by taking the difference between two short runs.
  compare <- function(what, ours, peer, count, target = NA) {
    once <- function(count) system.time(peer(count))[["elapsed"]]
    peer(2)
    each <- (once(count + 2) - once(2)) / count
    report(paste0(what, ", per permutation"), seconds(ours(9999)) / 9999, each, target)
  }
  compare(
    "ANOSIM, 4 groups", function(k) anosim_test(d, data$a, k, parallel = 1),
    function(k) vegan::anosim(d, data$a, k, parallel = 1), 30, 500
  )
  models <- list(
    list("one-way, 4 groups", d ~ a, 200), list("4 x 2 factorial", d ~ a * b, 30),
    list("4 x 2 factorial and a covariate", d ~ a * b + z, NA)
  )
  for (model in models) {
    compare(
      paste("PERMANOVA,", model[[1]]),
      function(k) permanova(model[[2]], data, k, parallel = 1),
      function(k) vegan::adonis2(model[[2]], data, k, by = "terms", parallel = 1),
      60, model[[3]]
    )
  }
  compare(
    "Indicator values, 50 species",
    function(k) indicator_species(x, data$a, k, parallel = 1),
    function(k) labdsv::indval(x, data$a, numitr = k), 1000
  )

  report_memory(
    "PERMANOVA, 4 x 2, beyond a `dist` of 5,000 rows (100 MB)",
    peak_bytes(
      quote({
        d <- dist(matrix(rnorm(15000), 5000))
        data <- data.frame(a = gl(4, 1, 5000), b = gl(2, 2500))
      }),
      quote(permanova(d ~ a * b, data, 199, parallel = 1))
    )
  )
})

# Whole calls on a `dist`, against release 0.1.0.
local({
  study <- function(n, groups = 4) {
    bquote({
      d <- dist(matrix(rnorm(5 * .(n)), .(n)))
      data <- data.frame(
        group = gl(.(groups), 1, .(n)), x = rnorm(.(n)), z = rnorm(.(n)),
        a = sample(gl(2, 1, .(n))), b = sample(gl(4, 1, .(n))), c = sample(gl(10, 1, .(n)))
      )
    })
  }
  one_way <- data.frame(
    n = c(1000, 1000, 1000, 1000, 4000, 10000), groups = c(2, 4, 10, 30, 10, 4),
    count = rep(c(9999, 1999), c(4, 2)),
    avx512 = c(1.7, 2.7, 4.5, 1.4, 8, 4), avx2 = c(1, 1.3, 2.2, 1, 4, 2)
  )
  for (row in split(one_way, seq_len(nrow(one_way)))) {
    report_release(
      sprintf(
        "PERMANOVA against 0.1.0, N = %s, %d groups, %s permutations",
        format(row$n, big.mark = ","), row$groups, format(row$count, big.mark = ",")
      ),
      study(row$n, row$groups), bquote(permanova(d ~ group, data, .(row$count), parallel = 1)),
      c(row$avx512, row$avx2)
    )
  }
  report_release(
    "PERMANOVA against 0.1.0, N = 1,000, margins of 2 covariates and 3 factors, 4,999 permutations",
    study(1000), quote(permanova(d ~ x + z + a + b + c, data, 4999, by = "margin", parallel = 1)),
    c(6, 3)
  )

  eval(study(6000))
  for (formula in c(d ~ group, d ~ a * b + x)) {
    report(
      sprintf("`permanova(%s)`, N = 6,000, by default (two threads)", deparse(formula)),
      seconds(permanova(formula, data))
    )
  }
})
