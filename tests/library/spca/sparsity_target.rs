//! The search for the λ that gives a share of zeros.

use std::ops::ControlFlow;

use amanpg::{Data, Fit, Method, Scale, Settings, SparsePca, Status, Warning};
use proptest::prelude::*;

use crate::support::*;

fn target(components: usize, share: f64) -> SparsePca {
    model(components, 0.0).sparsity(share)
}

/// Whether the loadings have the share, which must be exactly when there is no warning.
#[track_caller]
fn reaches(fit: &Fit, requested: f64) -> bool {
    let (n, p) = fit.loadings.shape();
    let reached = entries(&fit.loadings).filter(|x| x.abs() < 1e-5).count() as f64 / (n * p) as f64;
    let is_near = (reached - requested).abs() <= 0.01 + 1e-15;
    let is_warned = fit.warnings.contains(&Warning::SparsityNotReached { requested, reached });
    assert_ne!(is_near, is_warned, "{reached} for {requested}: {:?}", fit.warnings);
    is_near
}

#[test]
fn every_method_reaches_the_share() {
    let a = structured(30, 200, 1);
    for &method in Method::ALL {
        for share in [0.3, 0.6] {
            let fit = target(3, share).settings(Settings::new().method(method)).fit(&a).unwrap();
            assert!(reaches(&fit, share), "{method}: {} for {share}", fit.sparsity);
            assert_eq!(fit.status, Status::Converged, "{method}, {share}");
        }
    }
}

#[test]
fn the_result_solves_the_problem_at_the_lambda_reported() {
    let a = structured(30, 200, 1);
    let fit = target(3, 0.5).fit(&a).unwrap();
    let direct = model(3, fit.lambda.as_ref().unwrap()[0]).fit(&a).unwrap();
    assert_valid(&fit);
    assert!(fit.stationarity < 1e-10);
    assert_near(fit.objective, direct.objective, 1e-7, "F");
}

#[test]
fn lambda_follows_the_units_of_the_data() {
    let a = structured(30, 200, 2);
    let lambda = |factor: f64| {
        let fit = target(3, 0.5).scale(Scale::None).fit(&scaled(&a, factor)).unwrap();
        assert!(reaches(&fit, 0.5));
        fit.lambda.unwrap()[0] / (factor * factor)
    };
    for factor in [1e-60, 1e3, 1e60] {
        assert_near(lambda(factor), lambda(1.0), 1e-3, factor);
    }
}

#[test]
fn sparse_and_covariance_data_reach_the_share() {
    let a = structured(30, 120, 3);
    let (compressed, gram) = (Compressed::new(&a), scatter(&a));
    for data in [compressed.views()[0].into(), Data::covariance(&gram)] {
        assert!(reaches(&target(3, 0.5).fit(data).unwrap(), 0.5));
    }
}

#[test]
fn constant_variables_count_as_zeros_unless_they_would_fill_the_share() {
    let a = map(&structured(30, 200, 1), |_, j, entry| if j < 80 { 7.0 } else { entry });
    assert!(reaches(&target(3, 0.6).fit(&a).unwrap(), 0.6));
    let fit = target(3, 0.2).fit(&a).unwrap();
    assert!((fit.sparsity - (0.4 + 0.6 * 0.2)).abs() <= 0.006, "{}", fit.sparsity);
    assert_eq!(fit.warnings[0], Warning::SparsityOfVarying { requested: 0.2, varying: 120 });
}

#[test]
fn no_zeros_is_pca() {
    let fit = target(3, 0.0).fit(&structured(30, 200, 1)).unwrap();
    assert_eq!(fit.lambda, Some(vec![0.0; 3]));
    assert_near(fit.variance_vs_pca, 1.0, 1e-9, "variance");
}

#[test]
fn a_share_out_of_reach_gives_the_nearest() {
    let fit = target(2, 0.99).fit(&structured(30, 10, 1)).unwrap();
    assert!(!reaches(&fit, 0.99));
    assert_eq!(fit.nonzeros, [1, 1]);

    // Nearly equal variables stay or go together, so sparsity jumps from 0 to 0.99.
    let (factor, noise) = (random(30, 1, 1), random(30, 100, 2));
    let alike = matrix(30, 100, |i, j| factor[(i, 0)] + 1e-3 * noise[(i, j)]);
    for (share, nonzeros) in [(0.2, 100), (0.8, 1)] {
        let fit = target(1, share).fit(&alike).unwrap();
        assert!(!reaches(&fit, share));
        assert_eq!((fit.status, fit.nonzeros), (Status::Converged, vec![nonzeros]));
    }
}

#[test]
fn the_limit_and_the_observer_count_over_all_solves() {
    let (a, target) = (random(30, 400, 1), |p, share| target(p, share).starts(1));
    let mut seen = Vec::new();
    let whole = target(3, 0.7).fit_observed(&a, &mut |progress| {
        seen.push((progress.iteration, progress.gradients));
        ControlFlow::Continue(())
    });
    let (whole, last) = (whole.unwrap(), seen[seen.len() - 1]);
    assert!(seen.is_sorted() && last <= (whole.iterations, whole.gradients));

    for limit in [0, 1, whole.iterations / 2, whole.iterations - 2] {
        let limited = target(3, 0.7).settings(Settings::new().max_iterations(limit)).fit(&a);
        let stopped =
            target(3, 0.7).fit_observed(&a, &mut |progress| stop_if(progress.iteration >= limit));
        for (fit, status) in [(limited, Status::MaxIterations), (stopped, Status::Interrupted)] {
            let fit = fit.unwrap();
            assert_valid(&fit);
            assert_eq!((fit.status, fit.iterations), (status, limit));
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn small_problems_reach_the_share_or_warn(
        m in 5..20_usize, n in 1..30_usize, p in 1..4_usize, share in 0.0..1.0, seed in 0..99_u64,
    ) {
        let fit = target(p.min(n), share).fit(&random(m, n, seed)).unwrap();
        assert_valid(&fit);
        reaches(&fit, share);
        prop_assert_eq!(fit.status, Status::Converged);
    }
}
