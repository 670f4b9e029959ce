//! The warm-started sweep over λ.

use amanpg::{Error, Grid, Method, Scale, Settings, Status};

use crate::support::*;

#[test]
fn a_given_grid_is_sorted_and_agrees_with_single_fits() {
    let a = structured(30, 200, 1);
    let points = model(3, 9.0).path(&a, Grid::Lambdas(&[2.0, 0.0, 1.0, 1.0])).unwrap();
    assert_eq!(Vec::from_iter(points.iter().map(|point| point.lambda)), [0.0, 1.0, 1.0, 2.0]);
    for point in &points {
        let fit = model(3, point.lambda).fit(&a).unwrap();
        assert_eq!(point.status, Status::Converged);
        assert_near(point.objective, fit.objective, 1e-7, point);
        assert_near(point.variance_vs_pca, fit.variance_vs_pca, 1e-3, point);
        assert!((point.sparsity - fit.sparsity).abs() < 0.005 && point.orthogonality_error < 1e-10);
    }
    assert!(2 * points[2].gradients < points[1].gradients, "a repeated λ starts at its solution");
}

#[test]
fn the_automatic_grid_runs_from_pca_to_near_collapse() {
    for a in [structured(30, 200, 1), scaled(&random(20, 500, 1), 1e5), structured(200, 30, 1)] {
        for (method, scale) in [
            (Method::Auto, Scale::UnitNorm),
            (Method::Auto, Scale::None),
            (Method::GpowerL1, Scale::UnitNorm),
            (Method::GpowerL0, Scale::UnitNorm),
        ] {
            let model = model(3, 0.0).scale(scale).settings(Settings::new().method(method));
            let points = model.path(&a, Grid::Steps(10)).unwrap();
            let shares = Vec::from_iter(points.iter().map(|point| point.sparsity));
            let case = format!("{method}, {scale:?}: {shares:?}");
            assert_eq!((points.len(), points[0].lambda), (10, 0.0));
            assert_near(points[0].variance_vs_pca, 1.0, 1e-6, &case);
            assert!(shares[9] > 0.9 && shares[3] < shares[9], "{case}");
        }
    }
}

#[test]
fn one_step_is_pca_and_the_target_plays_no_part() {
    let a = structured(60, 20, 1);
    assert_eq!(model(2, 1.0).path(&a, Grid::Steps(1)).unwrap()[0].lambda, 0.0);
    let other = model(2, 1.0).nonzeros(&[3]);
    assert_eq!(other.path(&a, Grid::Steps(4)), model(2, 1.0).path(&a, Grid::Steps(4)));
}

#[test]
fn a_stop_ends_the_path_at_that_point() {
    let (a, grid) = (structured(30, 200, 1), Grid::Lambdas(&[0.0, 1.0, 2.0]));
    let points =
        model(3, 0.0).path_observed(&a, grid, &mut |progress| stop_if(progress.iteration >= 2));
    let statuses = Vec::from_iter(points.unwrap().iter().map(|point| point.status));
    assert_eq!(statuses, [Status::Converged, Status::Interrupted]);
}

#[test]
fn a_bad_grid_is_refused() {
    let lists: [&[f64]; 4] = [&[], &[1.0, -1.0], &[f64::NAN], &[f64::INFINITY]];
    for grid in lists.map(Grid::Lambdas).into_iter().chain([0, usize::MAX].map(Grid::Steps)) {
        let result = model(2, 0.0).path(&random(10, 20, 1), grid);
        assert!(matches!(result, Err(Error::InvalidValue { .. })), "{grid:?}");
    }
    // This data has too low a rank, which a solve would be the first to report.
    let result =
        model_with(2, 0.0, Method::GpowerL1).path(&zeros(4, 4), Grid::Lambdas(&[0.1, 1.0]));
    assert!(matches!(result, Err(Error::InvalidValue { name: "lambda", .. })), "{result:?}");
}
