//! The ledgers of `auto`, SOC and GPower equal their formulas in FLOPS.md.

use amanpg::{Backend, Matrix, Method, Operation, Settings};

use crate::support::*;

/// The calls and flops of each operation in the iterations from the fifth to the tenth. What a
/// solve does at its two ends is the same for both lengths, but for the polish and its proximal
/// problem.
fn five_iterations(
    (a, p): (&Matrix, usize),
    (method, backend): (Method, Backend),
) -> impl Fn(Operation) -> [i64; 2] + use<> {
    let [short, long] = [5, 10].map(|iterations| {
        let settings = Settings::new().method(method).tolerance(0.0).max_iterations(iterations);
        let model = model(p, 0.2).settings(settings).execution(serial(backend));
        let mut solver = model.solver(a).unwrap();
        assert_eq!(solver.solve(0.2).unwrap().iterations, iterations);
        solver.ledger().clone()
    });
    move |operation| {
        let (short, long) = (short[operation], long[operation]);
        [long.calls as i64 - short.calls as i64, long.flops as i64 - short.flops as i64]
    }
}

fn shapes() -> impl Iterator<Item = (Matrix, [i64; 3], Backend)> {
    let shapes = [(30, 700, 4), (40, 300, 18)];
    backends().flat_map(move |backend| {
        shapes.map(|(m, n, p)| (random(m, n, 1), [m, n, p].map(|size| size as i64), backend))
    })
}

#[test]
fn auto_reads_the_data_twice_for_each_gradient_and_never_retracts() {
    for (a, [m, n, p], backend) in shapes() {
        let spent = five_iterations((&a, p as usize), (Method::Auto, backend));
        let [gradients, flops] = spent(Operation::Gradient);
        assert!(gradients >= 5 && flops == gradients * 2 * m * n * p);
        assert_eq!(spent(Operation::Objective), [gradients, flops]);
        assert_eq!(spent(Operation::Penalty), [gradients, gradients * 2 * n * p * p]);
        let [sweeps, flops] = spent(Operation::Psi);
        let lower = (0..p).map(|column| p - 6 * (column / 6)).sum::<i64>();
        assert!(sweeps >= gradients && flops == sweeps * 2 * n * (p * p + lower));
        assert_eq!(spent(Operation::Retraction), [0, 0]);
        if p > 16 {
            let [overlaps, flops] = spent(Operation::NewtonSystem);
            assert_eq!(flops, overlaps * 2 * n * p * p);
        }
        // A Cholesky factor and the singular values, and if it fails an SVD and a product.
        let [weights, flops] = spent(Operation::Weight);
        let extra = flops - weights * (p.pow(3) / 3 + 8 * p.pow(3) / 3);
        assert!(weights == gradients && extra.abs() % (14 * p.pow(3)) <= 2 * weights, "{extra}");
        let small = spent(Operation::QuasiNewton)[1];
        assert!(small > 0 && small <= gradients * (22 * m * p * p + 100 * p.pow(3)), "{small}");
    }
}

#[test]
fn an_iteration_of_soc_reads_the_data_three_times() {
    for (a, [m, n, p], backend) in shapes() {
        let spent = five_iterations((&a, p as usize), (Method::Soc, backend));
        assert_eq!(spent(Operation::Gradient), [5, 5 * 2 * m * n * p]);
        assert_eq!(spent(Operation::Objective), [10, 5 * (4 * m * n * p + 2 * m * p * p)]);
        assert_eq!(spent(Operation::Other)[1], 5 * 2 * m * m * p);
        let [retractions, flops] = spent(Operation::Retraction);
        let roots = flops - 5 * 4 * n * p * p;
        assert!(retractions == 5 && roots % p.pow(3) == 0);
        assert!(backend != Backend::Blas || roots == 5 * 14 * p.pow(3));
    }
}

#[test]
fn an_iteration_of_gpower_reads_the_data_twice() {
    for (a, [m, n, p], backend) in shapes() {
        for method in [Method::GpowerL1, Method::GpowerL0] {
            let spent = five_iterations((&a, p as usize), (method, backend));
            assert_eq!(spent(Operation::Gradient), [5, 5 * 2 * m * n * p]);
            assert_eq!(spent(Operation::Objective), [5, 5 * (2 * m * n * p + 2 * m * p * p)]);
            assert_eq!(spent(Operation::Other)[1], 5 * (2 * n * p * p + 14 * p.pow(3)));
        }
    }
}
