//! The four stages in order.

use std::ops::ControlFlow;
use std::time::Instant;

use super::prepare::{Needs, prepare};
use super::start::{Started, start};
use super::{Fit, SparsePca, sparsity};
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::objective::Data;
use crate::solver::{Method, Observer, Progress, Solver, require_small_side};

impl SparsePca {
    /// Fits m × n data, in O(mnp) time per iteration and O((m + n)p) memory besides the
    /// reduced-precision copy and the start's Gram matrix.
    ///
    /// # Errors
    /// - For the data: [`Error::NonFinite`], [`Error::OutOfRange`], [`Error::Negative`],
    ///   [`Error::NotCovariance`], [`Error::NotSemidefinite`], [`Error::RankTooSmall`] and
    ///   [`Error::TooLarge`].
    /// - For the options: [`Error::NoComponents`], [`Error::InvalidValue`],
    ///   [`Error::ShapeMismatch`], [`Error::NotOrthonormal`] and [`Error::Unsupported`].
    /// - [`Error::Interrupted`], by [`stop_when`](Self::stop_when).
    pub fn fit<'a>(&self, data: impl Into<Data<'a>>) -> Result<Fit> {
        self.fit_observed(data, &mut |_| ControlFlow::Continue(()))
    }

    /// Like [`fit`](Self::fit), with an observer that sees each iteration and can stop the run.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit).
    pub fn fit_observed<'a>(
        &self,
        data: impl Into<Data<'a>>,
        observer: &mut Observer<'_>,
    ) -> Result<Fit> {
        let mut started = self.started(data.into())?;
        let observer = &mut self.heeding_interrupt(observer);
        let solved = sparsity::reach(&self.target, &mut started, observer)?;
        // The result then adds nothing to the peak of memory.
        started.parts().1.mirror = None;
        Fit::new(&mut started, solved, self.target.listed().is_some())
    }

    /// A [`Solver`] on the standardised data, at the start, for solves that allocate nothing. Each
    /// solve brings its own λ, so the model's λ, sparsity or non-zeros play no part.
    /// Solutions are not put in order, nor their signs fixed.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit).
    pub fn solver<'a>(&self, data: impl Into<Data<'a>>) -> Result<Solver<'a>> {
        Ok(self.without_target().started(data.into())?.solver)
    }

    /// An observer that also stops when the condition of [`stop_when`](Self::stop_when) holds.
    pub(super) fn heeding_interrupt(
        &self,
        observer: &mut Observer<'_>,
    ) -> impl FnMut(&Progress) -> ControlFlow<()> {
        let interrupt = self.preparation.interrupt.renewed();
        move |progress| {
            observer(progress)?;
            if interrupt.is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }

    /// The first two stages.
    pub(super) fn started<'a>(&self, data: Data<'a>) -> Result<Started<'a>> {
        let began = Instant::now();
        let (components, method) = (self.validate()?, self.method());
        if method == Method::Soc {
            require_small_side(data.stored.shape())?;
        }
        let has_lambda = !self.counts_nonzeros();
        let needs = Needs {
            scores: has_lambda && method == Method::Auto,
            mirror: has_lambda && method.is_proximal(),
            exact_start: method != Method::Auto || self.target.is_pca(),
        };
        let settings = self.settings.clone().method(method);
        let prepared = prepare(&self.preparation, data, components)?;
        start(&self.starts, prepared, components, (&settings, needs), began)
    }
}
