//! What the procedures of [`select`](crate::select) need to know of a model.

use super::prepare::{DEFAULT_COMPONENTS, prepare};
use super::sparsity::Target;
use super::{Fit, Scale, SparsePca};
use crate::error::Result;
use crate::kernels::{Affine, Execution};
use crate::objective::Data;

/// The tolerance of a refit, which has only to find which loadings are zero.
const REFIT_TOLERANCE: f64 = 1e-7;

/// The starts of a refit with counts. With only one, a warm start would have no cold rival, and
/// would make noise look stable.
const REFIT_STARTS: usize = 2;

/// The caller's choices, checked.
pub(crate) struct Choices<'m> {
    pub components: Option<usize>,
    /// The components that are sought if none are asked for.
    pub most_by_default: usize,
    pub center: bool,
    pub seed: u64,
    pub execution: &'m Execution,
}

impl SparsePca {
    pub(crate) fn choices(&self) -> Result<Choices<'_>> {
        Ok(Choices {
            components: self.validate()?,
            most_by_default: DEFAULT_COMPONENTS,
            center: self.preparation.center,
            seed: self.starts.seed,
            execution: &self.preparation.execution,
        })
    }

    /// Whether the condition of [`stop_when`](Self::stop_when) holds.
    pub(crate) fn is_told_to_stop(&self) -> bool {
        self.preparation.interrupt.renewed().is_raised()
    }

    /// Lends the normalised and standardised data, in the units of a [`Fit`].
    pub(crate) fn with_standardised<T>(
        &self,
        data: Data<'_>,
        read: impl FnOnce(Affine<'_>) -> Result<T>,
    ) -> Result<T> {
        let prepared = prepare(&self.preparation, data, Some(1))?;
        let factors = prepared.operator.standardisation.factors.iter();
        let factors: Vec<_> = factors.map(|factor| factor * prepared.unit.sqrt()).collect();
        read(Affine { factors: Some(&factors), ..prepared.operator.affine() })
    }

    /// The model that repeats `fit` on this share of its samples at less cost, from a cold start.
    pub(crate) fn for_subsample(&self, fit: &Fit, share: f64) -> Self {
        let mut model = self.clone().components(fit.loadings.cols());
        model.preparation.min_samples =
            (share * self.preparation.min_samples as f64).ceil() as usize;
        model.settings.tolerance = self.settings.tolerance.max(REFIT_TOLERANCE);
        model.starts.loadings = None;
        // Unscaled variances grow with the samples, and λ is in their units.
        if let Target::Lambda(lambdas) = &mut model.target
            && self.preparation.scale == Scale::None
            && !self.settings.method.is_gpower()
        {
            lambdas.iter_mut().for_each(|lambda| *lambda *= share);
        }
        model.starts(if self.counts_nonzeros() { REFIT_STARTS } else { 1 })
    }
}
