//! The table of the host's routines.

use std::ffi::{c_char, c_int, c_void};
use std::mem::transmute;
use std::ptr::NonNull;
use std::sync::OnceLock;

type Letter = *const c_char;
type Int = *const c_int;
type IntOut = *mut c_int;
type Real = *const f64;
type RealOut = *mut f64;

/// Fortran passes the length of each letter after all other arguments. SciPy's wrappers take none,
/// and never see them: in C's calling conventions the caller removes what it pushed.
type Length = usize;

macro_rules! routines {
    ($($name:ident($($argument:ty),*);)*) => {
        pub(crate) struct Routines {
            $(pub $name: unsafe extern "C" fn($($argument),*),)*
        }

        /// Asks `find` for each routine by its plain name, such as `dgemm`. It must succeed before
        /// amanpg is called. The first table that is loaded stays.
        ///
        /// # Safety
        /// Each address must be that of the Fortran routine so named, with 32-bit integers, and
        /// stay valid for the life of the process.
        ///
        /// # Errors
        /// The first error of `find`.
        pub unsafe fn load<E>(
            mut find: impl FnMut(&str) -> Result<NonNull<c_void>, E>,
        ) -> Result<(), E> {
            let routines = Routines {$(
                // SAFETY: the caller vouches for the signature.
                $name: unsafe {
                    transmute::<NonNull<c_void>, unsafe extern "C" fn($($argument),*)>(
                        find(stringify!($name))?,
                    )
                },
            )*};
            ROUTINES.get_or_init(|| routines);
            Ok(())
        }
    };
}

routines! {
    dgemm(Letter, Letter, Int, Int, Int, Real, Real, Int, Real, Int, Real, RealOut, Int, Length,
        Length);
    dgees(Letter, Letter, *const c_void, Int, RealOut, Int, IntOut, RealOut, RealOut, RealOut, Int,
        RealOut, Int, IntOut, IntOut, Length, Length);
    dgesvd(Letter, Letter, Int, Int, RealOut, Int, RealOut, RealOut, Int, RealOut, Int, RealOut,
        Int, IntOut, Length, Length);
    dpptrf(Letter, Int, RealOut, IntOut, Length);
    dpptrs(Letter, Int, Int, Real, RealOut, Int, IntOut, Length);
    dpstrf(Letter, Int, RealOut, Int, IntOut, IntOut, Real, RealOut, IntOut, Length);
    dsyevr(Letter, Letter, Letter, Int, RealOut, Int, Real, Real, Int, Int, Real, IntOut, RealOut,
        RealOut, Int, IntOut, RealOut, Int, IntOut, Int, IntOut, Length, Length, Length);
    dtrsyl(Letter, Letter, Int, Int, Int, Real, Int, Real, Int, RealOut, Int, RealOut, IntOut,
        Length, Length);
}

static ROUTINES: OnceLock<Routines> = OnceLock::new();

pub(crate) fn routines() -> &'static Routines {
    ROUTINES.get().expect("the binding loads BLAS and LAPACK when it is loaded itself")
}
