//! Each crate's matrices are read where they lie, stay as they were, and give the same fit.

use amanpg::{Backend, Execution, MatRef, Matrix, Settings, SparsePca, generate};
use amanpg_embedding::{from_faer, from_nalgebra, from_ndarray};
use ndarray::{Array2, ShapeBuilder, s};

/// An odd number of rows, so that faer pads its columns.
fn data() -> Matrix {
    generate::synthetic(51, 200, 1).unwrap()
}

/// `entry` gives the owner's own reference to each entry of `view`.
fn check<'a>(view: MatRef<'_>, entry: impl Fn(usize, usize) -> &'a f64) {
    let (rows, cols) = view.shape();
    let mut places = (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j)));
    assert!(places.all(|(i, j)| std::ptr::eq(&view[(i, j)], entry(i, j))));

    let copy = Matrix::from_fn(rows, cols, |i, j| *entry(i, j)).unwrap();
    let model =
        SparsePca::new().components(2).lambda(0.5).settings(Settings::new().tolerance(1e-14));
    let expected = model.fit(&copy).unwrap().objective;
    for backend in [Backend::Tuned, Backend::Blas] {
        let fit = model.clone().execution(Execution::new().backend(backend)).fit(view).unwrap();
        assert!((fit.objective / expected - 1.0).abs() < 1e-9, "{view:?} on {backend}");
    }
    assert_eq!(Matrix::from_view(view).unwrap(), copy);
}

#[test]
fn ndarray_in_both_orders_and_sliced() {
    let data = data();
    for by_columns in [false, true] {
        let a = Array2::from_shape_fn(data.shape().set_f(by_columns), |place| data[place]);
        for view in [a.view(), a.t(), a.slice(s![1..;2, 5..;3])] {
            check(from_ndarray::lend(view).unwrap(), |i, j| &view[(i, j)]);
        }
        assert!(from_ndarray::lend(a.slice(s![..;-1, ..])).is_err());
    }
}

#[test]
fn nalgebra_owned_and_viewed() {
    let data = data();
    let a = nalgebra::DMatrix::from_fn(data.rows(), data.cols(), |i, j| data[(i, j)]);
    check(from_nalgebra::lend(&a).unwrap(), |i, j| &a[(i, j)]);
    let view = a.view_with_steps((1, 5), (20, 60), (1, 2));
    check(from_nalgebra::lend(&view).unwrap(), |i, j| &view[(i, j)]);
}

#[test]
fn faer_padded_and_viewed() {
    let data = data();
    let a = faer::Mat::from_fn(data.rows(), data.cols(), |i, j| data[(i, j)]);
    assert!(a.col_stride() > a.nrows() as isize);
    for view in [a.as_ref(), a.transpose(), a.submatrix(1, 5, 40, 150)] {
        check(from_faer::lend(view).unwrap(), |i, j| &view[(i, j)]);
    }
    assert!(from_faer::lend(a.as_ref().reverse_rows()).is_err());
}
