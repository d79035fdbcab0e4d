# Runs the first block of R code in the README, against the installed package.
lines <- readLines(c(commandArgs(TRUE), "README.md")[1])
start <- match("```r", lines)
size <- match("```", lines[-seq_len(start)]) - 1
source(exprs = str2expression(lines[start + seq_len(size)]), echo = TRUE)
