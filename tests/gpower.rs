//! GPower against its definition, written out with Z.

use amanpg::{
    Backend, Data, Error, Execution, Matrix, Method, Scale, Settings, SparsePca, SparseRef, Status,
    generate,
};

const BOTH: [Method; 2] = [Method::GpowerL1, Method::GpowerL0];

fn model(method: Method, share: f64) -> SparsePca {
    let settings = Settings::new().method(method).tolerance(1e-20);
    SparsePca::new().components(3).lambda(share).settings(settings).center(false).scale(Scale::None)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn map(a: &Matrix, entry: impl Fn(usize, usize, f64) -> f64) -> Matrix {
    Matrix::from_fn(a.rows(), a.cols(), |i, j| entry(i, j, a[(i, j)])).unwrap()
}

/// AᵀB.
fn inner(a: &Matrix, b: &Matrix) -> Matrix {
    Matrix::from_fn(a.cols(), b.cols(), |i, j| dot(a.col(i), b.col(j))).unwrap()
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    inner(&Matrix::from_view(a.view().transpose()).unwrap(), b)
}

fn unit_columns(s: &Matrix) -> Matrix {
    let gram = inner(s, s);
    map(s, |_, j, entry| entry / gram[(j, j)].sqrt())
}

/// By the Newton–Schulz iteration, which shares nothing with the library's way.
fn polar(y: &Matrix) -> Matrix {
    let norm = (0..y.cols()).map(|j| dot(y.col(j), y.col(j))).sum::<f64>().sqrt();
    (0..20).fold(map(y, |_, _, entry| entry / norm), |z, _| {
        product(&z, &map(&inner(&z, &z), |i, j, gram| 1.5 * f64::from(i == j) - 0.5 * gram))
    })
}

fn by_definition(a: &Matrix, start: Matrix, method: Method, share: f64) -> Matrix {
    let bound = (0..a.cols()).map(|j| dot(a.col(j), a.col(j))).fold(0.0, f64::max);
    let correlations = |s: &Matrix| inner(a, &polar(&product(a, s)));
    let threshold = |t: f64| match method {
        Method::GpowerL1 => t.signum() * (t.abs() - share * bound.sqrt()).max(0.0),
        _ => t * f64::from(t * t > share * bound),
    };
    let s = (0..1000).fold(start, |s, _| map(&correlations(&s), |_, _, t| threshold(t)));
    let refills = if method == Method::GpowerL1 { 1000 } else { 0 };
    (0..refills).fold(unit_columns(&s), |x, _| {
        unit_columns(&map(&correlations(&x), |i, j, t| t * f64::from(s[(i, j)] != 0.0)))
    })
}

#[test]
fn every_back_end_and_form_of_data_matches_the_definition() {
    let (m, n) = (25, 80);
    let a = map(&generate::synthetic(m, n, 1).unwrap(), |_, _, a| a * f64::from(a.abs() > 0.3));
    let stored = || (0..m * n).filter(|k| a[(k % m, k / m)] != 0.0);
    let offsets: Vec<_> = (0..=n).map(|j| stored().filter(|k| k / m < j).count()).collect();
    let (indices, values): (Vec<_>, Vec<_>) =
        stored().map(|k| ((k % m) as u32, a[(k % m, k / m)])).unzip();
    let sparse = SparseRef::csc(m, n, &offsets, &indices, &values).unwrap();
    let covariance = inner(&a, &a);
    let pca = model(Method::Amanpg, 0.0).settings(Settings::new()).fit(&a).unwrap().loadings;

    for (method, share) in [(Method::GpowerL1, 0.2), (Method::GpowerL0, 0.05)] {
        let expected = by_definition(&a, pca.clone(), method, share);
        for data in [Data::from(&a), sparse.into(), Data::covariance(&covariance)] {
            for backend in [Backend::Tuned, Backend::Blas] {
                let model = model(method, share).lambdas(&[share; 3]);
                let fit = model.execution(Execution::new().backend(backend)).fit(data).unwrap();
                assert_eq!(fit.status, Status::Converged);
                assert!(fit.sparsity > 0.3);
                for j in 0..3 {
                    let (found, expected) = (fit.loadings.col(j), expected.col(j));
                    assert!((dot(found, expected).abs() - 1.0).abs() < 1e-10, "{method}");
                    assert!(found.iter().zip(expected).all(|(x, y)| (*x == 0.0) == (*y == 0.0)));
                }
            }
        }
    }
}

#[test]
fn a_share_of_zero_gives_pca() {
    let a = generate::random(20, 60, 2).unwrap();
    for method in BOTH {
        let fit = model(method, 0.0).fit(&a).unwrap();
        assert_eq!(fit.status, Status::Converged);
        assert!((fit.variance_vs_pca - 1.0).abs() < 1e-10 && fit.orthogonality_error < 1e-10);
    }
}

#[test]
fn no_share_leaves_a_component_empty() {
    let wide = generate::random(15, 200, 3).unwrap();
    let uneven = map(&wide, |_, j, entry| if j == 0 { 100.0 * entry } else { entry });
    let repeated = map(&wide, |i, j, _| wide[(i, j % 4)]);
    for (a, method) in [&wide, &uneven, &repeated].into_iter().flat_map(|a| BOTH.map(|m| (a, m))) {
        for share in [0.3, 0.6, 0.9, 0.999_999] {
            let fit = model(method, share).settings(Settings::new().method(method)).fit(a).unwrap();
            assert_eq!(fit.status, Status::Converged, "{method} at {share}");
            for j in 0..3 {
                let column = fit.loadings.col(j);
                assert!((dot(column, column) - 1.0).abs() < 1e-12, "{method} at {share}");
                assert!(fit.adjusted_variance[j] > 0.0, "{method} at {share}");
            }
        }
    }
}

#[test]
fn the_share_has_no_unit() {
    let a = generate::synthetic(25, 80, 4).unwrap();
    let tiny = map(&a, |_, _, entry| 1e-9 * entry);
    for method in BOTH {
        let [plain, scaled] = [&a, &tiny].map(|a| model(method, 0.1).fit(a).unwrap());
        assert_eq!(plain.nonzeros, scaled.nonzeros);
        assert!((plain.variance_vs_pca - scaled.variance_vs_pca).abs() < 1e-9);
    }
}

#[test]
fn a_share_of_one_is_refused() {
    let a = generate::random(10, 30, 5).unwrap();
    for method in BOTH {
        let error = model(method, 1.0).fit(&a).unwrap_err();
        assert!(matches!(error, Error::InvalidValue { name: "lambda", value: 1.0, .. }));
    }
}

#[test]
fn an_early_stop_says_so() {
    let a = generate::random(20, 300, 6).unwrap();
    for method in BOTH {
        let settings = Settings::new().method(method).max_iterations(2);
        let fit = model(method, 0.05).settings(settings).fit(&a).unwrap();
        assert_eq!((fit.status, fit.iterations), (Status::MaxIterations, 2));
        assert!(fit.stationarity > 1e-10 && fit.sparsity > 0.0);
    }
}
