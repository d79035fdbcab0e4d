# Time and memory as the problem grows, on one thread unless the row says so.

for (n in c(1e6, 1e7)) {
  y <- rnorm(n)
  group <- gl(2, 1, n)
  size <- format(n, big.mark = ",", scientific = FALSE)
  report(
    sprintf("Pearson III, one response, N = %s, against 15 x `sort(y)`", size),
    seconds(mrpp(y ~ group, parallel = 1)), 15 * seconds(sort(y)), 1
  )
  report_memory("its memory", peak_bytes(
    bquote(d <- data.frame(y = rnorm(.(n)), group = gl(2, 1, .(n)))),
    quote(mrpp(y ~ group, d))
  ))
  y <- matrix(rnorm(3 * n), n)
  report(
    sprintf("Pearson III, v = 2, three responses, N = %s", size),
    seconds(mrpp(y ~ group, v = 2, parallel = 1))
  )
}

for (n in c(2000, 20000)) {
  setup <- bquote({
    x <- matrix(rnorm(5 * .(n)), .(n))
    d <- dist(x)
    group <- gl(4, 1, .(n))
  })
  calls <- list(
    "a `dist`, 999 permutations" = quote(mrpp(d, group, 999)),
    "a `dist`, many permutations" = bquote(mrpp(d, group, .(4e11 / n^2 * 5))),
    "a `dist` with a missing group" = quote(mrpp(d, replace(group, 1, NA), 999)),
    "a `dist`, ranked" = quote(mrpp(d, group, 999, rank = TRUE)),
    "five responses" = quote(mrpp(x, group, 999))
  )
  for (name in names(calls)) {
    report_memory(
      sprintf("N = %s, two threads: %s", format(n, big.mark = ","), name),
      peak_bytes(setup, calls[[name]]), 1.5 * 4 * n * (n - 1) + 1e8
    )
  }
}

for (n in c(5000, 50000)) {
  setup <- bquote({
    options(mrpp.max_bytes = 1e7)
    x <- matrix(rnorm(5 * .(n)), .(n))
    group <- gl(4, 1, .(n))
  })
  call <- quote(mrpp(x, group, 999))
  eval(setup)
  report(
    sprintf(
      "no matrix, five responses, 999 permutations, two threads, N = %s",
      format(n, big.mark = ",")
    ),
    seconds(eval(call))
  )
  options(mrpp.max_bytes = NULL)
  report_memory("its memory", peak_bytes(setup, call), 1e9)
}

samples <- sprintf("S-%06d", 1:1e5)
y <- matrix(rnorm(3e5), 1e5, dimnames = list(make.names(samples), NULL))
meta <- data.frame(sample = sample(samples), group = gl(2, 1, 1e5), age = rpois(1e5, 40))
matching <- function(id) suppressMessages(mrpp(y ~ group, meta, 0, v = 2, parallel = 1, id = id))
report(
  "time added by matching 100,000 shuffled and altered names, against one second",
  seconds(matching(NULL)) - seconds(matching(FALSE)), 1, 1
)
