//! R's own BLAS and LAPACK.

use std::ffi::{CStr, c_int, c_void};
use std::mem::transmute;
use std::ptr::NonNull;

macro_rules! linked {
    ($($symbol:ident),*) => {
        unsafe extern "C" {
            $(fn $symbol();)*
        }

        fn address(routine: &str) -> Option<NonNull<c_void>> {
            let symbols = [$((stringify!($symbol), $symbol as *mut c_void)),*];
            let found = symbols.into_iter().find(|(name, _)| name.strip_suffix('_') == Some(routine));
            NonNull::new(found?.1)
        }
    };
}

linked!(dgemm_, dgees_, dgesvd_, dpptrf_, dpptrs_, dpstrf_, dsyevr_, dtrsyl_);

/// The routines, ready for the library. While this lives an OpenBLAS has one thread: its idle ones
/// spin, and would take the solver's cores.
pub struct Borrowed {
    threads_before: Option<c_int>,
}

impl Borrowed {
    pub fn new() -> Self {
        // SAFETY: these are the routines so named. R's integers have 32 bits, and R never unloads them.
        unsafe { amanpg_shim::load(|routine| address(routine).ok_or(())) }
            .expect("every routine of the shim is linked");
        Self { threads_before: replace_openblas_threads(1) }
    }
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        self.threads_before.and_then(replace_openblas_threads);
    }
}

fn replace_openblas_threads(count: c_int) -> Option<c_int> {
    // SAFETY: the name ends in a zero.
    let find =
        |name: &CStr| NonNull::new(unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) });
    let (get, set) = (find(c"openblas_get_num_threads")?, find(c"openblas_set_num_threads")?);
    // SAFETY: these are their signatures, and no BLAS routine is running.
    unsafe {
        let before = transmute::<NonNull<c_void>, extern "C" fn() -> c_int>(get)();
        transmute::<NonNull<c_void>, extern "C" fn(c_int)>(set)(count);
        Some(before)
    }
}
