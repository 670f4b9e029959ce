//! `Converged` means the same however short the step, and whatever made it short.

use amanpg::{Backend, Matrix, Method, Penalty, Settings, Solver, Status};

use super::formula::*;
use crate::support::*;

const LAMBDA: f64 = 0.3;

fn least_value(method: Method) -> f64 {
    let report = Formula::new(variance()).solver(method).solve(LAMBDA).unwrap();
    assert_eq!(report.status, Status::Converged, "{method}");
    report.objective
}

#[test]
fn a_loose_lipschitz_bound_changes_nothing() {
    for method in PROXIMAL {
        for bound in [1e3, 1e7, 1e300] {
            let mut f = Formula::new(variance());
            f.lipschitz = Some(bound);
            let report = f.solver(method).solve(LAMBDA).unwrap();
            assert_eq!((report.status, report.objective), (Status::Converged, least_value(method)));
        }
    }
}

#[test]
fn a_term_that_is_constant_on_the_manifold_changes_nothing() {
    for method in [Method::Amanpg, Method::Manpg] {
        let (f, shift) = (variance(), 1e5);
        let shifted = move |x: &Matrix| {
            let (value, gradient) = f(x);
            (value + shift * squared_norm(x), plus(&gradient, 2.0 * shift, x))
        };
        let report = Formula::new(shifted).solver(method).solve(LAMBDA).unwrap();
        assert_eq!(report.status, Status::Converged, "{method}");
        assert_near(report.objective - shift * P as f64, least_value(method), 1e-6, method);
    }
}

#[test]
fn one_stiff_entry_is_not_taken_for_convergence() {
    for method in [Method::Amanpg, Method::Manpg] {
        let f = variance();
        let stiff = move |x: &Matrix| {
            let (value, mut gradient) = f(x);
            gradient[(N - 1, 0)] += 2e8 * x[(N - 1, 0)];
            (value + 1e8 * x[(N - 1, 0)].powi(2), gradient)
        };
        let mut solver = Formula::new(stiff).solver(method);
        let report = solver.solve_observed(LAMBDA, &mut |now| stop_if(now.iteration == 200));
        assert_eq!(report.unwrap().status, Status::Interrupted, "{method}");
    }
}

#[test]
fn a_gradient_that_vanishes_at_the_solution_converges() {
    let target = orthonormal(N, P, 1);
    // ‖X − B‖², written so that its value is lost in rounding near B.
    let distance = |x: &Matrix| {
        let overlap: f64 = (0..P).map(|j| dot(x.col(j), target.col(j))).sum();
        (squared_norm(x) - 2.0 * overlap + P as f64, scaled(&plus(x, -1.0, &target), 2.0))
    };
    for method in PROXIMAL {
        let mut solver = Formula::new(distance).solver(method);
        assert_eq!(solver.solve(0.0).unwrap().status, Status::Converged, "{method}");
        assert_close(&owned(solver.solution()), &target, 1e-7, method);
        solver.set_start(target.view()).unwrap();
        let again = solver.solve(0.0).unwrap();
        assert_eq!((again.status, again.iterations), (Status::Converged, 0), "{method}");
    }
}

#[test]
fn the_step_grows_again_after_a_steep_start() {
    let least = |method| Formula::new(variance()).solver(method).solve(0.0).unwrap().objective;
    for method in [Method::Amanpg, Method::Manpg] {
        let (f, floor) = (variance(), least(method));
        let steep = move |x: &Matrix| {
            let (value, gradient) = f(x);
            ((value - floor).exp(), scaled(&gradient, (value - floor).exp()))
        };
        let report = Formula::new(steep).solver(method).solve(0.0).unwrap();
        assert_eq!(report.status, Status::Converged, "{method}");
        assert_near(report.objective, 1.0, 1e-6, method);
    }
}

#[test]
fn a_huge_weight_on_one_component_does_not_stop_the_others() {
    for method in PROXIMAL {
        let solve = |heavy: f64| {
            let mut solver = Formula::new(variance()).solver(method);
            let report = solver.solve(Penalty::PerComponent(&[heavy, LAMBDA, LAMBDA])).unwrap();
            assert_eq!(report.status, Status::Converged, "{method} at {heavy}");
            report.objective - heavy
        };
        assert_near(solve(1e8), solve(50.0), 1e-5, method);
    }
}

#[test]
fn a_short_step_of_the_callers_does_not_weaken_the_rule() {
    for method in [Method::Amanpg, Method::ManpgD] {
        for step in [1e-12, 1e-300] {
            let settings = Settings::new().method(method).step(step).max_iterations(20);
            let fit = model(P, LAMBDA).settings(settings.clone()).fit(&data()).unwrap();
            assert_eq!(fit.status, Status::MaxIterations, "{method} at {step:e}");

            let (f, execution) = (Formula::new(variance()), serial(Backend::Tuned));
            let report = Solver::new(f, P, &settings, &execution).unwrap().solve(LAMBDA);
            assert_ne!(report.unwrap().status, Status::Converged, "{method} at {step:e}");
        }
    }
}
