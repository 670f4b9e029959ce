//! A solver for the caller's own f, and the ways to get that f back.

use super::{Settings, Solver};
use crate::error::{Error, Result};
use crate::kernels::{Engine, Execution};
use crate::matrix::Memory;
use crate::objective::{Custom, Lent, Objective};
use crate::stiefel::identity;

impl<'a> Solver<'a> {
    /// A solver for the caller's f, with p = `components`. It starts from the first p columns of
    /// the identity, until [`set_start`](Self::set_start) gives it something better.
    ///
    /// # Errors
    /// [`Error::NoComponents`], [`Error::RankTooSmall`] if p > n, [`Error::TooLarge`], and
    /// [`Error::InvalidValue`] or [`Error::Unsupported`] for the settings.
    pub fn new(
        objective: impl Objective + Send + 'a,
        components: usize,
        settings: &Settings,
        execution: &Execution,
    ) -> Result<Self> {
        execution.require_one_process("an objective of your own")?;
        let variables = objective.variables();
        match components {
            0 => return Err(Error::NoComponents),
            _ if components > variables => {
                return Err(Error::RankTooSmall { components, rank: variables });
            }
            _ => settings.validate()?,
        }
        let memory = &mut Memory::pooled();
        let engine = Engine::new(memory, execution, variables, components)?;
        let mut solver = Self::over(
            memory,
            engine,
            Box::new(Custom::new(objective, variables)?),
            components,
            settings,
        )?;
        solver.x.x.view_mut().update(|i, j, _| identity(i, j));
        Ok(solver)
    }

    /// Like [`new`](Self::new), but the objective stays the caller's, to use again once the solver
    /// is dropped. That suits one which borrows, and so cannot be [given back](Self::into_objective).
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn borrowing(
        objective: &'a mut (impl Objective + Send + ?Sized),
        components: usize,
        settings: &Settings,
        execution: &Execution,
    ) -> Result<Self> {
        Self::new(Lent(objective), components, settings, execution)
    }
}

impl Solver<'static> {
    /// The objective given to [`new`](Self::new), if it is an `O`.
    pub fn objective<O: Objective + 'static>(&self) -> Option<&O> {
        self.problem.smooth.callers()?.downcast_ref()
    }

    /// The same, to change between solves. The next starts from the last solution, and asks again
    /// for all but the number of variables.
    pub fn objective_mut<O: Objective + 'static>(&mut self) -> Option<&mut O> {
        self.x.forget();
        self.problem.smooth.callers_mut()?.downcast_mut()
    }

    /// Ends the solver and gives its objective back, if that is an `O`.
    pub fn into_objective<O: Objective + 'static>(self) -> Option<O> {
        self.problem.smooth.into_callers()?.downcast().ok().map(|objective| *objective)
    }
}
