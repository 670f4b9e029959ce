//! SciPy's BLAS and LAPACK, which it exports for Cython as capsules named by their signatures.

use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

pub fn load_routines(py: Python<'_>) -> PyResult<()> {
    let exports = |module| py.import(module)?.getattr("__pyx_capi__");
    let blas = exports("scipy.linalg.cython_blas")?;
    let lapack = exports("scipy.linalg.cython_lapack")?;
    let find = |name: &str| {
        let capsule = blas.get_item(name).or_else(|_| lapack.get_item(name))?;
        let capsule = capsule.cast::<PyCapsule>()?;
        // SAFETY: nothing renames SciPy's capsules.
        let signature = capsule.name()?.map(|name| unsafe { name.as_cstr() });
        if !signature.is_some_and(|signature| signature.to_string_lossy().contains(", int *")) {
            return Err(PyImportError::new_err(format!(
                "amanpg needs a SciPy whose {name} takes 32-bit integers, but it is {signature:?}"
            )));
        }
        capsule.pointer_checked(signature)
    };
    // SAFETY: these are the routines so named, their integers were checked, and Python never
    // unloads an extension module.
    unsafe { amanpg_shim::load(find) }
}
