//! The last stage: order, signs, variances and warnings, and the scores of new samples.

mod fit;
mod transform;
mod warning;

pub use fit::Fit;
pub use transform::transform;
pub use warning::Warning;
