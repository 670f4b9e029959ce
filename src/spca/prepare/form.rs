//! The form of the data that the solver multiplies by. F depends on AᵀA alone, so a smaller matrix
//! with the same AᵀA will do.

use super::Prepared;
use crate::error::Result;
use crate::ffi::semidefinite_root;
use crate::kernels::{Engine, Interrupt, Mirror, Operation, Side};
use crate::matrix::{Matrix, Memory};
use crate::objective::Operator;

/// With this many entries per entry of AᵀA, that replaces the data.
const TALL: usize = 2;

/// The largest covariance matrix worth factoring, at n³/3 flops and a copy.
const LARGEST_FACTORED: usize = 8192;

/// The share of each variance that a root may miss: about what six digits leave of a singular
/// matrix's null space.
const ROUNDING: f64 = 1e-4;

/// With a shorter side than these, converting X costs what single precision saves on A, and what
/// words save.
const SHORTEST_MIRRORED: usize = 16;
const SHORTEST_COARSE: usize = 140;

/// What the method that will run asks of the data's form and of its start.
#[derive(Clone, Copy)]
pub(in crate::spca) struct Needs {
    /// It works on the scores, which a Gram matrix does not give.
    pub scores: bool,
    /// It can multiply by a copy in reduced precision.
    pub mirror: bool,
    /// Its answer shows the last digits of the principal components.
    pub exact_start: bool,
}

/// What the choice of form leaves beside the operator.
pub(in crate::spca) struct Form<'a> {
    /// The data's own operator, where the solver works on a substitute.
    pub original: Option<Operator<'a>>,
    pub mirror: Option<Mirror>,
}

impl<'a> Prepared<'a> {
    /// Makes the operator the best one for this many components. `gram` is AᵀA, if it is known.
    pub fn choose_form(
        &mut self,
        components: usize,
        needs: Needs,
        gram: Option<Matrix>,
    ) -> Result<Form<'a>> {
        let Self { memory, engine, operator, .. } = self;
        operator.set_width(memory, engine, components)?;
        engine.check_interrupt()?;
        engine.begin(Operation::Other);
        let original = substitute(memory, engine, operator, gram, needs.scores, components)?
            .map(|substitute| std::mem::replace(operator, substitute));
        engine.check_interrupt()?;
        // From here on there are loadings, which an interrupt must not lose.
        engine.interrupt = Interrupt::default();
        let stored = operator.data().stored;
        let shortest = stored.shape().0.min(engine.ranks.total_variables());
        let is_mirrored = self.may_mirror
            && needs.mirror
            && engine.is_tuned()
            && original.is_none()
            && shortest >= SHORTEST_MIRRORED;
        let may_coarsen = needs.scores
            && self.has_unit_norms
            && engine.has_words()
            && shortest >= SHORTEST_COARSE
            && engine.ranks.max(Mirror::borrows(stored).into()) == 0.0;
        let mirror =
            is_mirrored.then(|| Mirror::new(memory, engine, stored, components, may_coarsen));
        // The one allocation large enough to fail in some processes and not in others.
        Ok(Form { original, mirror: engine.ranks.agree(mirror.transpose())? })
    }
}

/// An operator to use in place of the data's own, if there is a better one.
///
/// `gram` is AᵀA, if the start formed it. A method that `needs_scores` gets its Cholesky root,
/// which is ordinary data with at most n samples.
fn substitute<'a>(
    memory: &mut Memory,
    engine: &mut Engine,
    operator: &Operator<'a>,
    gram: Option<Matrix>,
    needs_scores: bool,
    width: usize,
) -> Result<Option<Operator<'a>>> {
    let data = operator.data();
    let gram = if data.is_covariance && needs_scores && data.variables() <= LARGEST_FACTORED {
        Some(operator.gram(engine, Side::Variables)?)
    } else {
        gram.filter(|gram| data.stored.entries() / TALL >= gram.rows().pow(2))
    };
    let (matrix, is_covariance) = match gram {
        Some(gram) if needs_scores => (root(engine, gram, width)?, false),
        gram => (gram, true),
    };
    matrix.map(|matrix| Operator::owning(memory, engine, matrix, is_covariance, width)).transpose()
}

/// R with RᵀR = `gram`, unless that is further from semidefinite than fine rounding leaves it.
fn root(engine: &mut Engine, gram: Matrix, least_rank: usize) -> Result<Option<Matrix>> {
    let diagonal: Vec<_> = (0..gram.rows()).map(|j| gram[(j, j)]).collect();
    let largest = diagonal.iter().copied().fold(0.0, f64::max);
    let root = semidefinite_root(gram, 1e-14 * largest)?;
    engine
        .accounts
        .charge((root.rows().pow(2) * (3 * root.cols() - 2 * root.rows()) / 3) as u64, 0);

    // Past the true rank the pivots are rounding, and their rows do harm. So see for each number of
    // rows what share of a variance they miss at most.
    let mut misses = vec![0.0_f64; root.rows()];
    for (column, &variance) in root.view().columns().zip(&diagonal) {
        let (mut rest, size) = (variance, variance + 1e-7 * largest);
        for (miss, entry) in misses.iter_mut().zip(column) {
            rest -= entry * entry;
            *miss = miss.max(rest.abs() / size);
        }
    }
    let best = (least_rank..=root.rows()).min_by(|&a, &b| misses[a - 1].total_cmp(&misses[b - 1]));
    match best.filter(|&rows| misses[rows - 1] <= ROUNDING) {
        Some(rows) if rows == root.rows() => Ok(Some(root)),
        rows => rows.map(|rows| Matrix::from_view(root.view().row_range(0..rows))).transpose(),
    }
}
