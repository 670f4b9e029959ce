//! What each operation has cost. FLOPS.md derives the counts.

use std::fmt;
use std::ops::{AddAssign, Index};
use std::time::{Duration, Instant};

/// A kind of work that the [`Ledger`] accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// f, which for sparse PCA is the product AX.
    Objective,
    /// ∇f, which for sparse PCA is the product AᵀU.
    Gradient,
    /// The ℓ1 norm.
    Penalty,
    /// The projection on a tangent space.
    Projection,
    /// The polar retraction.
    Retraction,
    /// The inverse retraction.
    InverseRetraction,
    /// The extrapolated point, with its gradient where that needs no product with A.
    Momentum,
    /// The diagonal weight.
    Weight,
    /// The residual Ψ of the proximal problem.
    Psi,
    /// A product with its generalised Jacobian, J_Ψ\[d\].
    PsiJacobian,
    /// Forming and solving Newton's linear system.
    NewtonSystem,
    /// The default method's work on the m × p scores.
    QuasiNewton,
    /// Making the zeros exact.
    Polish,
    /// Standardising and the PCA start.
    Start,
    /// Copies, set-up, and the steps peculiar to one method.
    Other,
}

impl Operation {
    /// Every operation.
    pub const ALL: &[Self] = &[
        Self::Objective,
        Self::Gradient,
        Self::Penalty,
        Self::Projection,
        Self::Retraction,
        Self::InverseRetraction,
        Self::Momentum,
        Self::Weight,
        Self::Psi,
        Self::PsiJacobian,
        Self::NewtonSystem,
        Self::QuasiNewton,
        Self::Polish,
        Self::Start,
        Self::Other,
    ];

    /// Its key in JSON, such as `inverse_retraction`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Objective => "objective",
            Self::Gradient => "gradient",
            Self::Penalty => "penalty",
            Self::Projection => "projection",
            Self::Retraction => "retraction",
            Self::InverseRetraction => "inverse_retraction",
            Self::Momentum => "momentum",
            Self::Weight => "weight",
            Self::Psi => "psi",
            Self::PsiJacobian => "psi_jacobian",
            Self::NewtonSystem => "newton_system",
            Self::QuasiNewton => "quasi_newton",
            Self::Polish => "polish",
            Self::Start => "start",
            Self::Other => "other",
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The cost of all calls of one operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// How often it ran.
    pub calls: u64,
    /// Flops of its matrix products and factorisations, from the dimensions of the calls made.
    pub flops: u64,
    /// Bytes of the operands that its kernels read and wrote, whether in cache or in memory.
    pub bytes: u64,
    /// Wall time; zero unless [`Execution::timing`](crate::Execution::timing) is on.
    pub time: Duration,
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.calls += other.calls;
        self.flops += other.flops;
        self.bytes += other.bytes;
        self.time += other.time;
    }
}

/// The [`Cost`] of each [`Operation`]: `ledger[Operation::Gradient].flops`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ledger {
    costs: [Cost; Operation::ALL.len()],
}

impl Ledger {
    /// Every operation with its cost.
    pub fn iter(&self) -> impl Iterator<Item = (Operation, Cost)> + '_ {
        Operation::ALL.iter().map(|&operation| (operation, self[operation]))
    }

    /// The sum over all operations.
    pub fn total(&self) -> Cost {
        let mut total = Cost::default();
        self.costs.iter().for_each(|&cost| total += cost);
        total
    }
}

impl Index<Operation> for Ledger {
    type Output = Cost;

    fn index(&self, operation: Operation) -> &Cost {
        &self.costs[operation as usize]
    }
}

/// Books all work, and all time, to the operation that began last.
pub(crate) struct Accounts {
    pub ledger: Ledger,
    current: Operation,
    pinned: bool,
    timing: bool,
    since: Option<Instant>,
}

impl Accounts {
    pub(super) fn new(timing: bool) -> Self {
        let ledger = Ledger::default();
        Self { ledger, current: Operation::Other, pinned: false, timing, since: None }
    }

    pub fn begin(&mut self, operation: Operation) {
        if !self.pinned {
            self.restart_clock();
            self.current = operation;
            self.ledger.costs[operation as usize].calls += 1;
        }
    }

    /// Begins an operation that includes all those begun before the next [`end`](Self::end).
    pub fn pin(&mut self, operation: Operation) {
        self.begin(operation);
        self.pinned = true;
    }

    /// Stops the clock.
    pub fn end(&mut self) {
        self.restart_clock();
        (self.current, self.pinned, self.since) = (Operation::Other, false, None);
    }

    pub fn charge(&mut self, flops: u64, bytes: u64) {
        self.ledger.costs[self.current as usize] += Cost { flops, bytes, ..Cost::default() };
    }

    /// Charges a dense factorisation its textbook count, `multiple` × order³.
    pub fn charge_cubic(&mut self, multiple: f64, order: usize) {
        self.charge((multiple * (order as f64).powi(3)) as u64, 0);
    }

    fn restart_clock(&mut self) {
        if self.timing {
            let now = Instant::now();
            if let Some(since) = self.since.replace(now) {
                self.ledger.costs[self.current as usize].time += now - since;
            }
        }
    }
}
