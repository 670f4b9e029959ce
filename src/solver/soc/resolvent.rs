//! SOC's linear system, factored once on the smaller side of A.

use crate::error::{Error, Result};
use crate::ffi::{PackedCholesky, packed_index};
use crate::kernels::{Engine, Operation, Side};
use crate::matrix::{Matrix, Memory};
use crate::objective::Operator;
use crate::stiefel::identity;

/// Refuses data that is too large to factor: that takes order³/3 flops and, while it is made, 12·order² bytes.
pub(crate) fn require_small_side((rows, cols): (usize, usize)) -> Result<()> {
    let reason = "when the smaller side of the data is over 4096; use another method";
    if rows.min(cols) <= 4096 { Ok(()) } else { Err(Error::Unsupported { what: "soc", reason }) }
}

/// The map R ↦ (I − AᵀA/β)⁻¹R, for β > ‖A‖₂².
pub(super) struct Resolvent {
    /// Of I − AAᵀ/β or I − AᵀA/β.
    factor: PackedCholesky,
    side: Side,
    beta: f64,
    scores: Matrix,
}

impl Resolvent {
    pub fn new(
        memory: &mut Memory,
        engine: &mut Engine,
        operator: &Operator<'_>,
        beta: f64,
        components: usize,
    ) -> Result<Self> {
        let variables = engine.variables();
        let (side, order) = match operator.data().samples() {
            Some(samples) if samples < variables => (Side::Samples, samples),
            _ => (Side::Variables, variables),
        };
        engine.begin(Operation::Other);
        let gram = operator.gram(engine, side)?;
        let mut factor = PackedCholesky::new(memory, order)?;
        for j in 0..order {
            for i in 0..=j {
                factor.entries()[packed_index(i, j)] = identity(i, j) - gram[(i, j)] / beta;
            }
        }
        factor.factor()?;
        engine.accounts.charge_cubic(1.0 / 3.0, order);
        engine.accounts.end();
        Ok(Self { factor, side, beta, scores: memory.matrix(operator.samples(), components)? })
    }

    /// `out` = (I − AᵀA/β)⁻¹R. Returns how many products with Aᵀ that took.
    pub fn apply(
        &mut self,
        engine: &mut Engine,
        operator: &mut Operator<'_>,
        out: &mut Matrix,
        right_side: &Matrix,
    ) -> Result<usize> {
        if self.side == Side::Variables {
            engine.begin(Operation::Other);
            engine.copy(out.view_mut(), right_side.view());
            solve(engine, &self.factor, out)?;
            return Ok(0);
        }
        // Woodbury: R + Aᵀ(I − AAᵀ/β)⁻¹AR/β.
        engine.begin(Operation::Objective);
        operator.forward(engine, self.scores.view_mut(), right_side.view());
        solve(engine, &self.factor, &mut self.scores)?;
        operator.centre(self.scores.view_mut());
        engine.begin(Operation::Gradient);
        operator.backward(engine, out.view_mut(), self.scores.view(), 1.0 / self.beta);
        engine.begin(Operation::Other);
        engine.for_variables([out.view_mut()], |block, out| {
            block.map([block.operand(right_side.view())], out, |[r], [out]| *out += r);
        });
        Ok(1)
    }
}

fn solve(engine: &mut Engine, factor: &PackedCholesky, columns: &mut Matrix) -> Result<()> {
    engine.begin(Operation::Other);
    let entries = (columns.rows().pow(2) * columns.cols()) as u64;
    engine.accounts.charge(2 * entries, 8 * entries);
    (0..columns.cols()).try_for_each(|j| factor.solve(columns.col_mut(j)))
}
