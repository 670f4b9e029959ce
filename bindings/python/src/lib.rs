//! `amanpg._native`: one function, which lends the data and translates the values.

mod lend;
mod scipy;
mod values;

use std::collections::HashMap;

use amanpg::Error;
use amanpg_shared::{Arguments, Failure, Value};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// Runs an operation without the GIL. `arguments` maps each setting to its label and its value.
#[pyfunction]
fn call<'py>(
    operation: &str,
    data: &Bound<'py, PyAny>,
    arguments: HashMap<String, (String, Bound<'py, PyAny>)>,
) -> PyResult<Bound<'py, PyAny>> {
    let mut translated = Arguments::default();
    for (name, (label, value)) in arguments {
        translated.insert(name, label, values::from_python(&value)?);
    }
    let lent = lend::Lent::new(data)?;
    let input = lent.input()?;
    let mut signalled = Ok(());
    let outcome = data.py().detach(|| {
        amanpg_shared::call(operation, input, &translated, || {
            // An interpreter that is shutting down has no use for the result.
            Python::try_attach(|py| signalled = py.check_signals()).is_none() || signalled.is_err()
        })
    });
    signalled?;
    values::to_python(data.py(), Value::Record(outcome.map_err(exception)?))
}

fn exception(failure: impl Into<Failure>) -> PyErr {
    let failure = failure.into();
    let message = failure.to_string();
    match failure {
        Failure::Library(Error::TooLarge { .. }) => PyMemoryError::new_err(message),
        Failure::Library(Error::Lapack { .. } | Error::Interrupted) | Failure::Thread(_) => {
            PyRuntimeError::new_err(message)
        }
        _ => PyValueError::new_err(message),
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    scipy::load_routines(module.py())?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(call, module)?)
}
