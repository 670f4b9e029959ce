//! Python's objects as values, and back.

use amanpg::Matrix;
use amanpg_shared::Value;
use pyo3::IntoPyObjectExt;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString};

use crate::{exception, lend};

/// Takes `None`, a `bool`, a `str`, or an array of `float64` with one or two dimensions.
pub fn from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if object.is_none() {
        return Ok(Value::Absent);
    } else if object.is_instance_of::<PyBool>() {
        return object.extract().map(Value::Flag);
    } else if object.is_instance_of::<PyString>() {
        return object.extract().map(Value::Text);
    }
    let buffer = PyBuffer::<f64>::get(object)?;
    if buffer.dimensions() == 1 {
        buffer.to_vec(object.py()).map(Value::Numbers)
    } else {
        Matrix::from_view(lend::matrix(&buffer)?).map(Value::Matrix).map_err(exception)
    }
}

pub fn to_python(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Absent => Ok(py.None().into_bound(py)),
        Value::Flag(flag) => flag.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Count(count) => count.into_bound_py_any(py),
        Value::Numbers(numbers) => array(py, &numbers, "float64"),
        Value::Counts(counts) => {
            array(py, &Vec::from_iter(counts.into_iter().map(|count| count as i64)), "int64")
        }
        Value::Matrix(matrix) => array(py, &matrix.to_col_major(), "float64")?
            .call_method1("reshape", (matrix.cols(), matrix.rows()))?
            .getattr("T"),
        Value::List(items) => {
            let items: PyResult<Vec<_>> =
                items.into_iter().map(|item| to_python(py, item)).collect();
            PyList::new(py, items?).map(Bound::into_any)
        }
        Value::Record(fields) => {
            let dictionary = PyDict::new(py);
            for (name, value) in fields {
                dictionary.set_item(name, to_python(py, value)?)?;
            }
            Ok(dictionary.into_any())
        }
    }
}

fn array<'py, T: Element>(
    py: Python<'py>,
    entries: &[T],
    dtype: &str,
) -> PyResult<Bound<'py, PyAny>> {
    let array = py.import("numpy")?.call_method1("empty", (entries.len(), dtype))?;
    if !entries.is_empty() {
        PyBuffer::get(&array)?.copy_from_slice(py, entries)?;
    }
    Ok(array)
}
