//! The one easy call, and its options.

use std::ops::ControlFlow;

use super::prepared::Prepared;
use super::{Fit, Scale, cardinality, search};
use crate::error::{Error, Result, require};
use crate::kernels::Execution;
use crate::matrix::Matrix;
use crate::objective::Data;
use crate::solver::{Method, Observer, Settings, Solver};

/// What decides how sparse the loadings are. A list of one value serves every component.
#[derive(Clone, Debug)]
enum Target {
    Lambda(Vec<f64>),
    Sparsity(f64),
    Nonzeros(Vec<usize>),
}

/// Sparse PCA with orthonormal loadings: minimise −‖AX‖² + λ‖X‖₁ subject to XᵀX = I.
///
/// By default it centres each variable and scales it to unit norm, and finds four components, half
/// of whose loadings are zero. Of [`lambda`](Self::lambda), [`sparsity`](Self::sparsity) and
/// [`nonzeros`](Self::nonzeros), the last one called counts.
#[derive(Clone, Debug)]
#[must_use]
pub struct SparsePca {
    pub(super) components: Option<usize>,
    target: Target,
    pub(super) settings: Settings,
    pub(super) execution: Execution,
    pub(super) center: bool,
    pub(super) scale: Scale,
    pub(super) reduced_precision: bool,
    pub(super) start: Option<Matrix>,
}

impl Default for SparsePca {
    fn default() -> Self {
        Self {
            components: None,
            target: Target::Sparsity(0.5),
            settings: Settings::default(),
            execution: Execution::default(),
            center: true,
            scale: Scale::UnitNorm,
            reduced_precision: true,
            start: None,
        }
    }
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
        self.execution = execution;
        self
    }

    /// Whether each variable's mean is taken out. It has no effect on a covariance matrix.
    pub fn center(mut self, center: bool) -> Self {
        self.center = center;
        self
    }

    /// How each variable is scaled.
    pub fn scale(mut self, scale: Scale) -> Self {
        self.scale = scale;
        self
    }

    /// Whether iterations may compute in single precision, which for `f64` data keeps a copy of
    /// half its size. The stopping rule and all results are in double precision either way.
    pub fn reduced_precision(mut self, allowed: bool) -> Self {
        self.reduced_precision = allowed;
        self
    }

    /// Starts from these n × p loadings in place of the principal components: those of an earlier
    /// [`Fit`], or any view through [`Matrix::from_view`].
    pub fn start(mut self, loadings: Matrix) -> Self {
        self.start = Some(loadings);
        self
    }

    /// Fits m × n data, in O(mnp) time per iteration and O((m + n)p) memory besides the
    /// reduced-precision copy and the start's Gram matrix.
    ///
    /// # Errors
    /// - For the data: [`Error::NonFinite`], [`Error::OutOfRange`], [`Error::NotCovariance`],
    ///   [`Error::RankTooSmall`] and [`Error::TooLarge`].
    /// - For the options: [`Error::NoComponents`], [`Error::InvalidValue`],
    ///   [`Error::ShapeMismatch`], [`Error::NotOrthonormal`] and [`Error::Unsupported`].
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
        let mut prepared = Prepared::new(self, data.into())?;
        let p = prepared.components();
        let solved = match &self.target {
            Target::Lambda(lambdas) => prepared.solve(&per_component(lambdas, p), observer)?,
            Target::Sparsity(share) => search::solve(&mut prepared, *share, observer)?,
            Target::Nonzeros(counts) => {
                cardinality::solve(&mut prepared, &per_component(counts, p), observer)?
            }
        };
        Fit::new(&mut prepared, solved, self.listed().is_some())
    }

    /// A [`Solver`] on the standardised data, at the start, for solves that allocate nothing. Each
    /// solve brings its own λ, so the model's λ, sparsity or non-zeros play no part.
    /// Solutions are not put in order, nor their signs fixed.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit).
    pub fn solver<'a>(&self, data: impl Into<Data<'a>>) -> Result<Solver<'a>> {
        Ok(Prepared::new(&self.without_target(), data.into())?.solver)
    }

    /// The same model, for calls that bring their own λ.
    pub(super) fn without_target(&self) -> Self {
        Self { components: self.components.or(self.listed()), ..self.clone() }.lambda(0.0)
    }

    pub(super) fn counts_nonzeros(&self) -> bool {
        matches!(self.target, Target::Nonzeros(_))
    }

    /// The method that counts: a number of non-zeros has one algorithm only.
    pub(super) fn method(&self) -> Method {
        if self.counts_nonzeros() { Method::Auto } else { self.settings.method }
    }

    /// The length of the target's list, if it is per component.
    fn listed(&self) -> Option<usize> {
        let length = match &self.target {
            Target::Lambda(lambdas) => lambdas.len(),
            Target::Nonzeros(counts) => counts.len(),
            Target::Sparsity(_) => 1,
        };
        (length != 1).then_some(length)
    }

    /// Checks all that needs no data, and returns p if the options fix it.
    pub(super) fn validate(&self) -> Result<Option<usize>> {
        self.settings.validate()?;
        let method = self.method();
        if self.counts_nonzeros() {
            self.execution.require_one_process("a number of non-zeros")?;
        } else if !method.is_proximal() {
            self.execution.require_one_process(method.name())?;
        }
        match &self.target {
            Target::Lambda(lambdas) => {
                lambdas.iter().try_for_each(|&lambda| method.require_lambda(lambda))?
            }
            Target::Sparsity(share) => require(
                (0.0..1.0).contains(share),
                "the sparsity",
                *share,
                "at least 0 and under 1",
            )?,
            Target::Nonzeros(counts) => {
                require(!counts.contains(&0), "the number of non-zeros", 0.0, "at least 1")?
            }
        }
        let components =
            self.components.or(self.listed()).or(self.start.as_ref().map(Matrix::cols));
        match (components, self.listed()) {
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

fn per_component<T: Copy>(values: &[T], components: usize) -> Vec<T> {
    values.iter().copied().cycle().take(components).collect()
}
