//! OpenBLAS's thread count, a global that the library leaves to the application.

/// Sets how many threads OpenBLAS uses.
#[cfg(feature = "openblas")]
#[allow(unsafe_code)]
pub fn set_blas_threads(count: usize) {
    use std::ffi::c_int;

    unsafe extern "C" {
        fn openblas_set_num_threads(count: c_int);
    }
    // SAFETY: OpenBLAS clamps the count to what it supports, and the command calls this only
    // between library calls, when no BLAS routine is running.
    unsafe { openblas_set_num_threads(count.try_into().unwrap_or(c_int::MAX)) }
}

/// Another provider keeps its own setting.
#[cfg(not(feature = "openblas"))]
pub fn set_blas_threads(_count: usize) {}
