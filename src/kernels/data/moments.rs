//! The mean and spread of each variable.

use super::{BLOCK_ROWS, Stored, implicit};
use crate::error::Result;
use crate::kernels::{Block, Engine, Split};
use crate::matrix::{MatRef, Matrix, Scalar};

/// What standardising needs to know of one variable.
#[derive(Clone, Copy)]
pub(crate) struct Moments {
    /// Not finite if an entry is not.
    pub mean: f64,
    /// The sum of squared deviations from the mean.
    pub scatter: f64,
    /// The largest magnitude.
    pub peak: f64,
}

impl Moments {
    /// The moments of every variable, by the corrected two-pass algorithm, which large offsets
    /// do not harm. It leaves off if interrupted.
    pub fn of(engine: &mut Engine, stored: Stored<'_>) -> Result<Vec<Self>> {
        if let Stored::Implicit(a) = stored {
            return implicit::moments(engine, a);
        }
        let (samples, variables) = stored.shape();
        let count = samples as f64;
        let mut table = Matrix::zeros(variables, 3)?;
        let split = match stored {
            // Each block has to search every row for its variables.
            Stored::Sparse(a) if !a.lanes_are_columns() => {
                Split::finest(variables, variables.div_ceil(2 * engine.threads()))
            }
            _ => Split::new(variables, BLOCK_ROWS, 32 * stored.entries() / variables.max(1), 0),
        };
        let interrupt = engine.interrupt.clone();
        engine.for_rows(split, [table.view_mut()], |block, [mut table]| {
            if interrupt.is_raised() {
                return;
            }
            let mut first = vec![[0.0; 2]; block.rows.len()];
            fold(block, stored, &mut first, |[sum, peak], value| {
                [sum + value, if value.abs() > peak { value.abs() } else { peak }]
            });
            let mut second =
                Vec::from_iter(first.iter().map(|[sum, _]| [sum / count, 0.0, 0.0, count]));
            fold(block, stored, &mut second, |[mean, sum, squares, unseen], value| {
                [
                    mean,
                    sum + (value - mean),
                    squares + (value - mean) * (value - mean),
                    unseen - 1.0,
                ]
            });
            for (j, &[mean, sum, squares, zeros]) in second.iter().enumerate() {
                let (sum, squares) = (sum - zeros * mean, squares + zeros * mean * mean);
                table[(j, 0)] = mean + sum / count;
                table[(j, 1)] = (squares - sum * sum / count).max(0.0);
                table[(j, 2)] = first[j][1];
            }
        });
        let row = |j| Self { mean: table[(j, 0)], scatter: table[(j, 1)], peak: table[(j, 2)] };
        Ok((0..variables).map(row).collect())
    }
}

/// Folds the stored entries of each of the block's variables into its state, sample by sample.
fn fold<S: Copy>(
    block: &Block<'_>,
    stored: Stored<'_>,
    states: &mut [S],
    step: impl Fn(S, f64) -> S,
) {
    let variables = block.rows.clone();
    block.vectorised(
        #[inline(always)]
        || match stored {
            Stored::Double(a) => fold_dense(a.col_range(variables), states, step),
            Stored::Single(a) => fold_dense(a.col_range(variables), states, step),
            Stored::Implicit(_) => unreachable!("products have moments of their own"),
            Stored::Sparse(a) => a.visit(0..a.shape().0, variables.clone(), |_, j, value| {
                states[j - variables.start] = step(states[j - variables.start], value);
            }),
        },
    );
}

#[inline(always)]
fn fold_dense<T: Scalar, S: Copy>(a: MatRef<'_, T>, states: &mut [S], step: impl Fn(S, f64) -> S) {
    if a.has_contiguous_rows() {
        for row in a.transpose().columns() {
            states
                .iter_mut()
                .zip(row)
                .for_each(|(state, &value)| *state = step(*state, value.into()));
        }
    } else {
        for (j, state) in states.iter_mut().enumerate() {
            *state = (0..a.rows()).fold(*state, |state, i| step(state, a[(i, j)].into()));
        }
    }
}
