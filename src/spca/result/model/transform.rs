//! Scores of new samples.

#[cfg(doc)]
use crate::error::Error;
use crate::error::{Result, require_finite, require_positive, require_shape};
use crate::kernels::{Affine, Engine, Execution, Products, Side};
use crate::matrix::{MatRef, Matrix, Memory};
use crate::objective::Data;
use crate::spca::prepare::require_samples;

/// The m × p scores ((A − means)/scales)·X of m × n `data`, from the n × p `loadings`, n `means`
/// and n `scales` of a [`Fit`](crate::Fit). It costs 2mnp flops, or 2p per non-zero. It does not
/// normalise: [`Model::transform`](crate::Model::transform) does.
///
/// # Errors
/// [`Error::ShapeMismatch`]; [`Error::NonFinite`]; [`Error::InvalidValue`] for a scale that is not
/// positive; [`Error::Overflow`]; [`Error::Unsupported`] for a covariance matrix.
pub fn transform<'a>(
    data: impl Into<Data<'a>>,
    loadings: MatRef<'_>,
    means: &[f64],
    scales: &[f64],
    execution: &Execution,
) -> Result<Matrix> {
    scores(data.into(), loadings, means, scales, execution)
}

fn scores(
    data: Data<'_>,
    loadings: MatRef<'_>,
    means: &[f64],
    scales: &[f64],
    execution: &Execution,
) -> Result<Matrix> {
    execution.require_one_process("scoring")?;
    let (samples, (variables, components)) = (require_samples(data, "scoring")?, loadings.shape());
    require_shape("the data", data.stored.shape(), (samples, variables))?;
    check_parts(loadings, means, scales)?;

    let memory = &mut Memory::default();
    let mut engine = Engine::new(memory, execution, variables, components)?;
    let weights = Matrix::from_fn(variables, components, |i, j| loadings[(i, j)] / scales[i])?;
    let mut scores = memory.matrix(samples, components)?;
    let centred = Affine { stored: data.stored, shifts: Some(means), factors: None };
    Products::new(memory, &mut engine, data.stored, components)?.multiply(
        &mut engine,
        centred,
        Side::Samples,
        scores.view_mut(),
        weights.view(),
    );
    if !data.stored.is_dense() {
        // Other data is multiplied as it is, so the means' score is taken out here.
        for j in 0..components {
            let of_means: f64 =
                means.iter().zip(weights.col(j)).map(|(mean, weight)| mean * weight).sum();
            scores.col_mut(j).iter_mut().for_each(|score| *score -= of_means);
        }
    }
    if let Some((.., score)) = scores.view().entries().find(|entry| !entry.2.is_finite()) {
        data.stored.require_finite(0..variables)?;
        require_finite("a score", score)?;
    }
    Ok(scores)
}

pub(super) fn check_parts(loadings: MatRef<'_>, means: &[f64], scales: &[f64]) -> Result<()> {
    let variables = loadings.rows();
    require_shape("the list of means", (1, means.len()), (1, variables))?;
    require_shape("the list of scales", (1, scales.len()), (1, variables))?;
    loadings.require_finite("the loadings")?;
    MatRef::row_major(means, 1, variables)?.require_finite("the list of means")?;
    scales.iter().try_for_each(|&scale| require_positive("a scale", scale))
}
