//! The methods, one to a file, and the [`Solver`] that runs them.

mod amanpg;
mod auto;
mod best;
mod custom;
mod driver;
mod gauge;
mod gpower;
mod heavy;
mod manpg;
mod monitor;
mod polish;
mod problem;
mod report;
mod settings;
mod soc;
mod step;

pub(crate) use best::Best;
pub use driver::Solver;
pub(crate) use monitor::{Monitor, Outcome};
use polish::{Polish, Support};
pub(crate) use problem::Problem;
pub use report::{Observer, Progress, Report, Status};
pub use settings::{Method, Settings};
pub(crate) use soc::require_small_side;

use crate::error::Result;
use crate::matrix::Memory;
use crate::objective::Point;

/// A method, with the memory that it needs.
trait Algorithm: Send {
    /// Iterates from `x`, which is evaluated, and leaves the last iterate there. It must not
    /// allocate.
    fn run(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        monitor: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)>;
}

/// What remains to be done with a method's last iterate.
enum Finish {
    /// The problem's proximal point has the zeros, and must be made orthonormal.
    PolishProximalPoint,
    /// Nothing: the iterate is the solution, and is evaluated in full precision.
    Done,
}

fn algorithm(
    memory: &mut Memory,
    problem: &mut Problem<'_>,
    method: Method,
) -> Result<Box<dyn Algorithm>> {
    let has_scores = problem.smooth.variance().is_some_and(|f| f.operator.samples() > 0);
    Ok(match method {
        Method::Auto if has_scores => Box::new(auto::Auto::new(memory, problem)?),
        Method::Auto | Method::Amanpg | Method::AmanpgD => {
            Box::new(amanpg::Amanpg::new(memory, problem)?)
        }
        Method::Manpg | Method::ManpgD | Method::ManpgAda | Method::ManpgAdaD => {
            Box::new(manpg::Manpg::new(memory, problem)?)
        }
        Method::Soc => Box::new(soc::Soc::new(memory, problem)?),
        Method::GpowerL1 | Method::GpowerL0 => Box::new(gpower::Gpower::new(memory, problem)?),
    })
}
