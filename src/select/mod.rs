//! Choices that need many fits: how many components and non-zeros, and how stable they are.
//!
//! | Question | Procedure |
//! |---|---|
//! | How many components stand out from noise? | [`ParallelAnalysis`] |
//! | How many variables should each have? | [`CrossValidation`] |
//! | Would other samples give the same variables? | [`Subsampling`] |
//!
//! ```
//! use amanpg::select::{CrossValidation, ParallelAnalysis, Subsampling};
//! use amanpg::{Matrix, SparsePca, generate};
//!
//! // Of 200 variables, the first 20 follow one factor and the next 10 another.
//! let (noise, factors) = (generate::random(80, 200, 1)?, generate::random(80, 2, 2)?);
//! let signal = |i, j| if j < 30 { 2.0 * factors[(i, j / 20)] } else { 0.0 };
//! let data = Matrix::from_fn(80, 200, |i, j| signal(i, j) + noise[(i, j)])?;
//!
//! let model = SparsePca::new();
//! let choice = ParallelAnalysis::new().run(&model, &data)?;
//! let model = model.components(choice.components);
//! let tuning = CrossValidation::new().run(&model, &data)?;
//! assert_eq!(tuning.nonzeros, [20, 10]);
//!
//! let model = model.nonzeros(&tuning.nonzeros);
//! let fit = model.fit(&data)?;
//! let stability = Subsampling::new().subsamples(20).run(&model, &data, &fit)?;
//! assert!(stability.frequencies[(0, 0)] > 0.9);
//! # Ok::<(), amanpg::Error>(())
//! ```
//!
//! Each takes its normalising, standardising, seed and threads from the
//! [`SparsePca`](crate::SparsePca), and gives the same result on any number of threads. Unlike a
//! fit they copy the data, in double precision; a copy of sparse data is sparse.

mod components;
mod curve;
mod fold;
mod groups;
mod jobs;
mod matching;
mod nonzeros;
mod residual;
mod stability;
mod table;

pub use components::{ComponentChoice, ParallelAnalysis};
pub use curve::Curve;
pub use jobs::{Step, StepObserver};
pub use nonzeros::{CrossValidation, Tuning};
pub use stability::{Stability, Subsampling};
