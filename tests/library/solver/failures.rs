//! A solve that fails leaves the start in the solver, and the next solve is as if it never ran.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use amanpg::{Matrix, Method, Status};

use super::formula::*;
use crate::support::*;

#[test]
fn an_error_in_any_call_of_f_keeps_the_start() {
    let start = orthonormal(N, P, 2);
    for method in [Method::Amanpg, Method::Manpg] {
        let mut healthy = Formula::new(variance()).solver(method);
        healthy.set_start(start.view()).unwrap();
        let (held, expected) = (owned(healthy.solution()), healthy.solve(0.3).unwrap());
        for failing_call in 1..40 {
            let (f, mut calls) = (variance(), 0);
            let flaky = move |x: &Matrix| {
                calls += 1;
                if calls == failing_call { (f64::NAN, poisoned(N, P)) } else { f(x) }
            };
            let mut solver = Formula::new(flaky).solver(method);
            solver.set_start(start.view()).unwrap();
            assert!(solver.solve(0.3).is_err());
            assert_eq!(owned(solver.solution()), held, "{method}, call {failing_call}");
            let report = solver.solve(0.3).unwrap();
            assert_eq!(report.status, Status::Converged);
            assert_near(report.objective, expected.objective, 1e-8, (method, failing_call));
        }
    }
}

#[test]
fn an_observer_that_panics_keeps_the_start() {
    let a = data();
    for &method in Method::ALL {
        let new_solver = || model_with(P, 0.0, method).solver(&a).unwrap();
        let expected = new_solver().solve(0.3).unwrap();
        for iteration in [0, 1, 2] {
            let mut solver = new_solver();
            let start = owned(solver.solution());
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                solver.solve_observed(0.3, &mut |now| match now.iteration >= iteration {
                    true => resume_unwind(Box::new("the observer fails")),
                    false => stop_if(false),
                })
            }));
            assert!(outcome.is_err(), "{method}");
            assert_eq!(owned(solver.solution()), start, "{method}");
            assert_near(solver.solve(0.3).unwrap().objective, expected.objective, 1e-8, method);
        }
    }
}
