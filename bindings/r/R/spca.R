spca <- function(x, rank. = NULL, nonzeros = NULL, lambda = NULL, sparsity = NULL,
                 center = TRUE, scale. = TRUE, normalize = "none", min_samples = NULL,
                 method = "auto", start = NULL, starts = NULL, max_iter = 10000,
                 tolerance = 1e-10, reduced_precision = TRUE, threads = NULL, seed = NULL) {
  arguments <- mget(names(formals(spca))[-1])
  x <- as_samples(x)
  as_prcomp(call_library("fit", x, arguments), x, arguments)
}

# The arguments of spca(), matched and completed as R would for a call of it.
spca_arguments <- function(...) {
  collect <- function() mget(names(formals(spca))[-1])
  formals(collect) <- formals(spca)[-1]
  collect(...)
}

as_samples <- function(x) {
  x <- as_data(x)
  if (nrow(x) < 2) {
    stop("x must have at least two samples, one in each row", call. = FALSE)
  }
  x
}

# The library scales to unit norm and sums squares. prcomp() scales to unit variance and divides
# by n - 1, which changes no loading.
as_prcomp <- function(fit, x, arguments) {
  is_scaled <- !isFALSE(arguments$scale.)
  degrees <- nrow(x) - 1
  unit <- if (is_scaled) sqrt(degrees) else 1
  by_variable <- function(values) stats::setNames(values, colnames(x))
  structure(
    c(
      list(
        sdev = unit * sqrt(fit$adjusted_variance / degrees),
        rotation = by_component(fit$loadings, colnames(x)),
        center = if (isFALSE(arguments$center)) FALSE else by_variable(fit$means),
        scale = if (is_scaled) by_variable(fit$scales / unit) else FALSE,
        x = by_component(unit * fit$scores, rownames(x)),
        total_variance = unit^2 * fit$total_variance / degrees
      ),
      fit[c(
        "nonzeros", "lambda", "sparsity", "objective", "variance_vs_pca", "iterations", "status",
        "method", "normalize", "sample_total"
      )]
    ),
    class = c("orthospca", "prcomp")
  )
}
