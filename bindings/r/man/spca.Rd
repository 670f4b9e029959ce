\name{spca}
\alias{spca}
\title{Sparse Principal Components with Orthonormal Loadings}
\description{
  Minimises \eqn{-\|AX\|^2 + \lambda \|X\|_1}{-||AX||^2 + lambda ||X||_1} subject to
  \eqn{X^T X = I}{X'X = I}, where \eqn{A} is the standardised data. Give at most one of
  \code{nonzeros}, \code{lambda} and \code{sparsity}. With none, half of the loadings are zero.
}
\usage{
spca(x, rank. = NULL, nonzeros = NULL, lambda = NULL, sparsity = NULL,
     center = TRUE, scale. = TRUE, normalize = "none", min_samples = NULL,
     method = "auto", start = NULL, starts = NULL, max_iter = 10000,
     tolerance = 1e-10, reduced_precision = TRUE, threads = NULL, seed = NULL)
}
\arguments{
  \item{x}{a numeric matrix, data frame or sparse matrix, with a sample in each row and no missing
    values. A matrix of doubles or a \code{dgCMatrix} is read where it lies.}
  \item{rank.}{the number of components, or \code{"auto"} to choose it by parallel analysis. By
    default the length of a vector given per component, or else 4, or the data's rank if less.}
  \item{nonzeros}{the most non-zero loadings in a component: one count, one for each component, or
    \code{"auto"} to choose them by cross-validation.}
  \item{lambda}{the weight of the penalty: one, or one for each component. 0 gives PCA. With
    scaling, \eqn{A^T A}{A'A} is the correlation matrix.}
  \item{sparsity}{the share of all loadings that is zero, to within 0.01.}
  \item{center}{whether each variable's mean is taken out. Sparse data stays sparse.}
  \item{scale.}{whether each variable is scaled to unit variance. Unlike in \code{\link{prcomp}}, it
    is by default.}
  \item{normalize}{what is done to each sample first: \code{"none"}, \code{"log1p"}, or
    \code{"counts"}, which scales it to the median total and then takes \code{log1p}.}
  \item{min_samples}{a variable that is non-zero in fewer samples gets zero loadings.}
  \item{method}{the algorithm for \code{lambda} and \code{sparsity}, such as \code{"amanpg"}.}
  \item{start}{\code{"pca"}, \code{"rotated"}, or a matrix of loadings to start from.}
  \item{starts}{solve from this many starts and keep the best.}
  \item{max_iter}{the most iterations in one solve.}
  \item{tolerance}{the bound on the method's stationarity measure.}
  \item{reduced_precision}{whether iterations may read a single-precision copy of the data, which
    is faster and takes half its size. The results are in double precision either way.}
  \item{threads}{by default one per core. The result does not depend on it.}
  \item{seed}{seeds all that is drawn at random. The default is fixed, so fits repeat;
    \code{\link{set.seed}} has no effect.}
}
\value{
  A list of class \code{c("orthospca", "prcomp")}.
  \item{sdev}{the adjusted standard deviations. Sparse components have correlated scores, so each
    is that of the part of its score that the earlier scores do not explain.}
  \item{rotation}{the loadings: orthonormal columns with exact zeros.}
  \item{center, scale, x}{as for \code{\link{prcomp}}.}
  \item{total_variance}{the variance of all the standardised data.}
  \item{nonzeros, lambda, sparsity}{what was reached. \code{lambda} is \code{NULL} if
    \code{nonzeros} was given.}
  \item{variance_vs_pca}{the adjusted variance, as a share of that of as many principal components.}
  \item{objective, iterations, status, method}{how the solve ended.}
  \item{normalize, sample_total}{what \code{predict} does to new samples first.}

  Caveats are warnings of class \code{orthospca_warning}. An early stop has the class
  \code{orthospca_convergence} too.
}
\seealso{\code{\link{predict.orthospca}}, \code{\link{spca_path}}}
\examples{
fit <- spca(mtcars, rank. = 2, nonzeros = 4)
fit
summary(fit)
}
