//! The semismooth Newton solve of the proximal problem.

use amanpg::{Matrix, NewtonReport, Workspace};
use proptest::prelude::*;

use crate::support::*;

/// Solves from `multiplier`, and checks the conditions that make η the minimiser of the convex
/// problem: it is tangent, and 0 ∈ G − 2XΛ + Wη/μ + λ ∂‖X + η‖₁.
fn solve(
    on: &mut Workspace,
    instance: &Instance,
    multiplier: &mut Matrix,
) -> (Matrix, NewtonReport) {
    let Instance { x, step, weight, lambda, .. } = instance;
    let (n, p) = x.shape();
    let mut eta = poisoned(n, p);
    let report =
        on.proximal_direction(&instance.problem(), multiplier.view_mut(), eta.view_mut()).unwrap();
    let case = (on.backend(), n, p, lambda[(0, 0)], report);

    assert_close(&symmetric(&inner(x, &eta)), &zeros(p, p), 1e-10, case);
    assert!(report.residual <= 1e-10, "{case:?}");
    let violation = map(&instance.slope(multiplier), |i, j, slope| {
        let pull = slope + weight[(i, j)] * eta[(i, j)] / step;
        match x[(i, j)] + eta[(i, j)] {
            0.0 => (pull.abs() - lambda[(i, j)]).max(0.0),
            point => pull + lambda[(i, j)] * point.signum(),
        }
    });
    assert_close(&violation, &zeros(n, p), 1e-11 * largest(lambda).max(1.0), case);

    let weighted: f64 = entries(&eta).zip(entries(weight)).map(|(eta, w)| w * eta * eta).sum();
    assert_near(report.stationarity, weighted / (step * (n * p) as f64), 1e-10, case);
    (plus(x, 1.0, &eta), report)
}

/// The share of X + η that is exactly zero, on the back end where that is least.
fn solve_everywhere(instance: &Instance) -> f64 {
    let (n, p) = instance.x.shape();
    let share = |mut workspace: Workspace| {
        let (point, _) = solve(&mut workspace, instance, &mut zeros(p, p));
        entries(&point).filter(|&entry| entry == 0.0).count() as f64 / (n * p) as f64
    };
    workspaces(1, n, p).map(share).fold(1.0, f64::min)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_factored_solve_is_optimal(
        p in 1..=16_usize, extra in prop_oneof![0..4_usize, 0..400_usize], threshold in 0.0..2.0,
        varies: bool, seed in 0..1000_u64,
    ) {
        solve_everywhere(&Instance::new(p + extra, p, threshold, varies, seed));
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_iterative_solve_past_16_components_is_optimal(
        p in 17..36_usize, extra in prop_oneof![0..4_usize, 0..400_usize], threshold in 0.0..2.0,
        varies: bool, seed in 0..1000_u64,
    ) {
        solve_everywhere(&Instance::new(p + extra, p, threshold, varies, seed));
    }
}

#[test]
fn the_solve_is_optimal_near_total_sparsity() {
    for (n, p) in [(400, 1), (400, 4), (400, 12), (300, 18)] {
        for (threshold, varies) in [(30.0, true), (100.0, false), (1000.0, false)] {
            let zeros = solve_everywhere(&Instance::new(n, p, threshold, varies, 3));
            assert!(zeros > 0.85, "{n} × {p}, threshold {threshold}: only {zeros} is zero");
        }
    }
}

#[test]
fn without_a_penalty_the_solution_is_the_gradient_step() {
    let instance = Instance::new(90, 5, 0.0, false, 1);
    let expected = plus(&instance.x, -instance.step, &instance.gradient);
    for mut workspace in workspaces(1, 90, 5) {
        let (point, _) = solve(&mut workspace, &instance, &mut symmetric(&random(5, 5, 2)));
        assert_close(&point, &expected, 1e-10, workspace.backend());
    }
}

#[test]
fn a_start_at_the_root_takes_no_step() {
    let instance = Instance::new(200, 4, 0.5, true, 1);
    for mut workspace in workspaces(1, 200, 4) {
        let mut multiplier = zeros(4, 4);
        assert!(solve(&mut workspace, &instance, &mut multiplier).1.steps > 0);
        assert_eq!(solve(&mut workspace, &instance, &mut multiplier).1.steps, 0);
    }
}
