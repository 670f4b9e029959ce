//! Warm starts, observers and iteration limits.

use std::ops::ControlFlow;

use amanpg::{Method, Operation, Penalty, Progress, Settings, Status};

use crate::support::*;

fn settings() -> impl Iterator<Item = Settings> {
    PROXIMAL.into_iter().map(|method| Settings::new().method(method))
}

#[test]
fn every_proximal_method_finds_the_same_solution() {
    let a = structured(50, 100, 1);
    let expected = precise(3, 1.5, Method::Amanpg).fit(&a).unwrap();
    for settings in settings() {
        let fit = model(3, 1.5).settings(settings.clone().tolerance(1e-15)).fit(&a).unwrap();
        assert_same_fit(&fit, &expected, settings);
    }
}

#[test]
fn a_start_at_the_solution_needs_no_iteration() {
    let a = structured(50, 100, 1);
    for method in PROXIMAL {
        let settings = Settings::new().method(method);
        let cold = model(3, 1.5).settings(settings.clone().tolerance(1e-14)).fit(&a).unwrap();
        let warm = model(3, 1.5).settings(settings).start(cold.loadings.clone()).fit(&a).unwrap();
        assert!(cold.iterations > 0 && warm.iterations == 0, "{method}: {}", warm.iterations);
        assert_same_fit(&warm, &cold, method);
    }
}

#[test]
fn a_solver_goes_on_from_its_last_solution() {
    let a = structured(50, 100, 1);
    for settings in settings() {
        let new = || model(3, 0.0).settings(settings.clone()).solver(&a).unwrap();
        let (mut warm, cold) = (new(), new().solve(1.501).unwrap());
        warm.solve(1.5).unwrap();
        let report = warm.solve(1.501).unwrap();
        assert!(report.gradients < cold.gradients, "{settings:?}: {report:?} after {cold:?}");
        assert_near(report.objective, cold.objective, 1e-7, &settings);
    }
}

#[test]
fn a_refused_start_or_penalty_leaves_the_solver_as_it_was() {
    let a = structured(50, 100, 1);
    let [mut disturbed, mut untouched] = [(); 2].map(|()| model(3, 0.0).solver(&a).unwrap());
    disturbed.set_start(random(100, 3, 1).view()).unwrap_err();
    disturbed.solve(-1.0).unwrap_err();
    assert_eq!(disturbed.solve(1.5).unwrap(), untouched.solve(1.5).unwrap());
    assert_eq!(owned(disturbed.solution()), owned(untouched.solution()));
}

#[test]
fn a_penalty_per_entry_removes_just_the_entries_that_it_weighs() {
    let a = structured(50, 100, 1);
    let lambda = matrix(100, 3, |i, j| if i % 4 == j { 100.0 } else { 0.0 });
    for method in METHODS {
        let mut solver = model_with(3, 0.0, method).solver(&a).unwrap();
        assert!(solver.solve(Penalty::PerEntry(lambda.view())).unwrap().has_exact_zeros);
        let x = owned(solver.solution());
        assert_orthonormal(&x, 1e-10);
        assert!(entries(&x).zip(entries(&lambda)).all(|(x, lambda)| (x == 0.0) == (lambda > 0.0)));
    }
}

#[test]
fn an_observer_sees_every_iteration_and_changes_nothing() {
    let a = structured(50, 100, 1);
    for settings in settings() {
        let (model, mut seen) = (model(3, 1.5).settings(settings), Vec::<Progress>::new());
        let mut record = |progress: &Progress| {
            seen.push(*progress);
            ControlFlow::Continue(())
        };
        let fit = model.fit_observed(&a, &mut record).unwrap();
        assert_eq!(fit.loadings, model.fit(&a).unwrap().loadings);
        assert!(seen.iter().map(|each| each.iteration).eq(0..seen.len()), "{model:?}");
        // A method may also show the iterate at which it then stops.
        assert!((fit.iterations..=fit.iterations + 1).contains(&seen.len()), "{model:?}");
        assert!(seen.is_sorted_by_key(|each| each.gradients));
        assert!(seen.iter().all(|each| each.stationarity.is_finite()), "{model:?}");
        assert!(seen[0].objective > fit.objective);
        assert_near(seen[seen.len() - 1].objective, fit.objective, 1e-4, &model);
    }
}

#[test]
fn an_observer_can_stop_the_run() {
    let a = structured(50, 100, 1);
    for settings in settings() {
        let mut stop = |progress: &Progress| stop_if(progress.iteration == 2);
        let fit = model(3, 1.5).settings(settings).fit_observed(&a, &mut stop).unwrap();
        assert_eq!((fit.status, fit.iterations), (Status::Interrupted, 2));
        assert_valid(&fit);
    }
}

#[test]
fn a_limit_of_0_or_1_iterations_gives_valid_loadings_no_worse_than_the_start() {
    let a = structured(50, 100, 1);
    let pca = model(3, 0.0).fit(&a).unwrap();
    let at_start = pca.objective + 1.5 * entries(&pca.loadings).map(f64::abs).sum::<f64>();
    for settings in settings() {
        for limit in [0, 1] {
            let fit =
                model(3, 1.5).settings(settings.clone().max_iterations(limit)).fit(&a).unwrap();
            assert_eq!((fit.status, fit.iterations), (Status::MaxIterations, limit));
            assert_valid(&fit);
            assert!(fit.objective <= at_start && fit.stationarity > 1e-10, "{settings:?}");
        }
    }
}

#[test]
fn newton_backtracks_little_among_collapsed_components() {
    let model = model_with(12, 0.5, Method::Amanpg);
    let fit = model.fit(&structured(60, 14, 1)).unwrap();
    assert!(fit.nonzeros.contains(&1));
    let [trials, steps] =
        [Operation::Psi, Operation::NewtonSystem].map(|each| fit.ledger[each].calls);
    assert!(trials < 5 * steps, "{trials} trials in {steps} steps");
}

#[test]
fn an_unreachable_tolerance_or_a_wild_step_still_ends_with_valid_loadings() {
    let a = structured(50, 100, 1);
    for settings in settings().map(|settings| settings.max_iterations(100)) {
        let fit = model(3, 1.5).settings(settings.clone().tolerance(0.0)).fit(&a).unwrap();
        assert!(matches!(fit.status, Status::MaxIterations | Status::Stalled), "{settings:?}");
        assert_valid(&fit);
        for step in [1e-12, 1e3, 1e6] {
            assert_valid(&model(3, 1.5).settings(settings.clone().step(step)).fit(&a).unwrap());
        }
    }
}

#[test]
fn a_step_that_would_lose_all_digits_is_refused_by_name() {
    for method in [Method::Amanpg, Method::AmanpgD, Method::Manpg, Method::ManpgAdaD] {
        let settings = Settings::new().method(method).step(1e30);
        let outcome = model(3, 1.5).settings(settings).fit(&structured(50, 100, 1));
        let is_named = matches!(outcome, Err(amanpg::Error::InvalidValue { name: "the step", .. }));
        assert!(is_named, "{method}: {outcome:?}");
    }
}
