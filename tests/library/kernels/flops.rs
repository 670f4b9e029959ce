//! The ledger of each kernel equals its formula in FLOPS.md.

use amanpg::{Backend, Ledger, Matrix, Operation, Result, Threads, Workspace};

use crate::support::*;

const SHAPES: [(usize, usize, usize); 5] =
    [(1, 2, 1), (30, 2001, 4), (700, 45, 7), (10, 300, 16), (10, 300, 19)];

/// Calls `check(workspace, [m, n, p])` for each shape and back end.
fn for_each_case(check: impl Fn(&mut Workspace, [usize; 3])) {
    for (m, n, p) in SHAPES {
        for execution in backends().map(|backend| serial(backend).threads(Threads::Count(2))) {
            check(&mut Workspace::new(m, n, p, &execution).unwrap(), [m, n, p]);
        }
    }
}

/// The flops of one call, all of which must be booked to `operation`.
fn flops<T>(
    workspace: &mut Workspace,
    operation: Operation,
    kernel: impl FnOnce(&mut Workspace) -> Result<T>,
) -> usize {
    workspace.reset_ledger();
    kernel(workspace).unwrap();
    let (cost, total) = (workspace.ledger()[operation], workspace.ledger().total());
    assert_eq!((cost.calls, total.calls, total.flops), (1, 1, cost.flops), "{operation}");
    cost.flops as usize
}

/// A point, and a step along which each of its columns turns towards a new direction of its own.
fn turn(n: usize, p: usize, length: f64) -> (Matrix, Matrix) {
    let basis = orthonormal(n, 2 * p, 1);
    (matrix(n, p, |i, j| basis[(i, j)]), matrix(n, p, |i, j| length * basis[(i, p + j)]))
}

/// The terms of a series with this ratio, if the back end sums one.
fn series_terms(workspace: &Workspace, ratio: f64) -> Option<usize> {
    let terms = (-54.0 / ratio.log2()) as usize;
    (workspace.backend() != Backend::Blas && ratio < 0.2).then_some(terms)
}

#[test]
fn the_products_cost_2mnp_in_any_layout() {
    for_each_case(|on, [m, n, p]| {
        let (a, mut x, mut u) = (random(m, n, 1), random(n, p, 2), zeros(m, p));
        for layout in LAYOUTS {
            let (double, single) = (layout.double(&a), layout.single(&a));
            for a in [amanpg::Data::from(double.view()), single.view().into()] {
                let f =
                    flops(on, Operation::Objective, |on| on.objective(a, x.view(), u.view_mut()));
                let g = flops(on, Operation::Gradient, |on| on.gradient(a, u.view(), x.view_mut()));
                assert_eq!([f, g], [2 * m * n * p; 2]);
            }
        }
        let norms = vec![1.0; n];
        let weigh = |on: &mut Workspace| on.diagonal_weight(&norms, u.view(), 0.1, x.view_mut());
        assert_eq!(flops(on, Operation::Weight, weigh), 0);
    });
}

#[test]
fn the_geometry_costs_4npp_and_cubic_terms() {
    for_each_case(|on, [_, n, p]| {
        let (passes, cube, root) = (4 * n * p * p, p.pow(3), (p as f64).sqrt());
        for length in [0.003, 0.11, 2.0] {
            let ((x, eta), mut y, mut out) = (turn(n, p, length), zeros(n, p), zeros(n, p));
            let (x, eta) = (x.view(), eta.view());
            let found = flops(on, Operation::Projection, |on| on.projection(x, eta, y.view_mut()));
            assert_eq!(found, passes);

            // The Gram matrix of X + η is (1 + length²)I.
            let found = flops(on, Operation::Retraction, |on| on.retraction(x, eta, y.view_mut()));
            let terms = series_terms(on, root * length * length);
            assert_eq!(found, passes + terms.map_or(14, |terms| 2 * terms) * cube);

            // XᵀY is I/√(1 + length²).
            let found = flops(on, Operation::InverseRetraction, |on| {
                on.inverse_retraction(x, y.view(), out.view_mut())
            });
            let terms = series_terms(on, root * (1.0 - length.hypot(1.0).recip()));
            assert_eq!(found, passes + terms.map_or(31, |terms| 2 * terms) * cube);
        }
    });
}

#[test]
fn an_ill_conditioned_retraction_takes_a_second_round() {
    let (n, p) = (100, 2);
    let (y, mut out) = (with_spectrum(n, p, &[1e3, 1.0]).0, zeros(n, p));
    let on = &mut Workspace::new(1, n, p, &serial(Backend::Blas)).unwrap();
    let retract = |on: &mut Workspace| on.retraction(y.view(), y.view(), out.view_mut());
    assert_eq!(flops(on, Operation::Retraction, retract), 2 * (4 * n * p * p + 14 * p.pow(3)));
}

#[test]
fn psi_costs_4npp_and_its_jacobian_6npp() {
    for_each_case(|on, [_, n, p]| {
        let (instance, d, mut out) =
            (Instance::new(n, p, 0.5, true, 1), identity(p, p), zeros(p, p));
        let (problem, d) = (instance.problem(), d.view());
        let psi = flops(on, Operation::Psi, |on| on.psi(&problem, d, out.view_mut()));
        let jacobian =
            flops(on, Operation::PsiJacobian, |on| on.psi_jacobian(&problem, d, d, out.view_mut()));
        assert_eq!([psi, jacobian], [4 * n * p * p, 6 * n * p * p]);
    });
}

/// Holds the three entries of a ledger that Newton solves fill to their formulas.
pub fn assert_newton_flops(ledger: &Ledger, n: usize, p: usize) {
    let [psi, jacobian, system] = [Operation::Psi, Operation::PsiJacobian, Operation::NewtonSystem]
        .map(|operation| (ledger[operation].calls as usize, ledger[operation].flops as usize));
    assert_eq!(psi.1, psi.0 * 4 * n * p * p);
    assert_eq!(jacobian.1, jacobian.0 * 4 * n * p * p);
    if p > 16 {
        assert!(jacobian.0 >= system.0);
        assert_eq!(system.1, system.0 * 2 * n * p * p);
    } else {
        let unknowns = p * (p + 1) / 2;
        let lower: usize = (0..p).map(|column| p - column / 4 * 4).sum();
        let (factor, solve) = (2 * n * p * lower + unknowns.pow(3) / 3, 2 * unknowns.pow(2));
        let factoring = system.1 - system.0 * solve;
        assert_eq!((jacobian.0, factoring % factor), (0, 0));
        assert!((1..=system.0).contains(&(factoring / factor)));
    }
}

#[test]
fn a_newton_solve_costs_its_steps() {
    for_each_case(|on, [_, n, p]| {
        let instance = Instance::new(n, p, 0.5, true, 1);
        let (mut multiplier, mut eta) = (zeros(p, p), zeros(n, p));
        let report =
            on.proximal_direction(&instance.problem(), multiplier.view_mut(), eta.view_mut());
        let (steps, ledger) = (report.unwrap().steps as u64, on.ledger());
        assert_eq!(ledger[Operation::NewtonSystem].calls, steps);
        assert!(ledger[Operation::Psi].calls > steps);
        assert_newton_flops(ledger, n, p);
    });
}

#[test]
fn time_is_kept_only_when_asked_for() {
    let (a, x) = (random(50, 500, 1), random(500, 4, 2));
    for timing in [false, true] {
        let mut on = Workspace::new(50, 500, 4, &serial(Backend::Tuned).timing(timing)).unwrap();
        on.objective(&a, x.view(), zeros(50, 4).view_mut()).unwrap();
        assert_eq!(on.ledger()[Operation::Objective].time.is_zero(), !timing);
    }
}
