//! The ledger of an AManPG solve equals its formulas in FLOPS.md.

use amanpg::{Backend, Data, Ledger, Method, Operation, Settings};

use crate::kernels::flops::assert_newton_flops;
use crate::support::*;

const ITERATIONS: usize = 12;

/// The calls and flops of each operation in a solve without its set-up, and the whole ledger.
fn solve(
    data: Data<'_>,
    p: usize,
    settings: Settings,
    backend: Backend,
) -> (impl Fn(Operation) -> (usize, usize) + use<>, Ledger) {
    let settings = settings.tolerance(0.0).max_iterations(ITERATIONS);
    let model =
        model(p, 0.3).settings(settings).execution(serial(backend)).reduced_precision(false);
    let mut solver = model.solver(data).unwrap();
    let before = solver.ledger().clone();
    let report = solver.solve(0.3).unwrap();
    let after = solver.ledger().clone();
    assert_eq!(report.iterations, ITERATIONS);
    assert_eq!(report.gradients as u64, after[Operation::Gradient].calls);

    let spent = move |operation: Operation| {
        let (from, to) = (before[operation], after[operation]);
        ((to.calls - from.calls) as usize, (to.flops - from.flops) as usize)
    };
    (spent, solver.ledger().clone())
}

#[test]
fn every_operation_of_an_iteration_costs_its_formula() {
    for (m, n, p) in [(30, 700, 4), (60, 500, 7), (30, 200, 18)] {
        let a = random(m, n, 1);
        let (pass, cube) = (n * p * p, p.pow(3));
        for (backend, method) in
            backends().flat_map(|on| [(on, Method::Amanpg), (on, Method::AmanpgD)])
        {
            let (spent, ledger) = solve((&a).into(), p, Settings::new().method(method), backend);
            // Each operation's fixed flops, and the p³ that its factorisations add on `blas`.
            for (operation, fixed, cubes) in [
                (Operation::Objective, 2 * m * n * p + 2 * m * p * p, 0),
                (Operation::Gradient, 2 * m * n * p, 0),
                (Operation::Retraction, 4 * pass, 14),
                (Operation::InverseRetraction, 2 * pass, 31),
                (Operation::Momentum, 10 * pass + 4 * cube, 14),
                (Operation::Projection, 0, 0),
                (Operation::Penalty, 0, 0),
                (Operation::Weight, 0, 0),
                (Operation::Other, 0, 0),
            ] {
                let ((calls, flops), case) = (spent(operation), (backend, method, p, operation));
                if backend == Backend::Blas || cubes == 0 {
                    assert_eq!(flops, calls * (fixed + cubes * cube), "{case:?}");
                } else {
                    let series = flops - calls * fixed;
                    assert!(series % cube == 0 && series <= calls * 46 * cube, "{case:?}");
                }
            }
            assert_newton_flops(&ledger, n, p);
        }
    }
}

#[test]
fn an_iteration_reads_the_data_twice_and_the_safeguard_adds_a_trial_point() {
    let (a, k) = (random(30, 700, 1), ITERATIONS);
    for backend in backends() {
        let settings = Settings::new().method(Method::Amanpg);
        for (safeguard, trials) in [(false, 0), (true, k / 5 + 1)] {
            let (spent, _) = solve((&a).into(), 4, settings.clone().safeguard(safeguard), backend);
            let calls = |operation| spent(operation).0;
            assert_eq!(calls(Operation::Objective), k + 2 + trials);
            assert_eq!(calls(Operation::Retraction), k + trials);
            assert!((k + 1..=k + 1 + trials).contains(&calls(Operation::Gradient)));
            assert_eq!([Operation::InverseRetraction, Operation::Momentum].map(calls), [k, k]);
        }
    }
}

#[test]
fn sparse_covariance_and_tall_data_change_only_the_products() {
    let (m, n, p) = (30, 200, 4);
    let a = map(&random(m, n, 1), |_, _, entry| entry.max(0.0));
    let (sparse, covariance, tall) = (Compressed::new(&a), inner(&a, &a), random(2 * n, n, 2));
    let stored = entries(&a).filter(|&entry| entry != 0.0).count();
    let of_sparse = [2 * stored * p + 2 * m * p * p, 2 * stored * p];
    let of_gram = [2 * n * n * p + 2 * n * p * p, 0];
    let [csc, csr] = sparse.views().map(Data::from);

    for (data, expected) in [
        (csc, of_sparse),
        (csr, of_sparse),
        (Data::covariance(&covariance), of_gram),
        ((&tall).into(), of_gram),
    ] {
        for backend in backends() {
            let (spent, _) = solve(data, p, Settings::new().method(Method::Amanpg), backend);
            let costs = [Operation::Objective, Operation::Gradient].map(&spent);
            assert_eq!(costs.map(|cost| cost.1), [0, 1].map(|k| costs[k].0 * expected[k]));
        }
    }
}
