//! GPower against its definition, written out with Z.

use amanpg::{Backend, Data, Error, Matrix, Method, Scale, Settings, SparsePca, Status, generate};

use crate::support::*;

const BOTH: [Method; 2] = [Method::GpowerL1, Method::GpowerL0];

fn unscaled(method: Method, share: f64) -> SparsePca {
    let settings = Settings::new().method(method).tolerance(1e-20);
    model(3, share).settings(settings).center(false).scale(Scale::None)
}

/// By the Newton–Schulz iteration, which shares nothing with the library's way.
fn polar(y: &Matrix) -> Matrix {
    (0..20).fold(scaled(y, squared_norm(y).sqrt().recip()), |z, _| {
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
    let full = generate::synthetic(25, 80, 1).unwrap();
    let a = map(&full, |_, _, entry| entry * f64::from(entry.abs() > 0.3));
    let (sparse, covariance) = (Compressed::new(&a), inner(&a, &a));
    let pca = unscaled(Method::Amanpg, 0.0).settings(Settings::new()).fit(&a).unwrap().loadings;

    for (method, share) in [(Method::GpowerL1, 0.2), (Method::GpowerL0, 0.05)] {
        let expected = by_definition(&a, pca.clone(), method, share);
        for data in [Data::from(&a), sparse.views()[0].into(), Data::covariance(&covariance)] {
            for backend in [Backend::Tuned, Backend::Blas] {
                let model = unscaled(method, share).lambdas(&[share; 3]);
                let fit = model.execution(serial(backend)).fit(data).unwrap();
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
    let a = random(20, 60, 2);
    for method in BOTH {
        let fit = unscaled(method, 0.0).fit(&a).unwrap();
        assert_eq!(fit.status, Status::Converged);
        assert!((fit.variance_vs_pca - 1.0).abs() < 1e-10 && fit.orthogonality_error < 1e-10);
    }
}

#[test]
fn no_share_leaves_a_component_empty() {
    let wide = random(15, 200, 3);
    let uneven = map(&wide, |_, j, entry| if j == 0 { 100.0 * entry } else { entry });
    let repeated = map(&wide, |i, j, _| wide[(i, j % 4)]);
    for (a, method) in [&wide, &uneven, &repeated].into_iter().flat_map(|a| BOTH.map(|m| (a, m))) {
        for share in [0.3, 0.6, 0.9, 0.999_999] {
            let fit =
                unscaled(method, share).settings(Settings::new().method(method)).fit(a).unwrap();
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
    let tiny = scaled(&a, 1e-9);
    for method in BOTH {
        let [plain, scaled] = [&a, &tiny].map(|a| unscaled(method, 0.1).fit(a).unwrap());
        assert_eq!(plain.nonzeros, scaled.nonzeros);
        assert!((plain.variance_vs_pca - scaled.variance_vs_pca).abs() < 1e-9);
    }
}

#[test]
fn a_share_of_one_is_refused() {
    let a = random(10, 30, 5);
    for method in BOTH {
        let error = unscaled(method, 1.0).fit(&a).unwrap_err();
        assert!(matches!(error, Error::InvalidValue { name: "lambda", value: 1.0, .. }));
    }
}

#[test]
fn an_early_stop_says_so() {
    let a = random(20, 300, 6);
    for method in BOTH {
        let settings = Settings::new().method(method).max_iterations(2);
        let fit = unscaled(method, 0.05).settings(settings).fit(&a).unwrap();
        assert_eq!((fit.status, fit.iterations), (Status::MaxIterations, 2));
        assert!(fit.stationarity > 1e-10 && fit.sparsity > 0.0);
    }
}
