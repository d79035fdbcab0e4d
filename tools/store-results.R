#!/usr/bin/env Rscript
# Stores a result of each kind from the installed package, for test-stored.R.
#
#   Rscript tools/store-results.R [--overwrite]
#
# Run it from the top of the repository. Each version has its own folder. A file
# that exists may have been released, so only --overwrite replaces it.

arguments <- commandArgs(trailingOnly = TRUE)
if (!all(arguments == "--overwrite") || !dir.exists("tests/testthat")) {
  stop("Usage, from the top of the repository: Rscript tools/store-results.R [--overwrite]")
}

library(mrpp)
helpers <- new.env()
sys.source("tests/testthat/helper-reports.R", helpers, keep.source = FALSE)
results <- helpers$example_results()

folder <- file.path("tests/testthat/stored", packageVersion("mrpp"))
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
paths <- file.path(folder, paste0(names(results), ".rds"))
wanted <- length(arguments) > 0 | !file.exists(paths)
for (k in which(wanted)) saveRDS(results[[k]], paths[k], version = 3)
cat(sprintf("%s: wrote %d, kept %d\n", folder, sum(wanted), sum(!wanted)))
