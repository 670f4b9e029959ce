//! The options of sparse PCA.

use std::sync::Arc;

use super::sparsity::Target;
use super::{Normalize, Scale, Start, prepare, start};
use crate::error::{Error, Result, require};
use crate::kernels::{Execution, Interrupt};
use crate::matrix::Matrix;
use crate::solver::{Method, Settings};

/// Sparse PCA with orthonormal loadings: minimise −‖AX‖² + λ‖X‖₁ subject to XᵀX = I.
///
/// By default it centres each variable and scales it to unit norm, and finds four components, half
/// of whose loadings are zero. Of [`lambda`](Self::lambda), [`sparsity`](Self::sparsity) and
/// [`nonzeros`](Self::nonzeros), the last one called counts.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SparsePca {
    pub(super) components: Option<usize>,
    pub(super) preparation: prepare::Options,
    pub(super) starts: start::Options,
    pub(super) target: Target,
    pub(super) settings: Settings,
    pub(super) path_loadings: bool,
}

impl SparsePca {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets p. Without it, p is the length of a per-component list, or the columns of the start, or
    /// else 4, or the data's rank if that is less.
    pub fn components(mut self, components: usize) -> Self {
        self.components = Some(components);
        self
    }

    /// Sets one λ for all components; 0 gives PCA.
    pub fn lambda(self, lambda: f64) -> Self {
        self.lambdas(&[lambda])
    }

    /// Sets a λ for each component. The components then stay in this order.
    pub fn lambdas(mut self, lambdas: &[f64]) -> Self {
        self.target = Target::Lambda(lambdas.to_vec());
        self
    }

    /// Finds the λ at which this share of the loadings is zero, to within 0.01.
    pub fn sparsity(mut self, share: f64) -> Self {
        self.target = Target::Sparsity(share);
        self
    }

    /// Maximises adjusted variance with at most this many non-zeros in each component: one count
    /// for all, or one each. There is then no λ, and the method setting plays no part.
    pub fn nonzeros(mut self, counts: &[usize]) -> Self {
        self.target = Target::Nonzeros(counts.to_vec());
        self
    }

    /// Sets the method and its stopping rule.
    pub fn settings(mut self, settings: Settings) -> Self {
        self.settings = settings;
        self
    }

    /// Sets the back end and the threads.
    pub fn execution(mut self, execution: Execution) -> Self {
        self.preparation.execution = execution;
        self
    }

    /// Stops the run once `condition` holds. It is asked often, from any of the run's threads.
    ///
    /// Unlike an observer, it also stops standardising and the start, which then give
    /// [`Error::Interrupted`]. A solve ends with [`Status::Interrupted`](crate::Status::Interrupted)
    /// and its best point. A [`Solver`](crate::Solver) heeds it only while it is being made.
    pub fn stop_when(mut self, condition: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.preparation.interrupt = Interrupt::new(Arc::new(condition));
        self
    }

    /// What is done to each sample first. Any choice but the default needs data that is not
    /// negative, and keeps a copy of its stored values in `f64`.
    pub fn normalize(mut self, normalize: Normalize) -> Self {
        self.preparation.normalize = normalize;
        self
    }

    /// Leaves out the variables that are non-zero in fewer samples than this. They get zero
    /// loadings, but still count in a sample's total.
    pub fn min_samples(mut self, samples: usize) -> Self {
        self.preparation.min_samples = samples;
        self
    }

    /// Whether each variable's mean is taken out. It has no effect on a covariance matrix.
    pub fn center(mut self, center: bool) -> Self {
        self.preparation.center = center;
        self
    }

    /// How each variable is scaled.
    pub fn scale(mut self, scale: Scale) -> Self {
        self.preparation.scale = scale;
        self
    }

    /// Whether iterations may compute in single precision, which for `f64` data keeps a copy of
    /// half its size. The stopping rule and all results are in double precision either way.
    pub fn reduced_precision(mut self, allowed: bool) -> Self {
        self.preparation.reduced_precision = allowed;
        self
    }

    /// Starts from these n × p loadings in place of the principal components: those of an earlier
    /// [`Fit`](crate::Fit), or any view through [`Matrix::from_view`].
    pub fn start(mut self, loadings: Matrix) -> Self {
        self.starts.loadings = Some(loadings);
        self
    }

    /// Chooses the first start, unless [`start`](Self::start) gives one. Without it
    /// [`Method::Auto`] chooses for itself, and the other methods take [`Start::Pca`].
    pub fn start_from(mut self, start: Start) -> Self {
        self.starts.first = Some(start);
        self
    }

    /// Solves from this many starts and keeps the best; the result says how many reached it.
    /// Without it [`Method::Auto`] takes as many as a fixed budget of arithmetic allows, unless it
    /// was told where to start, and the other methods take one.
    pub fn starts(mut self, count: usize) -> Self {
        self.starts.count = Some(count);
        self
    }

    /// Seeds all that is drawn at random. The default is 0, so runs repeat.
    pub fn seed(mut self, seed: u64) -> Self {
        self.starts.seed = seed;
        self
    }

    /// Whether each point of a [`path`](Self::path) keeps its loadings, at 8np bytes a point.
    pub fn path_loadings(mut self, keep: bool) -> Self {
        self.path_loadings = keep;
        self
    }

    /// The same model, for calls that bring their own λ.
    pub(super) fn without_target(&self) -> Self {
        Self { components: self.components.or(self.target.listed()), ..self.clone() }.lambda(0.0)
    }

    pub(super) fn counts_nonzeros(&self) -> bool {
        matches!(self.target, Target::Nonzeros(_))
    }

    /// The method that counts: a number of non-zeros has one algorithm only.
    pub(super) fn method(&self) -> Method {
        if self.counts_nonzeros() { Method::Auto } else { self.settings.method }
    }

    /// Checks all that needs no data, and returns p if the options fix it.
    pub(super) fn validate(&self) -> Result<Option<usize>> {
        self.settings.validate()?;
        let method = self.method();
        if !method.is_proximal() {
            self.preparation.execution.require_one_process(method.name())?;
        }
        self.target.validate(method)?;
        require(self.starts.count != Some(0), "the number of starts", 0.0, "at least 1")?;
        let components = self.components.or(self.target.listed()).or(self
            .starts
            .loadings
            .as_ref()
            .map(Matrix::cols));
        match (components, self.target.listed()) {
            (Some(0), _) => Err(Error::NoComponents),
            (Some(p), Some(length)) if length != p => Err(Error::ShapeMismatch {
                what: "the list of per-component values",
                expected: (1, p),
                found: (1, length),
            }),
            _ => Ok(components),
        }
    }
}
