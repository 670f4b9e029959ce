//! The CBLAS and LAPACKE symbols that amanpg calls, defined over Fortran routines that are found
//! at run time. Python and R already have a BLAS and a LAPACK loaded, but not their C interfaces.
//!
//! Only column-major calls with 32-bit integers are served, which is all that amanpg makes.

mod fortran;
mod interfaces;

pub use fortran::load;
