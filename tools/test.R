# Runs the tests, or those whose files match the argument, against the installed
# package. In CI a skipped test fails the run, as every peer is installed there.
Sys.setenv(NOT_CRAN = "true")
filter <- commandArgs(TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "mrpp", load_package = "installed", stop_on_failure = FALSE,
  filter = if (length(filter)) filter, reporter = "check"
))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(sprintf(
  "%d passed, %d failed, %d skipped\n",
  sum(!failed & !skipped), sum(failed), sum(skipped)
))
strict <- identical(Sys.getenv("CI"), "true")
quit(status = as.integer(any(failed) || (strict && any(skipped))))
