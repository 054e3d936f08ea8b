library(testthat)
library(overdiff)

test_check("overdiff")
