# 80 samples of 60 variables, in which 1-10 and 11-20 are two correlated groups.
planted <- function() {
  set.seed(1)
  x <- matrix(rnorm(80 * 60), 80, dimnames = list(paste0("s", 1:80), paste0("g", 1:60)))
  first <- rnorm(80)
  x[, 1:10] <- x[, 1:10] + 4 * first
  x[, 11:20] <- x[, 11:20] + 2 * rnorm(80) + 0.3 * first
  x
}

# A path outside the package, which only the checkout's own test run provides.
outside <- function(variable) {
  path <- Sys.getenv(variable)
  testthat::skip_if(path == "", paste(variable, "is not set"))
  path
}
