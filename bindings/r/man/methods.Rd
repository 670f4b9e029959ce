\name{predict.orthospca}
\alias{predict.orthospca}
\alias{summary.orthospca}
\alias{print.orthospca}
\alias{biplot.orthospca}
\title{Methods for Sparse Principal Components}
\description{
  They work as for \code{\link{prcomp}}, and so does \code{\link{screeplot}}. \code{summary} gives
  adjusted variances as shares of the data's whole variance. \code{biplot} draws only the variables
  that load on one of its axes.
}
\usage{
\method{predict}{orthospca}(object, newdata, threads = NULL, \dots)
\method{summary}{orthospca}(object, \dots)
\method{print}{orthospca}(x, rows = 20, digits = 3, \dots)
\method{biplot}{orthospca}(x, choices = 1:2, \dots)
}
\arguments{
  \item{object, x}{a result of \code{\link{spca}}.}
  \item{newdata}{samples, in any form that \code{spca} takes. Columns are matched by name where both
    sides have names, and otherwise by order.}
  \item{threads}{by default one per core.}
  \item{rows}{the most variables to show.}
  \item{digits}{the significant digits to show.}
  \item{choices}{the two components to plot.}
  \item{\dots}{passed on by \code{print} and \code{biplot}.}
}
\value{
  \code{predict} gives a matrix of scores, and \code{summary} a \code{summary.prcomp}.
}
\examples{
fit <- spca(mtcars[1:24, ], rank. = 2, nonzeros = 4)
predict(fit, mtcars[25:32, ])
biplot(fit)
screeplot(fit)
}
