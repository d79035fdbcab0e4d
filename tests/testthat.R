library(testthat)
library(mrpp)

test_check("mrpp")
