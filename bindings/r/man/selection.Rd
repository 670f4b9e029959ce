\name{spca_path}
\alias{spca_path}
\alias{spca_tune}
\alias{spca_stability}
\title{Paths, Tuning and Stability}
\description{
  \code{spca_path} solves at many values of \code{lambda}, each from the solution before.
  \code{spca_tune} chooses each component's number of non-zeros by cross-validation.
  \code{spca_stability} fits, refits on subsamples, and counts how often each variable is chosen.
}
\usage{
spca_path(x, \dots, lambdas = NULL, steps = 20)
spca_tune(x, \dots, candidates = NULL, folds = 5)
spca_stability(x, \dots, subsamples = 100)
}
\arguments{
  \item{x, \dots}{as for \code{\link{spca}}.}
  \item{lambdas}{the values of \code{lambda}.}
  \item{steps}{without \code{lambdas}, this many are spaced evenly from 0 to about where the last
    component collapses.}
  \item{candidates}{the numbers of non-zeros to try.}
  \item{folds}{the number of folds.}
  \item{subsamples}{the number of subsamples.}
}
\value{
  \code{spca_path} gives a list of \code{points}, a data frame with a row for each \code{lambda} in
  increasing order, and their \code{nonzeros}, \code{rotations} and \code{warnings}.

  \code{spca_tune} gives a list of the \code{rank}; the chosen \code{nonzeros}, each the smallest
  within one standard error of the best; the \code{candidates}; and, with a row for each, the
  \code{net_variance} and its \code{standard_error}. That is the held-out variance, less what as
  many variables add by chance.

  \code{spca_stability} gives what \code{spca} does, and in \code{stability} a share from 0 to 1 for
  each entry of \code{rotation}.
}
\examples{
spca_path(mtcars, rank. = 2, steps = 5)$points
spca_tune(mtcars, rank. = 2)$nonzeros
spca_stability(mtcars, rank. = 2, nonzeros = 4, subsamples = 20)$stability
}
