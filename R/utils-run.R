# How a C routine is to run: its threads, its instruction set and its progress bar.

# The `run` list that every routine takes (src/entry.h).
run_settings <- function(control, keep = FALSE) {
  list(threads = control$threads, simd = allowed_simd(), part = 1, parts = 1, keep = keep)
}

# The highest level of src/simd.h that the options allow: 0 is portable, 1 is AVX2
# and 2 is AVX-512.
allowed_simd <- function() {
  if (isFALSE(getOption("mrpp.avx2"))) 0 else if (isFALSE(getOption("mrpp.avx512"))) 1 else 2
}

# The level that runs on this processor. It may steer a choice only among kernels
# whose values are identical.
running_simd <- function() .Call(C_running_simd, list(simd = allowed_simd()))

# The `settings`, with a progress bar if the user wants one. Call `finish()` on
# exit, to clear the bar.
new_run <- function(control, title) {
  settings <- run_settings(control)
  if (!control$progress) {
    return(list(settings = settings, finish = function() NULL))
  }
  bar <- progress_bar(title)
  settings$progress <- bar$update
  list(settings = settings, finish = bar$clear)
}

# A bar that appears once a run has lasted `delay` seconds.
progress_bar <- function(title, delay = getOption("mrpp.progress_delay", 2)) {
  start <- proc.time()[["elapsed"]]
  shown <- ""
  done <- 0
  draw <- function(text) {
    if (text != shown) {
      line <- formatC(text, width = -nchar(shown))
      message("\r", line, if (!nzchar(text)) "\r", appendLF = FALSE)
    }
    shown <<- text
  }
  update <- function(share) {
    # A second pass of the same run starts the bar again.
    if (share < done) start <<- proc.time()[["elapsed"]]
    done <<- share
    elapsed <- proc.time()[["elapsed"]] - start
    if (elapsed >= delay && share > 0) {
      draw(sprintf(
        "%s [%-30s] %2.0f%%, about %s left", title, strrep("=", 30 * share),
        floor(100 * share), format_seconds(elapsed * (1 - share) / share)
      ))
    }
  }
  list(update = update, clear = function() draw(""))
}
