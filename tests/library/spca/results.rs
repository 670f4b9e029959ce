//! Everything that a fit reports, recomputed from the data and the loadings.

use amanpg::{Fit, Matrix, Scale, Settings, Status};
use proptest::prelude::*;

use crate::support::*;

fn columns(a: &Matrix, chosen: &[usize]) -> Matrix {
    matrix(a.rows(), chosen.len(), |i, j| a[(i, chosen[j])])
}

/// `a` is the data as the fit standardised it.
fn assert_figures(fit: &Fit, a: &Matrix, lambdas: &[f64]) {
    assert_valid(fit);
    let (x, (n, p)) = (&fit.loadings, fit.loadings.shape());
    let scores = product(a, x);
    assert_close(fit.scores.as_ref().unwrap(), &scores, 1e-11, "scores");

    let l1 = |j: usize| x.col(j).iter().map(|entry| entry.abs()).sum::<f64>();
    let penalty: f64 = (0..p).map(|j| lambdas[j] * l1(j)).sum();
    assert_near(fit.objective - penalty, -squared_norm(&scores), 1e-11, "F");
    assert_eq!(fit.lambda.as_deref(), Some(lambdas));

    let adjusted = qr(&scores).1;
    (0..p).for_each(|j| assert_near(fit.adjusted_variance[j], adjusted[j], 1e-8, j));
    let (explained, of_pca) = (adjusted.iter().sum::<f64>(), fit.pca_variance.iter().sum::<f64>());
    assert_near(fit.variance_vs_total, explained / squared_norm(a), 1e-9, "of the total");
    assert_near(fit.variance_vs_pca, explained / of_pca, 1e-9, "of PCA");
    assert!(fit.variance_vs_pca <= 1.0 + 1e-12);

    let small = entries(x).filter(|entry| entry.abs() < 1e-5).count();
    assert_eq!(fit.sparsity, small as f64 / (n * p) as f64);
    for j in 0..p {
        assert_eq!(fit.nonzeros[j], count_nonzeros(x.col(j)));
        let peak = x.col(j).iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()));
        assert!(peak > Some(0.0), "the sign of component {j}");
    }
}

/// No later component would have added more variance in any component's place.
fn assert_greedy_order(fit: &Fit) {
    let (scores, p) = (fit.scores.as_ref().unwrap(), fit.loadings.cols());
    for (place, later) in (0..p).flat_map(|place| (place + 1..p).map(move |later| (place, later))) {
        let order: Vec<usize> = (0..place).chain([later]).collect();
        let instead = qr(&columns(scores, &order)).1[place];
        assert!(instead <= fit.adjusted_variance[place] * (1.0 + 1e-9), "{later} beats {place}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_figures_order_and_signs_follow_from_the_loadings(
        m in 10..90_usize, n in 10..120_usize, p in 1..7_usize, lambda in 0.0..1.5,
        center: bool, scale: bool, seed in 0..1000_u64,
    ) {
        let raw = structured(m, n, seed);
        let a = if center { centred(&raw) } else { raw.clone() };
        let a = if scale { unit_columns(&a) } else { a };
        let lambda = lambda * squared_norm(&a) / n as f64;
        let fit = model(p, lambda)
            .settings(Settings::new().method(METHODS[seed as usize % 3]))
            .center(center)
            .scale(if scale { Scale::UnitNorm } else { Scale::None })
            .fit(&raw)
            .unwrap();

        assert_figures(&fit, &a, &vec![lambda; p]);
        assert_greedy_order(&fit);
        let restandardised = map(&raw, |_, j, entry| (entry - fit.means[j]) / fit.scales[j]);
        assert_close(&restandardised, &a, 1e-13, "means and scales");
    }
}

#[test]
fn a_lambda_per_component_keeps_the_order_given() {
    let (a, lambdas) = (structured(30, 100, 1), [4.0, 0.0, 1.0]);
    let fit = model(3, 0.0).lambdas(&lambdas).fit(&a).unwrap();
    assert_figures(&fit, &standardised(&a), &lambdas);
    assert!(fit.nonzeros[0] < 50 && fit.nonzeros[1] > 90, "{:?}", fit.nonzeros);
}

#[test]
fn the_zeros_are_exact_and_the_loadings_stationary() {
    let (a, lambda) = (structured(50, 100, 1), 1.5);
    let a_std = standardised(&a);
    for method in METHODS {
        let fit = precise(3, lambda, method).fit(&a).unwrap();
        assert!(fit.status == Status::Converged && fit.stationarity < 1e-15 && fit.sparsity > 0.4);
        assert!(entries(&fit.loadings).all(|entry| entry.to_bits() == 0 || entry.abs() > 1e-7));

        // The proximal step from a stationary point is zero.
        let mut instance = Instance::new(100, 3, 0.0, false, 1);
        instance.gradient = scaled(&inner(&a_std, &product(&a_std, &fit.loadings)), -2.0);
        (instance.x, instance.step) = (fit.loadings, 0.5 / fit.pca_variance[0]);
        instance.lambda = matrix(100, 3, |_, _| lambda);
        let (mut workspace, mut eta) = (workspaces(1, 100, 3).last().unwrap(), poisoned(100, 3));
        let mut multiplier = zeros(3, 3);
        workspace
            .proximal_direction(&instance.problem(), multiplier.view_mut(), eta.view_mut())
            .unwrap();
        assert_close(&eta, &zeros(100, 3), 1e-6, method);
    }
}

#[test]
fn more_than_16_components_converge() {
    let a = structured(40, 150, 1);
    let fit = model(18, 0.1).fit(&a).unwrap();
    assert_eq!(fit.status, Status::Converged);
    assert_figures(&fit, &standardised(&a), &[0.1; 18]);
    assert_greedy_order(&fit);
}
