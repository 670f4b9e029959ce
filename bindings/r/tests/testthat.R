library(testthat)
library(orthospca)

test_check("orthospca")
