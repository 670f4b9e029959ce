//! The reusable solver: what it reports can be trusted, and what it holds is never lost.

mod checkpoints;
mod failures;
mod formula;
mod ownership;
mod scales;
mod weights;
