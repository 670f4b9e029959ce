//! One matrix in each way that a caller may store it.

use amanpg::{MatMut, MatRef, Matrix, Scalar, SparseRef};

#[derive(Clone, Copy, Debug)]
pub enum Layout {
    RowMajor,
    ColumnMajor,
    PaddedRows,
    PaddedColumns,
    /// Neither stride is 1.
    Scattered,
}

pub const LAYOUTS: [Layout; 5] = [
    Layout::RowMajor,
    Layout::ColumnMajor,
    Layout::PaddedRows,
    Layout::PaddedColumns,
    Layout::Scattered,
];

/// A matrix with NaN in every gap. Its allocation ends at its last entry, where a memory checker
/// sees any overrun.
pub struct Laid<T = f64> {
    storage: Box<[T]>,
    shape: (usize, usize),
    strides: (usize, usize),
}

impl Layout {
    pub fn double(self, source: &Matrix) -> Laid {
        self.lay(source, |entry| entry)
    }

    pub fn single(self, source: &Matrix) -> Laid<f32> {
        self.lay(source, |entry| entry as f32)
    }

    fn lay<T: Scalar>(self, source: &Matrix, convert: impl Fn(f64) -> T) -> Laid<T> {
        let (rows, cols) = source.shape();
        let (down, across) = match self {
            Self::RowMajor => (cols, 1),
            Self::ColumnMajor => (1, rows),
            Self::PaddedRows => (cols + 3, 1),
            Self::PaddedColumns => (1, rows + 3),
            Self::Scattered => (2, 2 * rows + 1),
        };
        let len = if rows * cols == 0 { 0 } else { (rows - 1) * down + (cols - 1) * across + 1 };
        let mut storage = vec![convert(f64::NAN); len].into_boxed_slice();
        for j in 0..cols {
            (0..rows).for_each(|i| storage[i * down + j * across] = convert(source[(i, j)]));
        }
        Laid { storage, shape: (rows, cols), strides: (down, across) }
    }
}

impl<T: Scalar> Laid<T> {
    pub fn view(&self) -> MatRef<'_, T> {
        let Self { storage, shape, strides } = self;
        MatRef::strided(storage, shape.0, shape.1, strides.0, strides.1).unwrap()
    }
}

impl Laid {
    pub fn view_mut(&mut self) -> MatMut<'_> {
        let Self { storage, shape, strides } = self;
        MatMut::strided(storage, shape.0, shape.1, strides.0, strides.1).unwrap()
    }

    /// What a kernel wrote, which must be every entry and no gap.
    #[track_caller]
    pub fn written(&self) -> Matrix {
        let written = self.storage.iter().filter(|entry| !entry.is_nan()).count();
        assert_eq!(written, self.shape.0 * self.shape.1, "entries written");
        Matrix::from_view(self.view()).unwrap()
    }
}

/// The non-zeros of a matrix, by columns with `u32` indices and by rows with `usize` ones.
pub struct Compressed {
    shape: (usize, usize),
    columns: (Vec<usize>, Vec<u32>, Vec<f64>),
    rows: (Vec<usize>, Vec<usize>, Vec<f64>),
}

impl Compressed {
    pub fn new(source: &Matrix) -> Self {
        let columns = lanes(source.view(), |index| index as u32);
        Self { shape: source.shape(), columns, rows: lanes(source.view().transpose(), |i| i) }
    }

    /// The CSC and the CSR form.
    pub fn views(&self) -> [SparseRef<'_>; 2] {
        let Self { shape: (m, n), columns, rows } = self;
        [
            SparseRef::csc(*m, *n, &columns.0, &columns.1, &columns.2).unwrap(),
            SparseRef::csr(*m, *n, &rows.0, &rows.1, &rows.2).unwrap(),
        ]
    }
}

fn lanes<I>(source: MatRef<'_>, index: impl Fn(usize) -> I) -> (Vec<usize>, Vec<I>, Vec<f64>) {
    let (mut offsets, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for j in 0..source.cols() {
        for i in (0..source.rows()).filter(|&i| source[(i, j)] != 0.0) {
            indices.push(index(i));
            values.push(source[(i, j)]);
        }
        offsets.push(values.len());
    }
    (offsets, indices, values)
}
