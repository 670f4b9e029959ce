# What takes many fits: paths, tuning and stability.

spca_path <- function(x, ..., lambdas = NULL, steps = 20) {
  x <- as_samples(x)
  arguments <- c(without_target("lambdas", ...), list(lambdas = lambdas, steps = steps))
  points <- call_library("path", x, arguments)$points
  field <- function(name) lapply(points, `[[`, name)
  columns <- c(
    "lambda", "sparsity", "variance_vs_pca", "variance_vs_total", "objective", "iterations",
    "status"
  )
  list(
    points = as.data.frame(sapply(columns, function(name) unlist(field(name)), simplify = FALSE)),
    nonzeros = by_component(do.call(rbind, field("nonzeros")), NULL),
    rotations = lapply(field("loadings"), by_component, colnames(x)),
    warnings = lapply(field("warnings"), as.character)
  )
}

spca_tune <- function(x, ..., candidates = NULL, folds = 5) {
  arguments <- c(without_target("candidates", ...), list(candidates = candidates, folds = folds))
  tuning <- call_library("tune", as_samples(x), arguments)
  list(
    rank = length(tuning$nonzeros),
    nonzeros = tuning$nonzeros,
    candidates = tuning$candidates,
    net_variance = by_component(tuning$means, tuning$candidates),
    standard_error = by_component(tuning$standard_errors, tuning$candidates)
  )
}

spca_stability <- function(x, ..., subsamples = 100) {
  x <- as_samples(x)
  arguments <- c(spca_arguments(...), list(subsamples = subsamples))
  result <- call_library("stability", x, arguments)
  fit <- as_prcomp(result, x, arguments)
  fit$stability <- by_component(result$frequencies, colnames(x))
  fit
}

without_target <- function(instead, ...) {
  arguments <- spca_arguments(...)
  for (name in c("lambda", "nonzeros", "sparsity")) {
    if (!is.null(arguments[[name]])) {
      stop(name, " plays no part here; list the values to try in ", instead, call. = FALSE)
    }
  }
  arguments
}
