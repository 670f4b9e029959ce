//! The fitted model, which holds nothing of the samples that it was fitted to.

mod explained;
mod gaps;
mod inverse;
#[cfg(feature = "serde")]
mod parts;
mod projection;
mod transform;

pub use self::explained::Explained;
pub use self::gaps::{Gaps, Incomplete};
use self::transform::check_parts;
pub use self::transform::transform;
use super::Fit;
use crate::error::{Result, require, require_positive, require_shape};
use crate::kernels::{Engine, Execution};
use crate::matrix::{Matrix, Memory};
use crate::objective::{Data, Source};
use crate::spca::prepare::{Normalize, logarithm, normalise, require_samples};

/// All that is needed to score new samples: how they are normalised, centred and scaled, and the
/// n × p loadings. Get it from [`Fit::model`], or from stored parts by [`new`](Self::new).
///
/// With the `serde` feature it can be serialised, and is checked when it is read back.
///
/// ```
/// use amanpg::{Execution, SparsePca, generate};
///
/// let (training, new) = (generate::synthetic(40, 300, 1)?, generate::synthetic(10, 300, 2)?);
/// let model = SparsePca::new().components(3).fit(&training)?.model();
///
/// let scores = model.transform(&new, &Execution::new())?;
/// assert_eq!(scores.shape(), (10, 3));
/// assert_eq!(model.inverse_transform(scores.view())?.shape(), (10, 300));
/// # Ok::<(), amanpg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "parts::Parts", try_from = "parts::Parts")
)]
pub struct Model {
    loadings: Matrix,
    means: Vec<f64>,
    scales: Vec<f64>,
    normalize: Normalize,
    sample_total: Option<f64>,
    left_out: Vec<usize>,
}

impl Fit {
    /// A copy of what is needed to score new samples. Under MPI it covers this rank's variables.
    pub fn model(&self) -> Model {
        Model {
            loadings: self.loadings.clone(),
            means: self.means.clone(),
            scales: self.scales.clone(),
            normalize: self.normalize,
            sample_total: self.sample_total,
            left_out: self.left_out.clone(),
        }
    }
}

impl Model {
    /// The model with these n × p loadings, n means and n scales, which does not normalise.
    ///
    /// # Errors
    /// [`Error::ShapeMismatch`](crate::Error::ShapeMismatch);
    /// [`Error::NonFinite`](crate::Error::NonFinite);
    /// [`Error::InvalidValue`](crate::Error::InvalidValue) for a scale that is not positive.
    pub fn new(loadings: Matrix, means: Vec<f64>, scales: Vec<f64>) -> Result<Self> {
        check_parts(loadings.view(), &means, &scales)?;
        let (normalize, sample_total, left_out) = (Normalize::None, None, Vec::new());
        Ok(Self { loadings, means, scales, normalize, sample_total, left_out })
    }

    /// Sets the normalisation, and for [`Normalize::Counts`] the total that samples are scaled to.
    ///
    /// # Errors
    /// [`Error::InvalidValue`](crate::Error::InvalidValue) unless counts have a positive total and
    /// the others have none.
    pub fn with_normalize(self, normalize: Normalize, sample_total: Option<f64>) -> Result<Self> {
        let (name, total) = ("the sample total", sample_total.unwrap_or(0.0));
        if normalize == Normalize::Counts {
            require_positive(name, total)?;
        } else {
            require(sample_total.is_none(), name, total, "absent unless counts are normalised")?;
        }
        Ok(Self { normalize, sample_total, ..self })
    }

    /// Sets the variables that are [`left_out`](Self::left_out).
    ///
    /// # Errors
    /// [`Error::InvalidValue`](crate::Error::InvalidValue) unless each is a variable whose loadings
    /// are all zero.
    pub fn with_left_out(self, mut variables: Vec<usize>) -> Result<Self> {
        for &variable in &variables {
            let is_unused = variable < self.variables() && !self.uses(variable);
            require(is_unused, "a variable left out", variable as f64, "one with zero loadings")?;
        }
        variables.sort_unstable();
        variables.dedup();
        Ok(Self { left_out: variables, ..self })
    }

    /// X, n × p.
    pub fn loadings(&self) -> &Matrix {
        &self.loadings
    }

    /// What is subtracted from each variable, after normalising.
    pub fn means(&self) -> &[f64] {
        &self.means
    }

    /// What each variable is then divided by.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// What is done to each sample first.
    pub fn normalize(&self) -> Normalize {
        self.normalize
    }

    /// The total that [`Normalize::Counts`] scales each sample to.
    pub fn sample_total(&self) -> Option<f64> {
        self.sample_total
    }

    /// The variables that were constant or too rare in the fit, in order. They have no scale, and
    /// so no part in the total of [`explained_variance`](Self::explained_variance).
    pub fn left_out(&self) -> &[usize] {
        &self.left_out
    }

    /// n.
    pub fn variables(&self) -> usize {
        self.loadings.rows()
    }

    /// p.
    pub fn components(&self) -> usize {
        self.loadings.cols()
    }

    /// The m × p scores of m × n `data`. A sample gets the same scores alone as in a batch. It
    /// costs 2mnp flops, or 2p per non-zero, and a copy of the values if the model normalises.
    ///
    /// # Errors
    /// As for [`transform`](fn@transform), and [`Error::Negative`](crate::Error::Negative) if the
    /// model normalises.
    pub fn transform<'a>(
        &self,
        data: impl Into<Data<'a>>,
        execution: &Execution,
    ) -> Result<Matrix> {
        let (_, source) = self.normalised(data.into(), execution)?;
        transform(source.data(), self.loadings.view(), &self.means, &self.scales, execution)
    }

    /// One entry as it is before centring and scaling, given the `total` of its sample, which only
    /// [`Normalize::Counts`] looks at. An entry that is normalised must not be negative.
    pub fn normalized_entry(&self, value: f64, total: f64) -> f64 {
        match self.normalize {
            Normalize::None => value,
            Normalize::Log1p | Normalize::Counts => logarithm(value, total, self.sample_total),
        }
    }

    fn normalised<'a>(
        &self,
        data: Data<'a>,
        execution: &Execution,
    ) -> Result<(Engine, Source<'a>)> {
        execution.require_one_process("scoring")?;
        let samples = require_samples(data, "scoring")?;
        require_shape("the data", data.stored.shape(), (samples, self.variables()))?;
        let mut engine = Engine::new(&mut Memory::default(), execution, self.variables(), 1)?;
        let (source, _) = normalise(&mut engine, data, self.normalize, self.sample_total)?;
        Ok((engine, source))
    }

    fn uses(&self, variable: usize) -> bool {
        (0..self.components()).any(|j| self.loadings[(variable, j)] != 0.0)
    }

    /// XᵀX, which is the identity but for GPower and for loadings of the caller's own.
    fn loadings_gram(&self) -> Result<Matrix> {
        let (x, p) = (self.loadings.view(), self.components());
        Matrix::from_fn(p, p, |i, j| x.col(i).iter().zip(x.col(j)).map(|(a, b)| a * b).sum())
    }
}
