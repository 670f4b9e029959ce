//! The general matrix product.

use cblas_sys::{CBLAS_TRANSPOSE, CblasColMajor, CblasNoTrans, CblasTrans, cblas_dgemm};

use crate::matrix::{MatMut, MatRef};

/// C = AB, or C += AB when `accumulate`.
///
/// Returns false, having done nothing, if an operand has strides that BLAS cannot express.
pub(crate) fn dgemm(c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>, accumulate: bool) -> bool {
    assert!(c.shape() == (a.rows(), b.cols()) && a.cols() == b.rows());
    let expressible = [c.view(), a, b].iter().all(|&matrix| orientation(matrix).is_some());
    if expressible && leading_dimension(c.view()).is_some() {
        in_pieces(c, a, b, accumulate, i32::MAX as usize);
    } else if expressible {
        in_pieces(c.transpose(), b.transpose(), a.transpose(), accumulate, i32::MAX as usize);
    }
    expressible
}

/// Halves the product until no operand spans more entries than a BLAS integer can index.
fn in_pieces(mut c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>, accumulate: bool, limit: usize) {
    let (rows, depth, cols) = (a.rows(), a.cols(), b.cols());
    let row_span = span(a).max(span(c.view()));
    let depth_span = span(a.transpose()).max(span(b));
    let col_span = span(b.transpose()).max(span(c.view().transpose()));
    if row_span > limit / 2 {
        for half in [0..rows / 2, rows / 2..rows] {
            in_pieces(
                c.view_mut().row_range(half.clone()),
                a.row_range(half),
                b,
                accumulate,
                limit,
            );
        }
    } else if col_span > limit / 2 {
        for half in [0..cols / 2, cols / 2..cols] {
            in_pieces(
                c.view_mut().col_range(half.clone()),
                a,
                b.col_range(half),
                accumulate,
                limit,
            );
        }
    } else if depth_span > limit / 2 {
        for (half, add) in [(0..depth / 2, accumulate), (depth / 2..depth, true)] {
            in_pieces(c.view_mut(), a.col_range(half.clone()), b.row_range(half), add, limit);
        }
    } else {
        call(c, a, b, accumulate);
    }
}

/// The distance from the first row to the last.
fn span(matrix: MatRef<'_>) -> usize {
    matrix.rows().saturating_sub(1).saturating_mul(matrix.raw_parts().1)
}

fn call(mut c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>, accumulate: bool) {
    let (Some((a_form, lda)), Some((b_form, ldb)), Some(ldc)) =
        (orientation(a), orientation(b), leading_dimension(c.view()))
    else {
        unreachable!("pieces keep the strides of the whole");
    };
    // No view has a side past `i32::MAX`.
    let [rows, cols, depth] = [c.rows(), c.cols(), a.cols()].map(|side| side as i32);
    let (a, b, c) = (a.raw_parts().0, b.raw_parts().0, c.raw_parts().0);
    let beta = if accumulate { 1.0 } else { 0.0 };
    // SAFETY: the shapes agree, and each form and leading dimension describes its view exactly.
    unsafe {
        cblas_dgemm(
            CblasColMajor,
            a_form,
            b_form,
            rows,
            cols,
            depth,
            1.0,
            a,
            lda,
            b,
            ldb,
            beta,
            c,
            ldc,
        );
    }
}

fn orientation(matrix: MatRef<'_>) -> Option<(CBLAS_TRANSPOSE, i32)> {
    let plain = leading_dimension(matrix).map(|stride| (CblasNoTrans, stride));
    plain.or_else(|| leading_dimension(matrix.transpose()).map(|stride| (CblasTrans, stride)))
}

/// The leading dimension, if the view is column-major as BLAS understands it.
fn leading_dimension(matrix: MatRef<'_>) -> Option<i32> {
    let least = matrix.rows().max(1);
    let stride =
        if matrix.cols() <= 1 || matrix.rows() == 0 { least } else { matrix.raw_parts().2 };
    i32::try_from(stride).ok().filter(|_| matrix.has_contiguous_columns() && stride >= least)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::Matrix;

    #[test]
    fn splitting_leaves_the_product_unchanged() {
        let a = Matrix::from_fn(13, 11, |i, j| (3 * i + j * j) as f64).unwrap();
        let b = Matrix::from_fn(7, 11, |i, j| i as f64 - j as f64).unwrap();
        let expected = Matrix::from_fn(13, 7, |i, j| (0..11).map(|k| a[(i, k)] * b[(j, k)]).sum());
        for limit in [2, 9, 40, 1000] {
            let mut c = Matrix::from_fn(13, 7, |_, _| f64::NAN).unwrap();
            in_pieces(c.view_mut(), a.view(), b.view().transpose(), false, limit);
            assert_eq!(Ok(c), expected, "limit {limit}");
        }
    }
}
