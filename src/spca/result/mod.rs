//! The last stage: order, signs, variances and warnings, and the model that scores new samples.

mod arrange;
mod artefacts;
mod diagnose;
mod fit;
mod model;
mod warning;

pub use fit::Fit;
pub use model::{Explained, Gaps, Incomplete, Model, transform};
pub use warning::Warning;
