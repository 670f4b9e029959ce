test_that("a path passes through the fits", {
  x <- planted()
  path <- spca_path(x, rank. = 2, lambdas = c(1, 0))
  fit <- spca(x, rank. = 2, lambda = 1)
  expect_equal(path$points$lambda, 0:1)
  expect_equal(path$points$objective[2], fit$objective, tolerance = 1e-6)
  expect_equal(path$rotations[[2]], fit$rotation, tolerance = 1e-3)
  expect_equal(path$nonzeros[2, ], colSums(path$rotations[[2]] != 0))
  expect_error(spca_path(x, nonzeros = 3), "plays no part")
})

test_that("tuning finds the groups", {
  tuning <- spca_tune(planted(), rank. = "auto", candidates = c(2, 10, 40), folds = 4)
  expect_identical(tuning$nonzeros, c(10L, 10L))
  expect_identical(dimnames(tuning$net_variance), list(c("2", "10", "40"), c("PC1", "PC2")))
})

test_that("the groups are stable", {
  fit <- spca_stability(planted(), rank. = 2, nonzeros = 10, subsamples = 10)
  expect_identical(fit$stability > 0.5, fit$rotation != 0)
})
