test_that("errors name their cause in R's words", {
  x <- planted()
  expect_error(spca(iris), "non-numeric columns: Species")
  expect_error(spca(1:10), "must be a matrix")
  expect_error(spca(matrix("a", 2, 2)), "of type character")
  expect_error(spca(x[1, , drop = FALSE]), "two samples")
  expect_error(spca(x[, 0]), "rank is only 0")
  expect_error(spca(x, rank. = 1.5), "rank. must be a whole number")
  expect_error(spca(x, rank. = NA), "rank. cannot be")
  expect_error(spca(x, lambda = 1, nonzeros = 5), "not both")
  expect_error(spca(x, center = colMeans(x)), "center must be true or false")
  expect_error(spca(x, method = "%s%n"), "no method named \"%s%n\"")
  expect_error(spca_path(x, unknown = 1), "unused argument")
  x[3, 7] <- NA
  expect_error(spca(x), "[3, 7]", fixed = TRUE)
  expect_error(spca(Matrix::Matrix(x, sparse = TRUE)), "[3, 7]", fixed = TRUE)
})

test_that("caveats are warnings with a class", {
  expect_warning(spca(planted(), rank. = 1, lambda = 100), "collapsed", class = "orthospca_warning")
  stopped <- tryCatch(
    spca(planted(), rank. = 2, lambda = 1, max_iter = 1, tolerance = 0),
    orthospca_convergence = conditionMessage
  )
  expect_match(stopped, "max_iter")
})

test_that("Ctrl-C stops a fit, in a forked child too", {
  x <- planted()
  noise <- matrix(rnorm(200 * 2000), 200)
  child <- parallel::mcparallel({
    system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
    tryCatch(
      spca(noise, rank. = 40, lambda = 0.01, method = "manpg", tolerance = 0, max_iter = 1e9),
      interrupt = function(condition) spca(x, rank. = 2, nonzeros = 10)$nonzeros
    )
  })
  on.exit(if (is.null(result)) tools::pskill(child$pid, tools::SIGKILL))
  result <- parallel::mccollect(child, wait = FALSE, timeout = 60)
  expect_identical(result[[1]], c(10L, 10L))
})

test_that("results survive garbage collection at every step", {
  expected <- spca_path(mtcars, rank. = 2, lambdas = 0:1)
  x <- as.matrix(mtcars)
  gctorture2(50)
  on.exit(gctorture(FALSE))
  found <- spca_path(x, rank. = 2, lambdas = 0:1)
  gctorture(FALSE)
  expect_identical(found, expected)
})
