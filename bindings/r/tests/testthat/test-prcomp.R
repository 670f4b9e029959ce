test_that("without a penalty it is prcomp", {
  x <- planted()
  for (center in c(TRUE, FALSE)) {
    for (scale in c(TRUE, FALSE)) {
      ours <- spca(x, rank. = 2, lambda = 0, center = center, scale. = scale)
      theirs <- prcomp(x, rank. = 2, center = center, scale. = scale)
      expect_equal(ours$sdev, theirs$sdev[1:2])
      expect_equal(ours[c("center", "scale")], theirs[c("center", "scale")])
      expect_equal(abs(ours$rotation), abs(theirs$rotation), tolerance = 1e-6)
      expect_equal(abs(ours$x), abs(theirs$x), tolerance = 1e-6)
      expect_equal(summary(ours)$importance, summary(theirs)$importance[, 1:2])
    }
  }
})

test_that("variances are adjusted for correlated scores", {
  fit <- spca(planted(), rank. = 2, nonzeros = 10)
  expect_s3_class(fit, "prcomp")
  adjusted <- diag(qr.R(qr(fit$x)))^2 / 79
  expect_lt(adjusted[2], var(fit$x[, 2]))
  expect_equal(fit$sdev^2, adjusted)
  expect_equal(unname(summary(fit)$importance[3, ]), cumsum(adjusted) / 60, tolerance = 1e-4)
  expect_output(print(summary(fit)), "Cumulative Proportion")
})

test_that("predict matches columns by name, and keeps the names of rows", {
  x <- planted()
  fit <- spca(x, rank. = 2, nonzeros = 10)
  expect_identical(predict(fit), fit$x)
  expect_equal(predict(fit, data.frame(label = "a", x[, 60:1])), fit$x)
  expect_equal(predict(fit, x[3, , drop = FALSE]), fit$x[3, , drop = FALSE])
  expect_equal(predict(structure(fit, class = "prcomp"), x), fit$x)
  expect_equal(predict(unserialize(serialize(fit, NULL)), x), fit$x)
  expect_error(predict(fit, x[, -2]), "lacks the columns g2")
  expect_error(predict(fit, cbind(x, g5 = 0)), "names that repeat: g5")
  expect_error(predict(fit, unname(x[, -2])), "59 columns, but the fit has 60")
})

test_that("it prints and plots without complaint", {
  fit <- spca(unname(planted()), rank. = 2, nonzeros = 10)
  expect_output(print(fit), "Var 20")
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(biplot(fit))
  expect_silent(screeplot(fit))
  expect_error(biplot(fit, choices = 2:3), "two of the 2 components")
})
