# Prints the tables of docs/performance.md. Run it on an idle machine:
#   Rscript inst/bench/run.R [area ...]
library(mrpp)
folder <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(folder, "tools.R"))
areas <- commandArgs(TRUE)
if (length(areas) == 0) {
  areas <- setdiff(sub("[.]R$", "", list.files(folder, "[.]R$")), c("run", "tools"))
}

# Each area gets a fresh process, so that one's garbage does not slow the next.
if (length(areas) > 1) {
  rscript <- file.path(R.home("bin"), "Rscript")
  failed <- vapply(areas, function(area) system2(rscript, c(file.path(folder, "run.R"), area)), 1)
  quit(status = max(failed))
}
columns <- c("task", "mrpp", "peer", "ratio", "target")
if (areas == "scaling") columns <- c("call", "60 rows", "600", "6,000")
cat("\n## ", areas, "\n\n| ", paste(columns, collapse = " | "), " |\n", sep = "")
cat("|", strrep(" --- |", length(columns)), "\n", sep = "")
set.seed(1)
source(file.path(folder, paste0(areas, ".R")))
