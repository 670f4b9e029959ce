//! Sparse PCA with exactly orthonormal loadings: minimise −‖AX‖² + λ‖X‖₁ subject to XᵀX = I.
//!
//! ```
//! use amanpg::{MatRef, SparsePca};
//!
//! // 40 samples of 300 variables, borrowed as they lie.
//! let entries: Vec<f64> = (0..40 * 300).map(|k| f64::from(k * k % 101)).collect();
//! let data = MatRef::row_major(&entries, 40, 300)?;
//!
//! let fit = SparsePca::new().components(3).lambda(1.0).fit(data)?;
//! assert_eq!(fit.loadings.shape(), (300, 3));
//! assert!(fit.orthogonality_error < 1e-10 && fit.sparsity > 0.1);
//! # Ok::<(), amanpg::Error>(())
//! ```
//!
//! # Three ways in
//!
//! | To | Start at | You get |
//! |---|---|---|
//! | 1. Go from [`Data`] to components in one call | [`SparsePca`] | A [`Fit`], and its [`Model`] for new samples |
//! | 2. Solve many times without allocating, or minimise your own [`Objective`] | [`Solver`] | A [`Report`] for each [`Penalty`] |
//! | 3. Build a method of your own, or count flops | [`Workspace`] | The kernels one by one, and a [`Ledger`] |
//!
//! Data is dense ([`MatRef`]), sparse ([`SparseRef`]) or known only by its products
//! ([`LinearMap`]). An [`Execution`] chooses the kernels and the threads, and [`select`] chooses
//! the numbers of components and non-zeros.
//!
//! Throughout, A is m × n with a sample per row, and X is n × p with a component per column. The
//! library does no I/O, changes no global setting, and never changes your data. It copies it only
//! in [optional](SparsePca::reduced_precision) single precision, to [normalise](Normalize) or
//! resample it, and to factor or symmetrise a covariance matrix.
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `openblas` | yes | Links the system's OpenBLAS and LAPACKE. Without it, your application links a CBLAS and a LAPACKE |
//! | `cli` | yes | The `amanpg` command. A library user turns it off |
//! | `formats` | yes | The command's heavier file readers |
//! | `rayon` | no | `Threads::CallerPool` |
//! | `serde` | with `cli` | `Serialize` and `Deserialize` for a [`Model`] |
//! | `mpi` | no | Variables split across MPI ranks |

mod error;
mod ffi;
mod kernels;
mod matrix;
mod names;
mod objective;
mod prox;
pub mod select;
mod solver;
mod spca;
mod stiefel;
mod workspace;

// 1. From data to components.
pub use spca::{Explained, Gaps, Incomplete, Model, transform};
pub use spca::{Fit, Grid, Normalize, PathPoint, Scale, SparsePca, Start, Warning, generate};

// 2. The solver.
pub use objective::Objective;
pub use prox::Penalty;
pub use solver::{Method, Observer, Progress, Report, Settings, Solver, Status};

// 3. The kernels.
#[cfg(feature = "mpi")]
pub use kernels::AllReduces;
pub use kernels::{Cost, Ledger, Limits, Operation};
pub use workspace::{NewtonReport, ProximalProblem, Workspace};

// What all three take and give.
pub use error::{Error, Result};
pub use kernels::{Backend, Execution, Threads};
pub use matrix::{LinearMap, MatMut, MatRef, Matrix, Scalar, SparseIndex, SparseRef};
pub use objective::Data;
