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
//! There are three ways in.
//!
//! | To | Use |
//! |---|---|
//! | Go from data to components in one call | [`SparsePca`], and [`transform`] for new samples |
//! | Solve many times without allocating, or minimise your own [`Objective`] | [`Solver`] |
//! | Build a method of your own, or count flops | The kernels of a [`Workspace`], and its [`Ledger`] |
//!
//! Throughout, A is m × n with a sample per row, and X is n × p with a component per column. The
//! library does no I/O, changes no global setting, and never changes your data. It copies it only
//! in [optional](SparsePca::reduced_precision) single precision, and to factor a covariance matrix
//! of up to 8192 variables.
//!
//! # Features
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `openblas` | yes | Links the system's OpenBLAS and LAPACKE. Without it, your application links a CBLAS and a LAPACKE |
//! | `cli` | yes | The `amanpg` command. A library user turns it off |
//! | `rayon` | no | `Threads::CallerPool` |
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

pub use error::{Error, Result};
#[cfg(feature = "mpi")]
pub use kernels::AllReduces;
pub use kernels::{Backend, Cost, Execution, Ledger, Limits, Operation, Threads};
pub use matrix::{LinearMap, MatMut, MatRef, Matrix, Scalar, SparseIndex, SparseRef};
pub use objective::{Data, Objective};
pub use prox::Penalty;
pub use solver::{Method, Observer, Progress, Report, Settings, Solver, Status};
pub use spca::{Explained, Gaps, Incomplete, Model, Normalize};
pub use spca::{Fit, Grid, PathPoint, Scale, SparsePca, Start, Warning, generate, transform};
pub use workspace::{NewtonReport, ProximalProblem, Workspace};
