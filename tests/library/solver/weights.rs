//! Huge and infinite weights hold entries at zero, and zero weights leave them free.

use amanpg::{Error, Matrix, Method, Penalty, Settings, Solver, Status};

use super::formula::*;
use crate::support::*;

const LAMBDA: f64 = 0.3;

/// Each method on the same f, as the caller's own and as sparse PCA.
fn solvers(data: &Matrix) -> impl Iterator<Item = (Method, Solver<'_>)> {
    let own = PROXIMAL.map(|method| (method, Formula::new(variance()).solver(method)));
    let methods = PROXIMAL.into_iter().chain([Method::Soc]);
    let pca = methods.map(move |method| (method, model_with(P, 0.0, method).solver(data).unwrap()));
    own.into_iter().chain(pca)
}

fn solve(solver: &mut Solver<'_>, weights: &Matrix, case: Method) -> (f64, Matrix) {
    let report = solver.solve(Penalty::PerEntry(weights.view())).unwrap();
    assert_eq!((report.status, report.has_exact_zeros), (Status::Converged, true), "{case}");
    let x = owned(solver.solution());
    assert_orthonormal(&x, 1e-10);
    (report.objective, x)
}

#[test]
fn forbidding_a_variable_is_leaving_it_out() {
    let a = data();
    let rest = matrix(a.rows(), N - 1, |i, j| a[(i, j + 1)]);
    let expected = model(P, LAMBDA).fit(&rest).unwrap().objective;
    for heavy in [1e8, f64::MAX, f64::INFINITY] {
        let weights = matrix(N, P, |i, _| if i == 0 { heavy } else { LAMBDA });
        for (method, mut solver) in solvers(&a) {
            let (objective, x) = solve(&mut solver, &weights, method);
            assert_eq!([0, 1, 2].map(|j| x[(0, j)]), [0.0; P], "{method} at {heavy:e}");
            assert_near(objective, expected, 1e-6, (method, heavy));
        }
    }
}

#[test]
fn free_entries_on_disjoint_supports_give_each_groups_first_component() {
    let a = data();
    let group = |j: usize| matrix(a.rows(), N / P, |i, k| a[(i, P * k + j)]);
    let expected: f64 = (0..P).map(|j| model(1, 0.0).fit(&group(j)).unwrap().objective).sum();
    // The default start has every column on a forbidden entry.
    let weights = matrix(N, P, |i, j| if i % P == (j + 1) % P { 0.0 } else { f64::INFINITY });
    for (method, mut solver) in solvers(&a) {
        let (objective, x) = solve(&mut solver, &weights, method);
        assert!(entries(&x).zip(entries(&weights)).all(|(x, w)| (x == 0.0) == (w > 0.0)));
        assert_near(objective, expected, 1e-6, method);
    }
}

#[test]
fn a_heavy_entry_is_paid_for_where_orthogonality_needs_it() {
    let (a, heavy) = (data(), 1e3);
    let weights = matrix(N, P, |i, _| if i < P - 1 { 0.0 } else { heavy });
    for (method, mut solver) in solvers(&a).filter(|(method, _)| METHODS.contains(method)) {
        let (objective, _) = solve(&mut solver, &weights, method);
        assert_near(objective, heavy - P as f64, 1e-6, method);
    }
}

#[test]
fn an_early_stop_still_has_zeros_at_infinite_weights() {
    let a = data();
    let weights = matrix(N, P, |i, j| if (i + j) % 4 == 0 { f64::INFINITY } else { LAMBDA });
    for method in METHODS {
        for limit in [0, 1, 3] {
            let settings = Settings::new().method(method).max_iterations(limit);
            let mut solver = model(P, 0.0).settings(settings).solver(&a).unwrap();
            let report = solver.solve(Penalty::PerEntry(weights.view())).unwrap();
            let x = owned(solver.solution());
            assert_eq!((report.status, report.iterations), (Status::MaxIterations, limit));
            assert!(entries(&x).zip(entries(&weights)).all(|(x, w)| x == 0.0 || w == LAMBDA));
            assert_orthonormal(&x, 1e-10);
        }
    }
}

#[test]
fn weights_that_leave_no_room_or_are_no_numbers_are_refused() {
    let mut solver = Formula::new(variance()).solver(Method::Auto);
    let mut error = |weight: &dyn Fn(usize, usize) -> f64| {
        let error = solver.solve(Penalty::PerEntry(matrix(N, P, weight).view())).unwrap_err();
        assert_eq!(owned(solver.solution()), identity(N, P));
        error
    };
    let forbid = |is_forbidden| if is_forbidden { f64::INFINITY } else { 0.0 };
    assert!(matches!(error(&|_, j| forbid(j == 1)), Error::Unsupported { .. }));
    assert!(matches!(error(&|i, _| forbid(i >= P - 1)), Error::Unsupported { .. }));
    assert!(matches!(error(&|_, _| f64::NAN), Error::NonFinite { what: "lambda", .. }));
    assert!(matches!(error(&|_, _| f64::NEG_INFINITY), Error::NonFinite { what: "lambda", .. }));
}
