//! Scores of samples that lack some variables.

use super::projection::project;
use super::{Model, Normalize, transform};
use crate::error::{Result, require, require_finite, require_shape};
use crate::kernels::{Execution, Interrupt};
use crate::matrix::Matrix;
use crate::objective::{Data, Source};
use crate::spca::prepare::{logarithm, require_samples, sample_totals};

/// How a sample with gaps is scored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Gaps {
    /// The model's means stand in, which pulls the scores toward zero.
    Mean,
    /// By least squares from the variables that are present. A sample gets no scores if some
    /// combination of the components is left with less than half of a typical variable's weight.
    Project,
}

/// The scores of samples with gaps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Incomplete {
    /// m × p, with NaN in the rows of `unscored` and nowhere else.
    pub scores: Matrix,
    /// The samples that have too little left, in order.
    pub unscored: Vec<usize>,
}

impl Model {
    /// Like [`transform`](Self::transform), for data whose NaN cells are gaps.
    ///
    /// `variables`, if given, tells for each column of `data` which of the model's variables it is,
    /// if any. Other columns are ignored, and variables without a column are gaps in every sample.
    /// Under [`Normalize::Counts`] the gaps are taken to hold their usual share of a sample's total,
    /// as the model's means tell it.
    ///
    /// Gaps cost a copy of the values, and under [`Gaps::Project`] O(p²) each and O(p³) a sample.
    ///
    /// # Errors
    /// As for [`transform`](Self::transform), and
    /// [`Error::InvalidValue`](crate::Error::InvalidValue) if `variables` repeats one or names one
    /// that the model does not have.
    pub fn transform_incomplete<'a>(
        &self,
        data: impl Into<Data<'a>>,
        variables: Option<&[Option<usize>]>,
        gaps: Gaps,
        execution: &Execution,
    ) -> Result<Incomplete> {
        let in_order: Vec<_> = (0..self.variables()).map(Some).collect();
        self.score_incomplete(data.into(), variables.unwrap_or(&in_order), gaps, execution)
    }

    fn score_incomplete(
        &self,
        data: Data<'_>,
        variables: &[Option<usize>],
        gaps: Gaps,
        execution: &Execution,
    ) -> Result<Incomplete> {
        let samples = require_samples(data, "scoring")?;
        require_shape("the data", data.stored.shape(), (samples, variables.len()))?;
        let absent = self.absent(variables)?;
        // The model is rearranged, since it is small and the data may not be.
        let arranged = |values: &[f64], other: f64| -> Vec<f64> {
            variables.iter().map(|variable| variable.map_or(other, |j| values[j])).collect()
        };
        let loading = |column: usize, k| variables[column].map_or(0.0, |j| self.loadings[(j, k)]);
        let loadings = Matrix::from_fn(variables.len(), self.components(), loading)?;
        let (means, scales) = (arranged(&self.means, 0.0), arranged(&self.scales, 1.0));

        let filled = self.filled(data, variables)?;
        let mut scores = transform(filled.data(), loadings.view(), &means, &scales, execution)?;
        let mut unscored = Vec::new();
        if gaps == Gaps::Project {
            let is_used: Vec<_> = (0..self.variables()).map(|j| self.uses(j)).collect();
            let mut missing = vec![Vec::new(); samples];
            data.stored.for_each(&Interrupt::default(), |sample, column, value| {
                missing[sample].extend(variables[column].filter(|&j| value.is_nan() && is_used[j]));
            });
            let absent: Vec<_> = absent.into_iter().filter(|&j| is_used[j]).collect();
            unscored = project(self, &mut scores, &absent, &missing)?;
        }
        Ok(Incomplete { scores, unscored })
    }

    /// The model's variables that are not among these.
    fn absent(&self, variables: &[Option<usize>]) -> Result<Vec<usize>> {
        let mut is_absent = vec![true; self.variables()];
        for &j in variables.iter().flatten() {
            let is_new = is_absent.get_mut(j).is_some_and(std::mem::take);
            require(is_new, "a column's variable", j as f64, "one of the model's, and used once")?;
        }
        Ok((0..self.variables()).filter(|&j| is_absent[j]).collect())
    }

    /// The normalised data, with the means in its gaps.
    fn filled<'a>(&self, data: Data<'a>, variables: &[Option<usize>]) -> Result<Source<'a>> {
        let never = &Interrupt::default();
        let totals = if self.normalize == Normalize::None {
            let mut is_finite = true;
            data.stored.for_each(never, |_, _, value| is_finite &= value.is_finite());
            if is_finite {
                return Ok(Source::Borrowed(data));
            }
            None
        } else {
            Some(self.completed_totals(data, variables)?)
        };
        Source::mapped(data, never, |sample, column, value| match (variables[column], &totals) {
            (None, _) => 0.0,
            (Some(j), _) if value.is_nan() => self.means[j],
            (_, None) => value,
            (_, Some(totals)) => logarithm(value, totals[sample], self.sample_total),
        })
    }

    /// What each sample's total would be without its gaps.
    fn completed_totals(&self, data: Data<'_>, variables: &[Option<usize>]) -> Result<Vec<f64>> {
        let never = &Interrupt::default();
        let is_present = |column: usize, value: f64| variables[column].is_some() && !value.is_nan();
        let totals = sample_totals(data.stored, never, is_present)?;

        let usual: Vec<_> = self.means.iter().map(|mean| mean.exp_m1().max(0.0)).collect();
        let whole: f64 = usual.iter().sum();
        let absent: f64 = self.absent(variables)?.iter().map(|&j| usual[j]).sum();
        let mut present = vec![whole - absent; totals.rows()];
        data.stored.for_each(never, |sample, column, value| {
            present[sample] -=
                variables[column].filter(|_| value.is_nan()).map_or(0.0, |j| usual[j]);
        });
        let complete = |(total, present): (&f64, f64)| {
            let factor = if present > 1e-12 * whole { whole / present } else { 1.0 };
            require_finite("a sample's total", total * factor)
        };
        totals.col(0).iter().zip(present).map(complete).collect()
    }
}
