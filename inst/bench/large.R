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

setup <- quote({
  x <- matrix(rnorm(1e5), 20000)
  d <- dist(x)
  group <- gl(4, 5000)
})
calls <- alist(
  "a `dist`" = mrpp(d, group, 999),
  "a `dist` with a missing group" = mrpp(d, replace(group, 1, NA), 999),
  "a `dist`, ranked" = mrpp(d, group, 999, rank = TRUE),
  "five responses" = mrpp(x, group, 999)
)
for (name in names(calls)) {
  report_memory(paste("N = 20,000, two threads:", name), peak_bytes(setup, calls[[name]]), 2.5e9)
}

setup <- quote({
  x <- matrix(rnorm(250000), 50000)
  group <- gl(4, 1, 50000)
})
call <- quote(mrpp(x, group, 999))
eval(setup)
report("no matrix, N = 50,000, five responses, 999 permutations, two threads", seconds(eval(call)))
report_memory("its memory", peak_bytes(setup, call), 1e9)

samples <- sprintf("S-%06d", 1:1e5)
y <- matrix(rnorm(3e5), 1e5, dimnames = list(make.names(samples), NULL))
meta <- data.frame(sample = sample(samples), group = gl(2, 1, 1e5), age = rpois(1e5, 40))
matching <- function(id) suppressMessages(mrpp(y ~ group, meta, 0, v = 2, parallel = 1, id = id))
report(
  "time added by matching 100,000 shuffled and altered names, against one second",
  seconds(matching(NULL)) - seconds(matching(FALSE)), 1, 1
)
