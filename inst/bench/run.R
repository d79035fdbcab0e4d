# Prints the tables of docs/performance.md. Run it on an idle machine:
#   Rscript inst/bench/run.R [area ...]
library(mrpp)
folder <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(folder, "tools.R"))
areas <- commandArgs(TRUE)
if (length(areas) == 0) {
  areas <- setdiff(sub("[.]R$", "", list.files(folder, "[.]R$")), c("run", "tools"))
}
for (area in areas) {
  cat("\n## ", area, "\n\n| task | mrpp | peer | ratio | target |\n", sep = "")
  cat("| --- | --- | --- | --- | --- |\n")
  set.seed(1)
  source(file.path(folder, paste0(area, ".R")), local = new.env())
}
