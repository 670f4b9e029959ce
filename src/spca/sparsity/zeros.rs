//! How sparse a solution is.

use crate::error::Result;
use crate::matrix::Matrix;
use crate::spca::start::Started;

/// A loading under this counts towards the sparsity, as in the paper.
const NEGLIGIBLE: f64 = 1e-5;

/// The sparsity of the solver's solution, and the non-zeros of each column.
pub(in crate::spca) fn count_zeros(started: &mut Started<'_>) -> Result<(f64, Vec<usize>)> {
    let (x, engine) = (started.solver.x.x.view(), &mut started.solver.problem.engine);
    let mut counts = Matrix::zeros(x.cols(), 2)?;
    engine.sum_over_variables([], counts.view_mut(), |block, [], counts| {
        block.map_sum([block.operand(x)], [], counts, |[x], []| {
            [f64::from(x.abs() < NEGLIGIBLE), f64::from(x != 0.0)]
        });
    });
    let sparsity =
        counts.col(0).iter().sum::<f64>() / (engine.ranks.total_variables() * x.cols()) as f64;
    Ok((sparsity, counts.col(1).iter().map(|&count| count as usize).collect()))
}
