//! Sweeps over the rows: the one place where anything is summed over variables.

use super::execution::Kernels;
use super::ledger::Accounts;
use super::ranks::Ranks;
use super::threads::Workers;
use super::{Backend, Block, Execution, Interrupt, Operand, Operation, Split};
use crate::error::{Error, Result};
use crate::matrix::{MatMut, MatRef, Matrix, Memory, Scalar, column_stride};

/// Rows per block of the n × p arrays, a few of which stay in cache. Up to p = 4 blocks are twice
/// as long, or starting one would take a tenth of its time.
const BLOCK_ROWS: usize = 480;

/// How many block-sized temporaries a sweep over the variables may take.
const TEMPORARIES: usize = 2;

/// The back end, threads and ledger behind one solver or workspace.
pub(crate) struct Engine {
    pub accounts: Accounts,
    pub ranks: Ranks,
    pub interrupt: Interrupt,
    kernels: Kernels,
    workers: Workers,
    threads: usize,
    variables: Split,
}

impl Engine {
    /// An engine for matrices of `variables` rows and up to `width` columns.
    pub fn new(
        memory: &mut Memory,
        execution: &Execution,
        variables: usize,
        width: usize,
    ) -> Result<Self> {
        let mut ranks = Ranks::new(execution.link(), variables);
        let (kernels, threads) = ranks.agree(
            Kernels::new(execution.backend)
                .and_then(|kernels| Ok((kernels, execution.thread_count()?))),
        )?;
        // Processes take the same branches only if they round alike.
        let code = kernels.backend as usize as f64;
        if ranks.max(code) != -ranks.max(-code) {
            return Err(Error::Unsupported {
                what: "a mix of instruction sets",
                reason: "across MPI ranks",
            });
        }
        let workers = if kernels.backend == Backend::Blas { 1 } else { threads };
        let mut engine = Self {
            accounts: Accounts::new(execution.timing),
            ranks,
            interrupt: Interrupt::default(),
            kernels,
            workers: Workers::new(memory, execution.threads, workers),
            threads,
            variables: Split::whole(variables),
        };
        engine.set_width(memory, width)?;
        Ok(engine)
    }

    /// Prepares the sweeps over the variables for matrices of up to `width` columns.
    pub fn set_width(&mut self, memory: &mut Memory, width: usize) -> Result<()> {
        let work_per_row = width.saturating_mul(width.saturating_add(8));
        let block_rows = if width <= 4 { 2 * BLOCK_ROWS } else { BLOCK_ROWS };
        self.variables = self.split(self.variables.rows, block_rows, work_per_row, 0);
        self.reserve_sums(memory, (width, width.saturating_mul(2).saturating_add(8)))?;
        let temporaries = (self.variables.block_rows, width.saturating_mul(TEMPORARIES));
        self.workers.reserve_scratch(memory, &[temporaries])
    }

    /// The back end that runs, with its instruction set.
    pub fn backend(&self) -> Backend {
        self.kernels.backend
    }

    pub fn is_tuned(&self) -> bool {
        self.backend() != Backend::Blas
    }

    /// Whether the data is worth multiplying in 16-bit words.
    pub fn has_words(&self) -> bool {
        self.is_tuned() && self.kernels.instructions.has_words()
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The number of variables that this process holds.
    pub fn variables(&self) -> usize {
        self.variables.rows
    }

    pub fn begin(&mut self, operation: Operation) {
        self.accounts.begin(operation);
    }

    /// Divides rows for a sweep. BLAS does its own blocking, and gets them whole.
    pub fn split(&self, rows: usize, block_rows: usize, work_per_row: usize, sums: usize) -> Split {
        if self.is_tuned() {
            Split::new(rows, block_rows, work_per_row, sums)
        } else {
            Split::whole(rows)
        }
    }

    /// Makes room for sweeps over the variables whose sums have this shape.
    pub fn reserve_sums(&mut self, memory: &mut Memory, sums: (usize, usize)) -> Result<()> {
        self.reserve(memory, self.variables, sums, &[])
    }

    /// Makes room for sweeps over the variables that take one more temporary, of any shape.
    pub fn reserve_temporaries(
        &mut self,
        memory: &mut Memory,
        width: usize,
        extra: (usize, usize),
    ) -> Result<()> {
        let usual = (self.variables.block_rows, width.saturating_mul(TEMPORARIES));
        self.workers.reserve_scratch(memory, &[usual, extra])
    }

    /// Makes room for sweeps with sums and temporaries of these shapes.
    pub(super) fn reserve(
        &mut self,
        memory: &mut Memory,
        split: Split,
        (rows, cols): (usize, usize),
        scratch: &[(usize, usize)],
    ) -> Result<()> {
        let slot = column_stride::<f64>(rows).saturating_mul(cols);
        self.workers.reserve_sums(memory, slot, split.parts - 1)?;
        self.workers.reserve_scratch(memory, scratch)
    }

    /// Runs `body(block, its rows of outputs, sums)` on every block of variables.
    ///
    /// The body adds to `sums`, which start at zero and end as the totals over all variables.
    pub fn sum_over_variables<const N: usize>(
        &mut self,
        outputs: [MatMut<'_>; N],
        sums: MatMut<'_>,
        body: impl Fn(&Block<'_>, [MatMut<'_>; N], MatMut<'_>) + Sync,
    ) {
        self.sum_over_variables_in(outputs, sums, body);
    }

    /// The same for outputs in either precision.
    pub fn sum_over_variables_in<T: Scalar, const N: usize>(
        &mut self,
        outputs: [MatMut<'_, T>; N],
        mut sums: MatMut<'_>,
        body: impl Fn(&Block<'_>, [MatMut<'_, T>; N], MatMut<'_>) + Sync,
    ) {
        self.sweep(self.variables, outputs, sums.view_mut(), body);
        self.ranks.sum(sums);
    }

    /// Runs `body(block, its rows of outputs)` on every block of variables.
    pub fn for_variables<T: Scalar, const N: usize>(
        &mut self,
        outputs: [MatMut<'_, T>; N],
        body: impl Fn(&Block<'_>, [MatMut<'_, T>; N]) + Sync,
    ) {
        self.for_rows(self.variables, outputs, body);
    }

    /// Like [`for_variables`](Self::for_variables), over any rows.
    pub(super) fn for_rows<T: Scalar, const N: usize>(
        &mut self,
        split: Split,
        outputs: [MatMut<'_, T>; N],
        body: impl Fn(&Block<'_>, [MatMut<'_, T>; N]) + Sync,
    ) {
        let no_sums = MatMut::columns(&mut [], 0, 0, 0);
        self.sweep(split, outputs, no_sums, |block, outputs, _| body(block, outputs));
    }

    /// Totals what `body` adds to `sums` over any rows, within this process.
    pub(super) fn sum_over_rows(
        &mut self,
        split: Split,
        sums: MatMut<'_>,
        body: impl Fn(&Block<'_>, MatMut<'_>) + Sync,
    ) {
        self.sweep::<f64, 0>(split, [], sums, |block, [], sums| body(block, sums));
    }

    fn sweep<T: Scalar, const N: usize>(
        &mut self,
        split: Split,
        outputs: [MatMut<'_, T>; N],
        sums: MatMut<'_>,
        body: impl Fn(&Block<'_>, [MatMut<'_, T>; N], MatMut<'_>) + Sync,
    ) {
        let (flops, bytes) = self.workers.sweep(self.kernels, split, outputs, sums, body);
        self.accounts.charge(flops, bytes);
    }

    /// `out` = XᵀY, for X and Y with a row per variable.
    pub fn inner_products(&mut self, out: &mut Matrix, x: MatRef<'_>, y: MatRef<'_>) {
        self.sum_over_variables([], out.view_mut(), |block, [], sums| {
            block.multiply_add(sums, block.of(x).transpose(), block.of(y));
        });
    }

    /// `out` = XS, for X with a row per variable.
    pub fn combine(&mut self, out: MatMut<'_>, x: MatRef<'_>, coefficients: MatRef<'_>) {
        self.for_variables([out], |block, [out]| block.multiply(out, block.of(x), coefficients));
    }

    /// Replaces X, or its first columns, by XS, for X with a row per variable.
    pub fn combine_in_place(&mut self, x: MatMut<'_>, coefficients: MatRef<'_>) {
        self.for_variables([x], |block, [x]| {
            let mut old = block.temporary(x.cols());
            old.copy_from(x.view());
            block.multiply(x.col_range(0..coefficients.cols()), old.view(), coefficients);
        });
    }

    /// Copies a matrix with a row per variable, each thread the rows that it has in cache.
    pub fn copy(&mut self, out: MatMut<'_>, source: MatRef<'_>) {
        self.for_variables([out], |block, [mut out]| out.copy_from(block.of(source)));
    }

    /// The dot product of two arrays, on the calling thread.
    pub fn dot(&self, left: &[f64], right: &[f64]) -> f64 {
        let (block, mut total) = (Block::new(self.kernels, 0..left.len(), 0, &mut []), [0.0]);
        let inputs = [Operand::PerRow(left), Operand::PerRow(right)];
        block.map_sum(inputs, [], MatMut::columns(&mut total, 1, 1, 1), |[left, right], []| {
            [left * right]
        });
        total[0]
    }

    /// C = AB on the calling thread, for matrices without a row per variable.
    pub fn multiply(&mut self, c: &mut Matrix, a: MatRef<'_>, b: MatRef<'_>) {
        self.here(|block| block.multiply(c.view_mut(), a, b));
    }

    /// Runs `body` on the calling thread, on a block without rows.
    pub(super) fn here(&mut self, body: impl FnOnce(&Block<'_>)) {
        let block = Block::new(self.kernels, 0..0, 0, &mut []);
        body(&block);
        let (flops, bytes) = block.counted();
        self.accounts.charge(flops, bytes);
    }
}
