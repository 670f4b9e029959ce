//! R's objects as values, and back.

use amanpg::{MatRef, Matrix, SparseRef};
use amanpg_shared::{Failure, Input, Result, Value};
use extendr_api::prelude::{Attributes, List, RMatrix, Rinternals, Robj, Symbol, dim_symbol, sym};
use extendr_api::robj::AsTypedSlice;

/// Views a matrix of doubles or a `dgCMatrix`.
pub fn lend(data: &Robj) -> Result<Input<'_>> {
    if let Some(view) = matrix(data) {
        return Ok(Input::Double(view?));
    }
    let sparse = || {
        let (rows, cols) = shape(&data.get_attrib(sym!(Dim))?)?;
        let slot = |name| data.get_attrib(name);
        let (offsets, indices) = (slot(sym!(p))?, slot(sym!(i))?);
        // The slices outlive these handles, since `data` keeps its slots alive.
        let (offsets, indices): (&[i32], &[i32]) =
            (offsets.as_typed_slice()?, indices.as_typed_slice()?);
        let values: &[f64] = slot(sym!(x))?.as_typed_slice()?;
        Some(SparseRef::compressed_columns(rows, cols, offsets, indices, values))
    };
    let view = sparse().ok_or_else(|| Failure::Argument("the data must be a matrix".into()))?;
    Ok(Input::Other(view?.into()))
}

fn shape(dimensions: &Robj) -> Option<(usize, usize)> {
    let &[rows, cols] = dimensions.as_integer_slice()? else { return None };
    Some((rows.try_into().ok()?, cols.try_into().ok()?))
}

fn matrix(object: &Robj) -> Option<amanpg::Result<MatRef<'_>>> {
    let (rows, cols) = shape(&object.get_attrib(dim_symbol())?)?;
    Some(MatRef::col_major(object.as_real_slice()?, rows, cols))
}

/// Takes `NULL`, one logical, one string, or doubles.
pub fn from_r(object: &Robj, label: &str) -> Result<Value> {
    if object.is_null() {
        Ok(Value::Absent)
    } else if let Some(view) = matrix(object) {
        Ok(Matrix::from_view(view?)?.into())
    } else if let Some(numbers) = object.as_real_slice() {
        Ok(numbers.to_vec().into())
    } else {
        let value = object.as_bool().map(Value::Flag).or(object.as_str().map(Value::from));
        value.ok_or_else(|| Failure::Argument(format!("{label} cannot be {object:?}")))
    }
}

pub fn to_r(value: Value) -> Robj {
    // No count of the library's is past the largest side of a matrix, but for iterations.
    let integer = |count: usize| i32::try_from(count).unwrap_or(i32::MAX);
    match value {
        Value::Absent => ().into(),
        Value::Flag(flag) => flag.into(),
        Value::Text(text) => text.into(),
        Value::Number(number) => number.into(),
        Value::Count(count) => integer(count).into(),
        Value::Numbers(numbers) => numbers.into(),
        Value::Counts(counts) => Vec::from_iter(counts.into_iter().map(integer)).into(),
        Value::Matrix(matrix) => {
            RMatrix::<f64>::new_matrix(matrix.rows(), matrix.cols(), |i, j| matrix[(i, j)]).into()
        }
        Value::List(items) => List::from_values(Vec::from_iter(items.into_iter().map(to_r))).into(),
        Value::Record(fields) => {
            let fields = fields.into_iter().map(|(name, value)| (name, to_r(value)));
            List::from_pairs(Vec::from_iter(fields)).into()
        }
    }
}
