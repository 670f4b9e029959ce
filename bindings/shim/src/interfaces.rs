//! The C interfaces. Each has the contract that CBLAS or LAPACKE documents, and its argument names.

use std::ffi::{c_char, c_int, c_void};

use crate::fortran::routines;

const COLUMN_MAJOR: c_int = 102;
const NO_TRANSPOSE: c_int = 111;

#[unsafe(no_mangle)]
#[rustfmt::skip]
unsafe extern "C" fn cblas_dgemm(
    layout: c_int, transa: c_int, transb: c_int, m: c_int, n: c_int, k: c_int, alpha: f64,
    a: *const f64, lda: c_int, b: *const f64, ldb: c_int, beta: f64, c: *mut f64, ldc: c_int,
) {
    assert_eq!(layout, COLUMN_MAJOR);
    let [transa, transb] =
        [transa, transb].map(|form| if form == NO_TRANSPOSE { b'N' } else { b'T' } as c_char);
    // SAFETY: the caller keeps the contract of `cblas_dgemm`, which is that of `dgemm`.
    unsafe {
        (routines().dgemm)(
            &transa, &transb, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc, 1, 1,
        );
    }
}

/// Defines a `_work` routine. Fortran takes the same arguments, scalars by address, then `info`
/// and the letters' lengths.
macro_rules! lapacke {
    ($symbol:ident = $routine:ident($($name:ident: $type:ty),*), lengths $($length:literal),*) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(layout: c_int, $($name: $type),*) -> c_int {
            if layout != COLUMN_MAJOR {
                return -1;
            }
            let mut info = 0;
            // SAFETY: the caller keeps LAPACKE's contract, which in this layout is LAPACK's.
            unsafe { (routines().$routine)($($name.address(),)* &mut info, $($length),*) };
            info
        }
    };
}

/// An argument as Fortran takes it.
trait Argument {
    type Address;
    fn address(&self) -> Self::Address;
}

macro_rules! by_reference {
    ($($scalar:ty),*) => {$(
        impl Argument for $scalar {
            type Address = *const Self;
            fn address(&self) -> *const Self {
                self
            }
        }
    )*};
}

by_reference!(c_char, c_int, f64);

impl<T> Argument for *const T {
    type Address = Self;
    fn address(&self) -> Self {
        *self
    }
}

impl<T> Argument for *mut T {
    type Address = Self;
    fn address(&self) -> Self {
        *self
    }
}

lapacke!(LAPACKE_dgees_work = dgees(
    jobvs: c_char, sort: c_char, select: *const c_void, n: c_int, a: *mut f64, lda: c_int,
    sdim: *mut c_int, wr: *mut f64, wi: *mut f64, vs: *mut f64, ldvs: c_int, work: *mut f64,
    lwork: c_int, bwork: *mut c_int
), lengths 1, 1);

lapacke!(LAPACKE_dgesvd_work = dgesvd(
    jobu: c_char, jobvt: c_char, m: c_int, n: c_int, a: *mut f64, lda: c_int, s: *mut f64,
    u: *mut f64, ldu: c_int, vt: *mut f64, ldvt: c_int, work: *mut f64, lwork: c_int
), lengths 1, 1);

lapacke!(LAPACKE_dpptrf_work = dpptrf(uplo: c_char, n: c_int, ap: *mut f64), lengths 1);

lapacke!(LAPACKE_dpptrs_work = dpptrs(
    uplo: c_char, n: c_int, nrhs: c_int, ap: *const f64, b: *mut f64, ldb: c_int
), lengths 1);

lapacke!(LAPACKE_dpstrf_work = dpstrf(
    uplo: c_char, n: c_int, a: *mut f64, lda: c_int, piv: *mut c_int, rank: *mut c_int, tol: f64,
    work: *mut f64
), lengths 1);

lapacke!(LAPACKE_dsyevr_work = dsyevr(
    jobz: c_char, range: c_char, uplo: c_char, n: c_int, a: *mut f64, lda: c_int, vl: f64, vu: f64,
    il: c_int, iu: c_int, abstol: f64, m: *mut c_int, w: *mut f64, z: *mut f64, ldz: c_int,
    isuppz: *mut c_int, work: *mut f64, lwork: c_int, iwork: *mut c_int, liwork: c_int
), lengths 1, 1, 1);

lapacke!(LAPACKE_dtrsyl_work = dtrsyl(
    trana: c_char, tranb: c_char, isgn: c_int, m: c_int, n: c_int, a: *const f64, lda: c_int,
    b: *const f64, ldb: c_int, c: *mut f64, ldc: c_int, scale: *mut f64
), lengths 1, 1);
