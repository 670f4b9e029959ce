//! Every operation that touches n rows, in two back ends, with the flop ledger.
//!
//! The layers above see two things. An [`Engine`] *sweeps* over the rows in cache-sized blocks, on
//! threads, and adds up in a fixed order whatever the blocks contribute. A [`Block`] offers a
//! matrix product and an entrywise map; several in a row make one fused pass over memory.

mod block;
mod data;
mod engine;
mod entrywise;
mod execution;
mod interrupt;
mod ledger;
mod limits;
mod precision;
mod ranks;
mod split;
mod threads;
mod tuned;

pub(crate) use block::Block;
pub(crate) use data::{Affine, Increment, Mirror, Moments, Products, Side, Stored};
pub(crate) use engine::Engine;
pub(crate) use entrywise::{Field, Operand};
pub use execution::{Backend, Execution, Threads};
pub(crate) use interrupt::Interrupt;
pub use ledger::{Cost, Ledger, Operation};
pub use limits::Limits;
pub(crate) use precision::Precision;
#[cfg(feature = "mpi")]
pub use ranks::AllReduces;
pub(crate) use split::Split;
