read_case <- function(path) {
  lines <- strsplit(readLines(path), " ")
  fields <- lapply(lines, function(line) {
    values <- type.convert(line[-(1:3)], as.is = TRUE)
    if (line[1] %in% c("center", "scale", "reduced_precision")) values <- values == 1
    if (line[3] == "1") values else matrix(as.double(values), as.integer(line[2]))
  })
  names(fields) <- vapply(lines, `[`, "", 1)
  names(fields)[names(fields) == "components"] <- "rank."
  is_option <- seq_along(fields) < match("data", names(fields))
  c(list(options = fields[is_option]), fields[!is_option])
}

test_that("every form of data gives the answers of the library", {
  paths <- list.files(outside("AMANPG_CASES"), full.names = TRUE)
  expect_gt(length(paths), 0)
  forms <- list(
    identity,
    as.data.frame,
    function(x) array(as.integer(x), dim(x)),
    function(x) Matrix::Matrix(x, sparse = TRUE),
    function(x) methods::as(Matrix::Matrix(x, sparse = TRUE), "TsparseMatrix")
  )
  for (case in lapply(paths, read_case)) {
    degrees <- nrow(case$data) - 1
    unit <- if (isFALSE(case$options$scale)) 1 else sqrt(degrees)
    for (form in forms) {
      fit <- suppressWarnings(do.call(spca, c(list(form(case$data)), case$options)))
      expect_identical(unname(fit$rotation != 0), case$loadings != 0)
      found <- list(
        loadings = fit$rotation,
        new_scores = predict(fit, form(case$new_data)) / unit,
        means = fit$center + numeric(ncol(case$data)),
        scales = if (isFALSE(fit$scale)) rep(1, ncol(case$data)) else fit$scale * unit,
        adjusted_variance = (fit$sdev / unit)^2 * degrees,
        variance_vs_total = sum(fit$sdev^2) / fit$total_variance,
        objective = fit$objective
      )
      expect_equal(lapply(found, unname), case[names(found)], tolerance = 1e-5)
    }
  }
})

test_that("the manual's examples run", {
  manual <- readLines(outside("AMANPG_R_MANUAL"))
  fences <- which(startsWith(manual, "```"))
  code <- unlist(lapply(which(manual[fences] == "```r"), function(k) {
    manual[(fences[k] + 1):(fences[k + 1] - 1)]
  }))
  expect_gt(length(code), 0)
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(eval(parse(text = code), new.env()))
})
