# Large and awkward studies with every default, so on two threads. Each is timed once.

report_default <- function(what, call) report(what, system.time(call)[["elapsed"]])

data <- data.frame(a = gl(2, 1, 6000), b = gl(3, 2, 6000), x = rnorm(6000), y = rnorm(6000))
d <- dist(matrix(rnorm(30000), 6000))
report_default("`permanova(d ~ b)`, N = 6,000", permanova(d ~ b, data))
report_default("`permanova(d ~ a * b)`, N = 6,000", permanova(d ~ a * b, data))
report_default("`permanova(d ~ a * b + x)`, N = 6,000", permanova(d ~ a * b + x, data))
report_default("`mrpp_lm(y ~ a + b)`, N = 4,800", mrpp_lm(y ~ a + b, data[1:4800, ]))
report_default("`mrpp_lm(y ~ a * b)`, N = 4,800", mrpp_lm(y ~ a * b, data[1:4800, ]))

data$level <- gl(1000, 6)
report_default("`lad()`, 1,000 levels and a covariate", lad(y ~ level + x, data))

ratings <- matrix(rnorm(3e5), 1e5)
report_default("`agreement()`, 100,000 x 3", agreement(ratings))
ratings <- matrix(sample(1000, 1e4, TRUE), 5000)
report_default("`perm_kappa_test()`, 1,000 categories", perm_kappa_test(ratings))

counts <- matrix(rpois(4e6, 0.3), 200)
report_default("`indicator_species()`, 200 x 20,000", indicator_species(counts, gl(4, 50)))
wide <- matrix(rnorm(5e6), 50)
report_default("`mrpp()`, 50 x 100,000", mrpp(wide, gl(2, 25)))

fit <- mrpp(matrix(rnorm(2400), 480), gl(40, 12))
report_default("`mrpp_pairwise()`, 40 groups of 12", mrpp_pairwise(fit))
fit <- mrbp(matrix(rnorm(2400), 800), gl(40, 1, 800), gl(20, 40))
report_default("`mrpp_pairwise()`, 40 treatments x 20 blocks", mrpp_pairwise(fit))
