//! The caller's own f: known answers, optimality conditions, and objectives that misbehave.

use std::f64::consts::PI;

use amanpg::{
    Backend, Error, Execution, MatMut, MatRef, Matrix, Method, Objective, Penalty, Report,
    Settings, Solver, Status,
};

use crate::support::*;

const N: usize = 40;
const P: usize = 3;

/// `stiffness` · tr XᵀHX − ⟨B, X⟩, where H is the second difference with fixed ends.
#[derive(Clone)]
struct Quadratic {
    stiffness: f64,
    pull: Matrix,
    lipschitz: Option<f64>,
    diagonal: Option<Vec<f64>>,
    /// What the gradient is multiplied by before the solver sees it.
    distortion: f64,
    /// Calls of `value` before it returns NaN.
    healthy_calls: usize,
}

impl Quadratic {
    fn laplacian(stiffness: f64, knows_lipschitz: bool) -> Self {
        Self {
            stiffness,
            pull: zeros(N, P),
            lipschitz: knows_lipschitz.then_some(8.0 * stiffness),
            diagonal: Some(vec![4.0 * stiffness; N]),
            distortion: 1.0,
            healthy_calls: usize::MAX,
        }
    }

    fn hx(&self, x: MatRef<'_>, i: usize, j: usize) -> f64 {
        let at = |i: usize| if i < N { x[(i, j)] } else { 0.0 };
        self.stiffness * (2.0 * at(i) - at(i.wrapping_sub(1)) - at(i + 1))
    }

    fn slope(&self, x: MatRef<'_>, i: usize, j: usize) -> f64 {
        2.0 * self.hx(x, i, j) - self.pull[(i, j)]
    }
}

impl Objective for Quadratic {
    fn variables(&self) -> usize {
        N
    }

    fn value(&mut self, x: MatRef<'_>) -> f64 {
        let Some(left) = self.healthy_calls.checked_sub(1) else { return f64::NAN };
        self.healthy_calls = left;
        places().map(|(i, j)| x[(i, j)] * (self.hx(x, i, j) - self.pull[(i, j)])).sum()
    }

    fn gradient(&mut self, x: MatRef<'_>, mut gradient: MatMut<'_>) {
        places().for_each(|(i, j)| gradient[(i, j)] = self.distortion * self.slope(x, i, j));
    }

    fn lipschitz(&self) -> Option<f64> {
        self.lipschitz
    }

    fn hessian_diagonal(&self) -> Option<&[f64]> {
        self.diagonal.as_deref()
    }
}

fn places() -> impl Iterator<Item = (usize, usize)> {
    (0..P).flat_map(|j| (0..N).map(move |i| (i, j)))
}

/// Each method, with and without a Lipschitz constant.
fn variants() -> impl Iterator<Item = (Method, bool)> {
    PROXIMAL.into_iter().flat_map(|method| [(method, true), (method, false)])
}

fn solver(f: &Quadratic, settings: &Settings, backend: Backend) -> Result<Solver<'static>, Error> {
    let mut solver = Solver::new(f.clone(), P, settings, &Execution::new().backend(backend))?;
    solver.set_start(Matrix::from_fn(N, P, |i, j| f64::from(i == 7 + 12 * j))?.view())?;
    Ok(solver)
}

fn solve<'p>(f: &Quadratic, method: Method, penalty: impl Into<Penalty<'p>>) -> (Report, Matrix) {
    let mut solver = solver(f, &Settings::new().method(method), Backend::Tuned).unwrap();
    let report = solver.solve(penalty).unwrap();
    assert_eq!(report.status, Status::Converged, "{method}, L = {:?}", f.lipschitz);
    (report, owned(solver.solution()))
}

/// Checks XᵀX = I, and that ∇f + λ∘Z = XS for a symmetric S and a subgradient Z of ‖X‖₁.
fn assert_optimal(f: &Quadratic, x: &Matrix, lambda: impl Fn(usize, usize) -> f64) {
    let (mut s, mut misfit) = ([[0.0; P]; P], zeros(N, P));
    // The squared misfit is convex in S, and gradient descent finds its least value.
    for _ in 0..500 {
        for (i, j) in places() {
            let rest = f.slope(x.view(), i, j) - (0..P).map(|k| x[(i, k)] * s[k][j]).sum::<f64>();
            misfit[(i, j)] = match x[(i, j)] {
                0.0 => rest - rest.clamp(-lambda(i, j), lambda(i, j)),
                entry => rest + lambda(i, j) * entry.signum(),
            };
        }
        for (i, j, k) in places().flat_map(|(i, j)| (0..P).map(move |k| (i, j, k))) {
            s[k][j] += 0.5 * x[(i, k)] * misfit[(i, j)];
            s[j][k] += 0.5 * x[(i, k)] * misfit[(i, j)];
        }
    }
    let worst = largest(&misfit);
    // The stopping rule allows about L‖η‖ = 8√(3e-10).
    assert!(worst < 2e-4, "the optimality conditions fail by {worst:e}");
    assert_orthonormal(x, 1e-10);
}

#[test]
fn without_a_penalty_f_is_the_sum_of_the_least_eigenvalues() {
    let expected: f64 = (1..=P).map(|k| 2.0 - 2.0 * (k as f64 * PI / (N + 1) as f64).cos()).sum();
    for (method, knows_lipschitz) in variants() {
        for backend in [Backend::Tuned, Backend::Blas] {
            let f = Quadratic::laplacian(1.0, knows_lipschitz);
            let mut solver = solver(&f, &Settings::new().method(method), backend).unwrap();
            let report = solver.solve(0.0).unwrap();
            assert_eq!(report.status, Status::Converged, "{method}");
            assert!((report.objective - expected).abs() < 1e-6, "{method}: {report:?}");
        }
    }
}

#[test]
fn with_a_penalty_the_optimality_conditions_hold() {
    for (method, knows_lipschitz) in variants() {
        let f = Quadratic::laplacian(1.0, knows_lipschitz);
        let (report, x) = solve(&f, method, 0.1);
        assert_optimal(&f, &x, |_, _| 0.1);
        assert!(report.has_exact_zeros && (0..P).all(|j| N - count_nonzeros(x.col(j)) > N / 3));
        let value = f.clone().value(x.view()) + places().map(|at| 0.1 * x[at].abs()).sum::<f64>();
        assert!((report.objective - value).abs() < 1e-12);
    }
}

#[test]
fn weights_apply_per_component_and_per_entry() {
    let per_component = [0.1, 0.3, 0.9];
    let per_entry = matrix(N, P, |i, j| if i == 9 + 12 * j { 50.0 } else { 0.1 });
    for (method, knows_lipschitz) in variants() {
        let f = Quadratic::laplacian(1.0, knows_lipschitz);
        let (_, x) = solve(&f, method, Penalty::PerComponent(&per_component));
        assert_optimal(&f, &x, |_, j| per_component[j]);
        assert!((0..P).map(|j| count_nonzeros(x.col(j))).is_sorted_by(|a, b| a > b));

        let (_, x) = solve(&f, method, Penalty::PerEntry(per_entry.view()));
        assert_optimal(&f, &x, |i, j| per_entry[(i, j)]);
        assert!((0..P).all(|j| x[(9 + 12 * j, j)] == 0.0));
    }
}

#[test]
fn the_scale_of_f_changes_nothing() {
    for (method, knows_lipschitz) in variants() {
        let (plain, x) = solve(&Quadratic::laplacian(1.0, knows_lipschitz), method, 0.1);
        // Powers of two round nothing. Other factors could tip a mode to an equally good place.
        for c in [-332, -40, 40, 332].map(|power| 2.0_f64.powi(power)) {
            let (scaled, y) = solve(&Quadratic::laplacian(c, knows_lipschitz), method, 0.1 * c);
            assert!((scaled.objective / c - plain.objective).abs() < 1e-12, "{method} at {c:e}");
            assert_close(&y, &x, 1e-12, (method, c));
            assert_eq!(scaled.iterations, plain.iterations);
        }
    }
}

#[test]
fn a_linear_or_nearly_linear_f_is_solved() {
    // B has orthogonal columns, so the greatest ⟨B, X⟩ is the sum of their lengths.
    let (noise, lengths) = (random(N, 1, 1), [9.0, 2.0, 0.5]);
    let directions = unit_columns(&matrix(N, P, |i, j| noise[(i, 0)] * f64::from(i % P == j)));
    let pull = map(&directions, |_, j, entry| lengths[j] * entry);
    for (method, knows_lipschitz) in variants() {
        for stiffness in [0.0, 1e-9] {
            let mut f = Quadratic::laplacian(stiffness, knows_lipschitz);
            f.pull = pull.clone();
            let (report, _) = solve(&f, method, 0.0);
            assert!((report.objective + 11.5).abs() < 1e-6, "{method}: {report:?}");
            assert_optimal(&f, &solve(&f, method, 0.05).1, |_, _| 0.05);
        }
    }
}

#[test]
fn a_constant_f_leaves_the_start_alone() {
    for (method, knows_lipschitz) in variants() {
        let (report, x) = solve(&Quadratic::laplacian(0.0, knows_lipschitz), method, 0.0);
        assert_eq!((report.iterations, report.objective, x[(7, 0)]), (0, 0.0, 1.0));
    }
}

#[test]
fn a_lipschitz_constant_that_is_too_small_does_no_harm() {
    for method in PROXIMAL {
        let f = Quadratic { lipschitz: Some(1e-3), ..Quadratic::laplacian(1.0, false) };
        assert_optimal(&f, &solve(&f, method, 0.1).1, |_, _| 0.1);
    }
}

#[test]
fn a_gradient_of_the_wrong_sign_never_passes_for_convergence() {
    for (method, knows_lipschitz) in variants() {
        let f = Quadratic { distortion: -1.0, ..Quadratic::laplacian(1.0, knows_lipschitz) };
        let settings = Settings::new().method(method).max_iterations(300);
        let report = solver(&f, &settings, Backend::Tuned).unwrap().solve(0.0).unwrap();
        assert_ne!(report.status, Status::Converged, "{method}");
    }
}

#[test]
fn a_nan_is_an_error_that_names_its_source() {
    for (method, knows_lipschitz) in variants() {
        let healthy = Quadratic::laplacian(1.0, knows_lipschitz);
        let settings = Settings::new().method(method);
        let error = |f| solver(&f, &settings, Backend::Tuned).unwrap().solve(0.1).unwrap_err();
        for healthy_calls in [0, 1, 9] {
            let f = Quadratic { healthy_calls, ..healthy.clone() };
            assert_eq!(error(f), Error::Overflow { what: "the objective" });
        }
        let f = Quadratic { distortion: f64::NAN, ..healthy };
        assert!(matches!(error(f), Error::NonFinite { what: "the gradient", .. }));
    }
}

#[test]
fn false_or_missing_claims_are_refused() {
    let healthy = || Quadratic::laplacian(1.0, true);
    let settings = Settings::new().method(Method::AmanpgD);
    let error =
        |f| solver(&f, &settings, Backend::Tuned).and_then(|mut s| s.solve(0.1)).unwrap_err();
    for constant in [-1.0, f64::NAN, f64::INFINITY] {
        let f = Quadratic { lipschitz: Some(constant), ..healthy() };
        assert!(matches!(error(f), Error::InvalidValue { name: "the Lipschitz constant", .. }));
    }
    let f = Quadratic { diagonal: Some(vec![4.0; N - 1]), ..healthy() };
    assert!(matches!(error(f), Error::ShapeMismatch { .. }));
    let f = Quadratic { diagonal: None, ..healthy() };
    assert!(matches!(error(f), Error::Unsupported { what: "amanpg-d", .. }));
}

#[test]
fn the_methods_for_sparse_pca_only_are_refused_by_name() {
    for method in [Method::Soc, Method::GpowerL1, Method::GpowerL0] {
        let (f, settings) = (Quadratic::laplacian(1.0, true), Settings::new().method(method));
        let outcome = solver(&f, &settings, Backend::Tuned).and_then(|mut s| s.solve(0.1));
        assert!(matches!(outcome, Err(Error::Unsupported { what, .. }) if what == method.name()));
    }
}
