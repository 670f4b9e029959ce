//! The public data sets, from the folder that `AMANPG_DATA` names.

use std::path::PathBuf;

use amanpg::{MatRef, Matrix};

/// Reads a version 1 `.npy` file of little-endian `f64`s.
pub fn real_data(name: &str) -> Matrix {
    let folder = std::env::var_os("AMANPG_DATA").expect("AMANPG_DATA must name the data folder");
    let bytes = std::fs::read(PathBuf::from(folder).join(name).with_extension("npy")).unwrap();
    let (header, body) = bytes[10..].split_at(u16::from_le_bytes([bytes[8], bytes[9]]).into());
    let header = str::from_utf8(header).unwrap();
    assert!(header.contains("<f8"), "{header}");
    let rows: usize = header.split(['(', ',']).find_map(|word| word.parse().ok()).unwrap();
    let values: Vec<f64> = body.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let is_by_columns = header.contains("'fortran_order': True");
    let view = if is_by_columns { MatRef::col_major } else { MatRef::row_major };
    Matrix::from_view(view(&values, rows, values.len() / rows).unwrap()).unwrap()
}
