//! The first stage: check, normalise and standardise the data, and choose the form that it is multiplied in.

mod counts;
mod covariance;
mod form;
mod lanczos;
mod normalise;
mod standardise;

pub(super) use self::form::{Form, Needs};
pub use self::normalise::Normalize;
pub(super) use self::normalise::{logarithm, normalise, require_samples, sample_totals};
pub use self::standardise::Scale;
use self::standardise::{Standardised, standardise};
use crate::error::{Error, Result, require_shape};
use crate::kernels::{Engine, Execution, Interrupt, Operation};
use crate::matrix::Memory;
use crate::objective::{Data, Operator};

pub(super) const DEFAULT_COMPONENTS: usize = 4;

/// What the caller chose for this stage.
#[derive(Clone, Debug)]
pub(super) struct Options {
    pub execution: Execution,
    pub interrupt: Interrupt,
    pub normalize: Normalize,
    pub min_samples: usize,
    pub center: bool,
    pub scale: Scale,
    pub reduced_precision: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            execution: Execution::default(),
            interrupt: Interrupt::default(),
            normalize: Normalize::None,
            min_samples: 0,
            center: true,
            scale: Scale::UnitNorm,
            reduced_precision: true,
        }
    }
}

/// Standardised data, and the engine that multiplies by it.
pub(super) struct Prepared<'a> {
    pub memory: Memory,
    pub engine: Engine,
    pub operator: Operator<'a>,
    pub description: Description,
    /// The most components that will be sought, and the operator's width.
    pub components: usize,
    /// Of the columns that the solver sees, which are the caller's over √`unit`.
    pub squared_norms: Vec<f64>,
    pub unit: f64,
    pub has_unit_norms: bool,
    /// Whether the caller allows single precision, and whether the data can bear a copy in it.
    pub may_round: bool,
    may_mirror: bool,
}

/// What a result tells of the data.
pub(super) struct Description {
    pub normalize: Normalize,
    pub sample_total: Option<f64>,
    pub means: Vec<f64>,
    pub scales: Vec<f64>,
    /// ‖A‖_F², in the caller's units.
    pub total_variance: f64,
    /// This process's variables that are constant or too rare.
    pub left_out: Vec<usize>,
    /// How many those are over all processes, and how many of them are too rare.
    pub constant_variables: usize,
    pub rare_variables: usize,
    /// Each sample's total, if the data looks like counts that were not normalised.
    pub raw_totals: Option<Vec<f64>>,
    /// A covariance matrix's least eigenvalue, if rounding does not explain it.
    pub negative_eigenvalue: Option<f64>,
}

/// Prepares `data` for this many components, or for the default number.
pub(super) fn prepare<'a>(
    options: &Options,
    data: Data<'a>,
    components: Option<usize>,
) -> Result<Prepared<'a>> {
    let mut memory = Memory::pooled();
    let mut engine = Engine::new(&mut memory, &options.execution, data.variables(), 1)?;
    engine.interrupt = options.interrupt.renewed();
    let shorter_side = check_shape(&mut engine, &options.execution, data)?;
    let most = components.unwrap_or(DEFAULT_COMPONENTS).min(shorter_side);
    if most == 0 {
        return Err(Error::RankTooSmall { components: components.unwrap_or(1), rank: 0 });
    }
    engine.set_width(&mut memory, most)?;

    engine.accounts.pin(Operation::Start);
    let Standardised {
        source,
        standardisation,
        mut description,
        squared_norms,
        unit,
        allows_single_precision,
    } = standardise(&mut engine, data, options)?;
    let mut operator = Operator::new(&mut memory, &mut engine, source, standardisation, most)?;
    if data.is_covariance {
        description.negative_eigenvalue =
            covariance::negative_eigenvalue(&mut engine, &mut operator, unit)?;
    }
    engine.accounts.end();
    Ok(Prepared {
        memory,
        engine,
        operator,
        description,
        components: most,
        squared_norms,
        unit,
        has_unit_norms: options.scale == Scale::UnitNorm,
        may_round: options.reduced_precision,
        may_mirror: options.reduced_precision && allows_single_precision,
    })
}

/// Refuses data whose shape the other processes cannot take, and returns its shorter side, over
/// all processes.
fn check_shape(engine: &mut Engine, execution: &Execution, data: Data<'_>) -> Result<usize> {
    if data.is_covariance {
        execution.require_one_process("a covariance matrix")?;
    }
    let (samples, variables) = data.stored.shape();
    let expected = (engine.ranks.max(samples as f64) as usize, variables);
    engine.ranks.agree(require_shape("the data", (samples, variables), expected))?;
    Ok(samples.min(engine.ranks.total_variables()))
}
