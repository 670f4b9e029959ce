//! The projection, the retraction and its inverse.

use amanpg::{Backend, Error, MatMut, MatRef, Matrix, Result, Workspace};
use proptest::prelude::*;

use crate::support::*;

type Kernel = fn(&mut Workspace, MatRef<'_>, MatRef<'_>, MatMut<'_>) -> Result<()>;

fn apply(kernel: Kernel, on: &mut Workspace, layout: Layout, x: &Matrix, y: &Matrix) -> Matrix {
    let mut out = layout.double(&poisoned(x.rows(), x.cols()));
    kernel(on, layout.double(x).view(), layout.double(y).view(), out.view_mut()).unwrap();
    out.written()
}

/// A point, a tangent vector there whose columns have about this length, and a layout.
fn cases(lengths: std::ops::Range<f64>) -> impl Strategy<Value = (Matrix, Matrix, Layout)> {
    let parts = (1..20_usize, prop_oneof![0..3_usize, 0..500_usize], lengths, 0..1000_u64);
    parts.prop_map(|(p, extra, exponent, seed)| {
        let (n, length) = (p + extra, 10_f64.powf(exponent));
        let x = orthonormal(n, p, seed);
        let eta = tangent(&x, &scaled(&random(n, p, seed + 1), length / (n as f64).sqrt()));
        (x, eta, LAYOUTS[seed as usize % 5])
    })
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_projection_is_idempotent_and_removes_the_normal_part((x, eta, layout) in cases(-1.0..2.0)) {
        let (n, p) = x.shape();
        let v = plus(&eta, 1.0, &product(&x, &symmetric(&random(p, p, 7))));
        for mut workspace in workspaces(1, n, p) {
            let once = apply(Workspace::projection, &mut workspace, layout, &x, &v);
            let twice = apply(Workspace::projection, &mut workspace, layout, &x, &once);
            assert_close(&once, &eta, 1e-13, workspace.backend());
            assert_close(&twice, &once, 1e-13, workspace.backend());
        }
    }

    #[test]
    fn the_retraction_is_the_polar_factor((x, eta, layout) in cases(-9.0..2.0)) {
        let sum = plus(&x, 1.0, &eta);
        for mut workspace in workspaces(1, x.rows(), x.cols()) {
            let y = apply(Workspace::retraction, &mut workspace, layout, &x, &eta);
            assert_orthonormal(&y, 1e-13);
            // X + η = YH, where H is symmetric and its eigenvalues are at least 1.
            let stretch = symmetric(&inner(&y, &sum));
            assert_close(&product(&y, &stretch), &sum, 1e-11, workspace.backend());
            prop_assert!((0..x.cols()).all(|j| stretch[(j, j)] > 1.0 - 1e-11));
        }
    }

    #[test]
    fn the_inverse_retraction_undoes_the_retraction((x, eta, layout) in cases(-9.0..0.7)) {
        for mut workspace in workspaces(1, x.rows(), x.cols()) {
            let y = apply(Workspace::retraction, &mut workspace, layout, &x, &eta);
            let back = apply(Workspace::inverse_retraction, &mut workspace, layout, &x, &y);
            assert_close(&back, &eta, 1e-11, workspace.backend());
        }
    }
}

#[test]
fn an_ill_conditioned_retraction_is_still_orthonormal() {
    let (n, p) = (300, 4);
    for condition in [1e1, 1e3, 1e6, 1e9, 1e12] {
        let values = [condition, f64::sqrt(condition), 2.0, 1.0];
        let (sum, right) = with_spectrum(n, p, &values);
        let expected = product(&orthonormal(n, p, 1), &transposed(&right));
        for mut workspace in workspaces(1, n, p) {
            let y = apply(Workspace::retraction, &mut workspace, LAYOUTS[1], &zeros(n, p), &sum);
            assert_orthonormal(&y, 1e-13);
            if condition < 1e7 {
                // The Gram matrix squares the condition number.
                let tolerance = f64::EPSILON * condition * condition;
                assert_close(&y, &expected, tolerance, (workspace.backend(), condition));
            }
        }
    }
}

#[test]
fn orthonormality_does_not_drift_over_10000_steps() {
    let (n, p) = (24, 5);
    let steps: Vec<_> = (0..7).map(|k| scaled(&random(n, p, k), 0.1_f64.powi(k as i32))).collect();
    for backend in [Backend::Tuned, Backend::Blas] {
        let mut workspace = Workspace::new(1, n, p, &serial(backend)).unwrap();
        let (mut x, mut next, mut eta) = (orthonormal(n, p, 9), zeros(n, p), zeros(n, p));
        for step in steps.iter().cycle().take(10_000) {
            workspace.projection(x.view(), step.view(), eta.view_mut()).unwrap();
            workspace.retraction(x.view(), eta.view(), next.view_mut()).unwrap();
            std::mem::swap(&mut x, &mut next);
        }
        assert_orthonormal(&x, 1e-14);
    }
}

#[test]
fn a_sum_without_full_rank_has_no_retraction() {
    let x = identity(30, 3);
    let eta = map(&x, |_, j, entry| if j == 1 { -entry } else { 0.0 });
    for mut workspace in workspaces(1, 30, 3) {
        let outcome = workspace.retraction(x.view(), eta.view(), zeros(30, 3).view_mut());
        assert_eq!(outcome, Err(Error::RankTooSmall { components: 3, rank: 2 }));
    }
}

#[test]
fn distant_points_have_no_inverse_retraction() {
    let x = identity(30, 3);
    let reflected = map(&x, |_, j, entry| if j == 2 { -entry } else { entry });
    let perpendicular = matrix(30, 3, |i, j| f64::from(i == j + 3));
    let quarter_turn = matrix(30, 3, |i, j| [x[(i, 1)], -x[(i, 0)], x[(i, 2)]][j]);
    for mut workspace in workspaces(1, 30, 3) {
        for y in [&reflected, &perpendicular, &quarter_turn] {
            let outcome = workspace.inverse_retraction(x.view(), y.view(), zeros(30, 3).view_mut());
            assert_eq!(outcome, Err(Error::NoInverseRetraction));
        }
    }
}
