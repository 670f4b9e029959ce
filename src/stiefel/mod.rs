//! The geometry of the Stiefel manifold, {X : XᵀX = I}.

mod inverse_retraction;
mod inverse_root;
mod momentum;
mod projection;
mod retraction;
mod square;

pub(crate) use inverse_retraction::InverseRetraction;
pub(crate) use inverse_root::InverseRoot;
pub(crate) use momentum::Momentum;
pub(crate) use projection::project;
pub(crate) use retraction::Retraction;
pub(crate) use square::{deviation_from_identity, identity, symmetrise};
