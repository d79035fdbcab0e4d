# What the benchmark scripts share.

# Until it has freed a large block, glibc hands memory back to the system after
# every collection, which slows R code that allocates much by up to five times.
# Peers are to be timed at their best.
invisible(numeric(4e6))
invisible(gc())

# Elapsed seconds for `expr`: the best of up to five tries within two seconds,
# each repeated until it lasts long enough to measure.
seconds <- function(expr) {
  expr <- substitute(expr)
  env <- parent.frame()
  timed <- function(repeats) {
    system.time(for (i in seq_len(repeats)) eval(expr, env))[["elapsed"]]
  }
  first <- timed(1)
  if (first > 2) {
    return(first)
  }
  # The first call also loads code.
  if (first < 0.1) first <- timed(1)
  repeats <- ceiling(0.2 / max(first, 0.001))
  tries <- min(5, ceiling(2 / max(first, 0.1)))
  min(replicate(tries, timed(repeats))) / repeats
}

# The number that the quoted `code` prints in a new R process, with mrpp loaded
# from the library `lib`.
in_child <- function(code, lib = NULL) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  writeLines(c(deparse(bquote(library(mrpp, lib.loc = .(lib)))), deparse(code)), script)
  as.numeric(system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE))
}

# How far the resident memory of a new R process rises during the quoted `call`,
# after the quoted `setup`. Linux only; elsewhere NA.
peak_bytes <- function(setup, call) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA_real_)
  }
  in_child(bquote({
    status <- function(name) {
      line <- grep(name, readLines("/proc/self/status"), value = TRUE)
      1024 * as.numeric(gsub("[^0-9]", "", line))
    }
    .(setup)
    gc()
    cat("5", file = "/proc/self/clear_refs") # resets the peak
    before <- status("VmRSS")
    .(call)
    cat(status("VmHWM") - before)
  }))
}

format_time <- function(x) {
  units <- c(ns = 1e-9, us = 1e-6, ms = 1e-3, s = 1)
  unit <- units[max(1, which(x >= units))]
  paste(format(x / unit[[1]], digits = 3), names(unit))
}

# A row of a Markdown table: our seconds, the peer's, and their ratio against
# the least ratio wanted.
report <- function(what, ours, peer = NA, target = NA) {
  times <- function(x) {
    if (is.na(x)) "" else paste0(format(signif(x, 3), big.mark = ","), "x")
  }
  cat(sprintf(
    "| %s | %s | %s | %s | %s%s |\n", what, format_time(ours),
    if (is.na(peer)) "" else format_time(peer), times(peer / ours),
    times(target), if (isTRUE(peer / ours < target)) " (missed)" else ""
  ))
}

# A row for memory: `bytes` from peak_bytes(), and the most wanted.
report_memory <- function(what, bytes, most = NA) {
  size <- function(x) if (is.na(x)) "" else sprintf("%.0f MB", x / 1e6)
  cat(sprintf(
    "| %s | %s | | | %s%s |\n", what, size(bytes), size(most),
    if (isTRUE(bytes > most)) " (missed)" else ""
  ))
}
