//! The small inputs in tests/cases.

use amanpg::{MatRef, Matrix};

/// Reads a table with a header and a name in each row. `NA` is NaN.
pub fn case(name: &str) -> Matrix {
    let path = format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let cells = text.lines().skip(1).flat_map(|line| line.split(',').skip(1));
    let number = |cell: &str| if cell == "NA" { f64::NAN } else { cell.parse().unwrap() };
    let (values, rows) = (Vec::from_iter(cells.map(number)), text.lines().count() - 1);
    Matrix::from_view(MatRef::row_major(&values, rows, values.len() / rows).unwrap()).unwrap()
}
