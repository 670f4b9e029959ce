//! The kernels one by one, checked, on the caller's own matrices.

mod geometry;
mod products;
mod proximal;

use std::fmt;

pub use proximal::{NewtonReport, ProximalProblem};

use crate::error::{Error, Result, require_finite, require_shape};
use crate::kernels::{Backend, Engine, Execution, Ledger, Products};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};
use crate::stiefel::{InverseRetraction, Retraction};

/// The memory and threads for every kernel at one size: A is m × n, and X is n × p.
///
/// No kernel allocates. Each takes matrices with any strides; A is always read in place, and other
/// matrices are too if their columns are contiguous. Outputs are overwritten, and after an error
/// hold nothing useful.
///
/// Every kernel can fail with [`Error::ShapeMismatch`], with [`Error::NonFinite`], which locates
/// the entry, and with [`Error::Overflow`]. Those that need XᵀX = I take it on trust.
///
/// ```
/// use amanpg::{Execution, Matrix, Operation, Workspace, generate};
///
/// let (m, n, p) = (20, 500, 3);
/// let a = generate::random(m, n, 1)?;
/// let x = Matrix::from_fn(n, p, |i, j| f64::from(i == j))?;
/// let (mut scores, mut gradient) = (Matrix::zeros(m, p)?, Matrix::zeros(n, p)?);
///
/// let mut workspace = Workspace::new(m, n, p, &Execution::new())?;
/// let f = workspace.objective(a.view(), x.view(), scores.view_mut())?;
/// workspace.gradient(a.view(), scores.view(), gradient.view_mut())?;
/// assert!(f < 0.0);
/// assert_eq!(workspace.ledger()[Operation::Gradient].flops, (2 * m * n * p) as u64);
/// # Ok::<(), amanpg::Error>(())
/// ```
pub struct Workspace {
    engine: Engine,
    products: Products,
    retraction: Retraction,
    inverse_retraction: InverseRetraction,
    proximal: proximal::Proximal,
    /// Room for inputs and results whose columns are not contiguous.
    inputs: [Matrix; 2],
    result: Matrix,
    scores: Matrix,
    square: Matrix,
    sums: Matrix,
}

impl Workspace {
    /// A workspace for m = `samples`, n = `variables` and p = `components`.
    ///
    /// # Errors
    /// [`Error::NoComponents`], [`Error::TooLarge`], and the errors of an invalid `execution`.
    pub fn new(
        samples: usize,
        variables: usize,
        components: usize,
        execution: &Execution,
    ) -> Result<Self> {
        Self::build(&mut Memory::default(), samples, variables, components, execution)
    }

    /// The bytes of arrays that [`new`](Self::new) would ask for, O((m + n)p + p²), without
    /// allocating them. Threads add their stacks and a few hundred bytes each.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn required_bytes(
        samples: usize,
        variables: usize,
        components: usize,
        execution: &Execution,
    ) -> Result<usize> {
        let mut memory = Memory::dry_run();
        Self::build(&mut memory, samples, variables, components, execution)?;
        Ok(memory.bytes())
    }

    fn build(
        memory: &mut Memory,
        m: usize,
        n: usize,
        p: usize,
        execution: &Execution,
    ) -> Result<Self> {
        execution.require_one_process("a workspace")?;
        if p == 0 {
            return Err(Error::NoComponents);
        }
        // These come first, and refuse the sizes that would overflow further on.
        let (result, scores, square) =
            (memory.matrix(n, p)?, memory.matrix(m, p)?, memory.matrix(p, p)?);
        let mut engine = Engine::new(memory, execution, n, p)?;
        Ok(Self {
            products: Products::dense(memory, &mut engine, (m, n), p)?,
            retraction: Retraction::new(memory, p)?,
            inverse_retraction: InverseRetraction::new(memory, p)?,
            proximal: proximal::Proximal::new(memory, &mut engine, p)?,
            inputs: [memory.matrix(n, p)?, memory.matrix(n, p)?],
            sums: memory.matrix(p, 1)?,
            engine,
            result,
            scores,
            square,
        })
    }

    /// The costs of all calls since [`new`](Self::new) or [`reset_ledger`](Self::reset_ledger).
    pub fn ledger(&self) -> &Ledger {
        &self.engine.accounts.ledger
    }

    /// Sets every cost to zero.
    pub fn reset_ledger(&mut self) {
        self.engine.accounts.ledger = Ledger::default();
    }

    /// The back end that runs, with its instruction set.
    pub fn backend(&self) -> Backend {
        self.engine.backend()
    }

    /// Runs a kernel. Finding a NaN in its result is free, and in its inputs is not, so they are
    /// searched only after it has failed.
    fn checked<T>(
        &mut self,
        inputs: &[(&'static str, MatRef<'_>)],
        kernel: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outcome = kernel(self);
        self.engine.accounts.end();
        if let Err(Error::Overflow { .. }) = outcome {
            inputs.iter().try_for_each(|(what, input)| input.require_finite(what))?;
        }
        outcome
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes = (self.scores.rows(), self.result.rows(), self.result.cols());
        formatter.debug_struct("Workspace").field("sizes", &sizes).finish_non_exhaustive()
    }
}

/// An input of `room`'s shape with contiguous columns: itself, or a copy in `room`.
fn contiguous<'a>(
    what: &'static str,
    input: MatRef<'a>,
    room: &'a mut Matrix,
) -> Result<MatRef<'a>> {
    require_shape(what, input.shape(), room.shape())?;
    if input.has_contiguous_columns() {
        return Ok(input);
    }
    room.view_mut().copy_from(input);
    Ok(room.view())
}

/// Lets `kernel` write an output of `room`'s shape, through `room` if its columns are not contiguous.
fn write<T>(
    mut out: MatMut<'_>,
    room: &mut Matrix,
    kernel: impl FnOnce(MatMut<'_>) -> Result<T>,
) -> Result<T> {
    require_shape("the output", out.shape(), room.shape())?;
    if out.view().has_contiguous_columns() {
        return kernel(out);
    }
    let outcome = kernel(room.view_mut())?;
    out.copy_from(room.view());
    Ok(outcome)
}

/// Fails unless every entry of an n × p result is finite. `sums` is p × 1 scratch.
fn require_finite_result(engine: &mut Engine, result: MatRef<'_>, sums: &mut Matrix) -> Result<()> {
    engine.sum_over_variables([], sums.view_mut(), |block, [], sums| {
        block.map_sum([block.operand(result)], [], sums, |[entry], []| [0.0 * entry]);
    });
    require_finite("the result", sums.col(0).iter().sum()).map(drop)
}
