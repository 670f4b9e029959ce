//! Textbook linear algebra that shares no code with the library.

use std::fmt::Debug;

use amanpg::{MatRef, Matrix};

pub fn matrix(rows: usize, cols: usize, entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    Matrix::from_fn(rows, cols, entry).unwrap()
}

pub fn zeros(rows: usize, cols: usize) -> Matrix {
    Matrix::zeros(rows, cols).unwrap()
}

/// An output that shows any entry that a kernel reads first or fails to write.
pub fn poisoned(rows: usize, cols: usize) -> Matrix {
    matrix(rows, cols, |_, _| f64::NAN)
}

pub fn identity(rows: usize, cols: usize) -> Matrix {
    matrix(rows, cols, |i, j| f64::from(i == j))
}

pub fn owned(view: MatRef<'_>) -> Matrix {
    Matrix::from_view(view).unwrap()
}

pub fn entries(a: &Matrix) -> impl Iterator<Item = f64> {
    (0..a.cols()).flat_map(|j| a.col(j)).copied()
}

pub fn count_nonzeros(column: &[f64]) -> usize {
    column.iter().filter(|&&entry| entry != 0.0).count()
}

pub fn bits(a: &Matrix) -> Vec<u64> {
    entries(a).map(f64::to_bits).collect()
}

pub fn map(a: &Matrix, entry: impl Fn(usize, usize, f64) -> f64) -> Matrix {
    matrix(a.rows(), a.cols(), |i, j| entry(i, j, a[(i, j)]))
}

pub fn scaled(a: &Matrix, factor: f64) -> Matrix {
    map(a, |_, _, entry| factor * entry)
}

/// A + factor · B.
pub fn plus(a: &Matrix, factor: f64, b: &Matrix) -> Matrix {
    assert_eq!(a.shape(), b.shape());
    map(a, |i, j, entry| entry + factor * b[(i, j)])
}

pub fn transposed(a: &Matrix) -> Matrix {
    matrix(a.cols(), a.rows(), |i, j| a[(j, i)])
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// AᵀB.
pub fn inner(a: &Matrix, b: &Matrix) -> Matrix {
    matrix(a.cols(), b.cols(), |i, j| dot(a.col(i), b.col(j)))
}

pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    inner(&transposed(a), b)
}

/// (A + Aᵀ)/2.
pub fn symmetric(a: &Matrix) -> Matrix {
    map(a, |i, j, entry| 0.5 * (entry + a[(j, i)]))
}

pub fn squared_norm(a: &Matrix) -> f64 {
    entries(a).map(|entry| entry * entry).sum()
}

/// The largest magnitude, which is infinite if an entry is NaN.
pub fn largest(a: &Matrix) -> f64 {
    entries(a).map(|x| if x.is_nan() { f64::INFINITY } else { x.abs() }).fold(0.0, f64::max)
}

/// Q and the squared diagonal of R in A = QR, by Gram–Schmidt applied twice.
pub fn qr(a: &Matrix) -> (Matrix, Vec<f64>) {
    let (mut q, mut squares) = (a.clone(), Vec::new());
    for j in 0..a.cols() {
        let mut column = a.col(j).to_vec();
        for k in (0..j).chain(0..j) {
            let along = dot(&column, q.col(k));
            column.iter_mut().zip(q.col(k)).for_each(|(entry, q)| *entry -= along * q);
        }
        squares.push(dot(&column, &column));
        q.col_mut(j).iter_mut().zip(column).for_each(|(q, entry)| *q = entry / squares[j].sqrt());
    }
    (q, squares)
}

pub fn orthonormal(rows: usize, cols: usize, seed: u64) -> Matrix {
    qr(&super::random(rows, cols, seed)).0
}

/// V − X sym(XᵀV).
pub fn tangent(x: &Matrix, v: &Matrix) -> Matrix {
    plus(v, -1.0, &product(x, &symmetric(&inner(x, v))))
}

/// A matrix with these singular values, and its right singular vectors.
pub fn with_spectrum(rows: usize, cols: usize, values: &[f64]) -> (Matrix, Matrix) {
    let (left, right) = (orthonormal(rows, values.len(), 1), orthonormal(cols, values.len(), 2));
    (product(&map(&left, |_, j, entry| entry * values[j]), &transposed(&right)), right)
}

pub fn centred(a: &Matrix) -> Matrix {
    let means: Vec<f64> =
        (0..a.cols()).map(|j| a.col(j).iter().sum::<f64>() / a.rows() as f64).collect();
    map(a, |_, j, entry| entry - means[j])
}

/// AᵀA of the centred data: a covariance matrix, but for its divisor.
pub fn scatter(a: &Matrix) -> Matrix {
    let centred = centred(a);
    inner(&centred, &centred)
}

pub fn unit_columns(a: &Matrix) -> Matrix {
    let norms: Vec<f64> = (0..a.cols()).map(|j| dot(a.col(j), a.col(j)).sqrt()).collect();
    map(a, |_, j, entry| entry / norms[j])
}

pub fn standardised(a: &Matrix) -> Matrix {
    unit_columns(&centred(a))
}

/// Equality to within `tolerance`, relative to the largest expected entry if that is over 1.
#[track_caller]
pub fn assert_close(found: &Matrix, expected: &Matrix, tolerance: f64, case: impl Debug) {
    let gap = largest(&plus(found, -1.0, expected)) / largest(expected).max(1.0);
    assert!(gap <= tolerance, "{case:?}: entries differ by {gap:e}");
}

/// Equality to within a relative `tolerance`.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, case: impl Debug) {
    let is_near = (found - expected).abs() <= tolerance * expected.abs();
    assert!(is_near, "{case:?}: found {found:e}, expected {expected:e}");
}

#[track_caller]
pub fn assert_orthonormal(x: &Matrix, tolerance: f64) {
    assert_close(&inner(x, x), &identity(x.cols(), x.cols()), tolerance, "XᵀX");
}
