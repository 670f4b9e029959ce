//! The library over the shim, on the paths that reach the routines which Python and R seldom do.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::NonNull;

use amanpg::{Backend, Data, Execution, Fit, Matrix, Method, Settings, SparsePca, generate};

unsafe extern "C" {
    fn dlopen(file: *const c_char, mode: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void;
}

const RTLD_NOW: c_int = 2;

fn fit<'a>(data: impl Into<Data<'a>>, method: Method, backend: Backend) -> Fit {
    // SAFETY: the names end in zeros, and the system's LAPACK, never closed, has 32-bit integers.
    unsafe {
        let lapack = dlopen(c"liblapack.so.3".as_ptr(), RTLD_NOW);
        amanpg_shim::load(|name| {
            let symbol = CString::new(format!("{name}_")).unwrap();
            NonNull::new(dlsym(lapack, symbol.as_ptr())).ok_or(symbol)
        })
        .unwrap();
    }
    let builder = SparsePca::new().components(3).lambda(0.3).center(false);
    let settings = Settings::new().method(method).tolerance(1e-14);
    builder.settings(settings).execution(Execution::new().backend(backend)).fit(data).unwrap()
}

/// The tuned kernels use a series where the others use `dgees` and `dtrsyl`. A wrong inverse
/// retraction would still converge, but in more iterations.
#[test]
fn the_blas_back_end_takes_the_steps_of_the_tuned_one() {
    let data = generate::random(20, 50, 1).unwrap();
    let [blas, tuned] = [Backend::Blas, Backend::Tuned].map(|on| fit(&data, Method::Amanpg, on));
    assert!(blas.iterations.abs_diff(tuned.iterations) <= tuned.iterations / 10);
    assert!((blas.objective - tuned.objective).abs() < 1e-9);
}

/// Its root comes from `dpstrf`.
#[test]
fn a_covariance_matrix_gives_the_answer_of_its_data() {
    let data = generate::random(20, 30, 1).unwrap();
    let product = |i, j| data.col(i).iter().zip(data.col(j)).map(|(a, b)| a * b).sum();
    let gram: Matrix = Matrix::from_fn(30, 30, product).unwrap();
    let of_gram = fit(Data::covariance(&gram), Method::Auto, Backend::Tuned);
    assert!((of_gram.objective - fit(&data, Method::Auto, Backend::Tuned).objective).abs() < 1e-9);
}
