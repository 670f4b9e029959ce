# Where prcomp's methods would be wrong for sparse data, sparse loadings or correlated scores.

predict.orthospca <- function(object, newdata, threads = NULL, ...) {
  chkDots(...)
  if (missing(newdata)) {
    return(object$x)
  }
  variables <- nrow(object$rotation)
  x <- as_data(in_order(newdata, rownames(object$rotation)), "newdata")
  if (ncol(x) != variables) {
    stop("newdata has ", ncol(x), " columns, but the fit has ", variables, call. = FALSE)
  }
  model <- list(
    loadings = object$rotation,
    means = if (isFALSE(object$center)) rep(0, variables) else object$center,
    scales = if (isFALSE(object$scale)) rep(1, variables) else object$scale,
    normalize = object$normalize,
    sample_total = object$sample_total,
    threads = threads
  )
  by_component(call_library("transform", x, model)$scores, rownames(x))
}

# The columns of `newdata` that have these names. Without names on either side, order decides.
in_order <- function(newdata, names) {
  given <- colnames(newdata)
  if (is.null(names) || is.null(given) || identical(given, names)) {
    return(newdata)
  }
  if (!all(names %in% given)) {
    stop("newdata lacks the columns ", listed(setdiff(names, given)), call. = FALSE)
  }
  repeated <- intersect(names, c(names[duplicated(names)], given[duplicated(given)]))
  if (length(repeated) > 0) {
    stop("columns cannot be matched by names that repeat: ", listed(repeated), call. = FALSE)
  }
  newdata[, match(names, given), drop = FALSE]
}

# summary.prcomp() takes the components' variances to be all that there is.
summary.orthospca <- function(object, ...) {
  chkDots(...)
  shares <- object$sdev^2 / object$total_variance
  object$importance <- by_component(
    rbind(object$sdev, round(shares, 5), round(cumsum(shares), 5)),
    c("Standard deviation", "Proportion of Variance", "Cumulative Proportion")
  )
  class(object) <- "summary.prcomp"
  object
}

print.orthospca <- function(x, rows = 20, digits = 3, ...) {
  cat(sprintf(
    "Sparse PCA of %d samples and %d variables, with %.1f%% of the variance of PCA\n\n",
    nrow(x$x), nrow(x$rotation), 100 * x$variance_vs_pca
  ))
  cat("Adjusted standard deviations:", format(x$sdev, digits = digits), "\n")
  cat("Non-zero loadings:", x$nonzeros, "\n\n")
  used <- used_loadings(x, seq_along(x$sdev))
  largest <- order(-apply(abs(used), 1, max))[seq_len(min(rows, nrow(used)))]
  cat(sprintf("Largest loadings (%d of the %d variables in use):\n", length(largest), nrow(used)))
  print.table(used[sort(largest), , drop = FALSE], digits = digits, zero.print = ".", ...)
  invisible(x)
}

# A variable with no loading on either axis has no arrow to draw.
biplot.orthospca <- function(x, choices = 1:2, ...) {
  if (length(choices) != 2 || !all(choices %in% seq_along(x$sdev))) {
    stop("choices must be two of the ", length(x$sdev), " components", call. = FALSE)
  }
  x$rotation <- used_loadings(x, choices)
  class(x) <- "prcomp"
  biplot(x, choices = choices, ...)
}

# The rows of the loadings that are not zero in all these components, each with a name.
used_loadings <- function(fit, components) {
  loadings <- fit$rotation
  rownames(loadings) <- rownames(loadings, do.NULL = FALSE, prefix = "Var ")
  loadings[rowSums(loadings[, components, drop = FALSE] != 0) > 0, , drop = FALSE]
}
