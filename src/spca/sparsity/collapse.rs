//! The start for a λ so large that every component keeps one variable.
//!
//! The methods would get there too, but slowly, as their Jacobians are singular on the way; and
//! between two identical variables they would never choose.

use crate::error::Result;
use crate::matrix::Matrix;
use crate::spca::start::Started;

pub(super) fn start_collapsed_if_bound_to(
    started: &mut Started<'_>,
    lambdas: &[f64],
) -> Result<()> {
    let is_gpower = started.solver.settings.method.is_gpower();
    let variance = started.parts().1;
    if is_gpower
        || lambdas.iter().any(|lambda| lambda / variance.unit < variance.collapsing_lambda())
    {
        return Ok(());
    }
    let mut squared_norms: Vec<_> =
        variance.curvatures.iter().map(|curvature| -0.5 * curvature).collect();
    let (x, ranks) = (&started.solver.x.x, &mut started.solver.problem.engine.ranks);
    let mut start = Matrix::zeros(x.rows(), x.cols())?;
    for j in 0..x.cols() {
        // The largest variable that is left; among equals, the one that loads most.
        let merits = squared_norms
            .iter()
            .zip(x.col(j))
            .map(|(norm, loading)| norm * (1.0 + 1e-6 * loading.abs()));
        if let Some(chosen) = ranks.locate_max(merits) {
            start[(chosen, j)] = 1.0;
            squared_norms[chosen] = -1.0;
        }
    }
    started.solver.set_start(start.view())
}
