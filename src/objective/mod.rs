//! The smooth part f: the trait that solvers see, −‖AX‖², and the caller's own.

mod custom;
mod data;
mod operator;
mod smooth;
mod source;
mod variance;

pub use custom::Objective;
pub(crate) use custom::{Custom, Lent};
pub use data::Data;
pub(crate) use operator::{Centring, Operator, Standardisation};
pub(crate) use smooth::{Point, Smooth};
pub(crate) use source::Source;
pub(crate) use variance::{Multiplied, Variance};
