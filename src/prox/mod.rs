//! The proximal problem on a tangent space, and its semismooth Newton solve.
//!
//! It asks for the tangent η at X that minimises ⟨grad f, η⟩ + ‖η‖²_W/(2μ) + λ‖X + η‖₁. For a
//! symmetric multiplier Λ of the tangency constraint, the minimiser is a soft threshold,
//!
//! X + η(Λ) = soft(X − (μ/W)(grad f − 2XΛ), λμ/W),
//!
//! and Newton's method finds the root of Ψ(Λ) = Xᵀη + ηᵀX.

mod cholesky;
mod conjugate_gradients;
mod jacobian;
mod metric;
mod newton;
mod penalty;
mod psi;
mod system;

pub(crate) use jacobian::Jacobian;
pub(crate) use metric::{Curvature, Metric};
pub(crate) use newton::{Accuracy, Direction, Multiplier, Newton};
pub use penalty::Penalty;
pub(crate) use psi::{Psi, Subproblem, soft_threshold};
pub(crate) use system::System;
