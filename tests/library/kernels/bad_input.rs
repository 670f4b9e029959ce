//! Every kernel refuses wrong shapes and values, and names them.

use amanpg::{
    Backend, Data, Error, Execution, Matrix, ProximalProblem, Result, Threads, Workspace,
};

use crate::support::*;

const SHAPE: (usize, usize, usize) = (6, 40, 3);

/// Runs a kernel on its matrices: first the inputs, and last the output.
type Kernel = fn(&mut Workspace, &mut [Matrix]) -> Result<()>;

fn problem(m: &[Matrix]) -> ProximalProblem<'_> {
    ProximalProblem::new(m[0].view(), m[1].view(), 0.5, 0.1)
}

/// Each kernel with valid arguments.
fn kernels() -> Vec<(Kernel, Vec<Matrix>)> {
    let (m, n, p) = SHAPE;
    let (a, u) = (|| random(m, n, 1), || random(m, p, 2));
    let (x, s) = (|| orthonormal(n, p, 3), || identity(p, p));
    macro_rules! kernel {
        ([$($argument:ident),*], |$on:ident, $inputs:ident, $out:ident| $call:expr) => {{
            let kernel: Kernel = |$on, matrices| {
                let (out, $inputs) = matrices.split_last_mut().unwrap();
                let $out = out.view_mut();
                $call.map(drop)
            };
            (kernel, vec![$($argument()),*])
        }};
    }
    vec![
        kernel!([a, x, u], |on, m, out| on.objective(&m[0], m[1].view(), out)),
        kernel!([a, u, x], |on, m, out| on.gradient(&m[0], m[1].view(), out)),
        kernel!([u, x], |on, m, out| on.diagonal_weight(&[1.0; SHAPE.1], m[0].view(), 0.1, out)),
        kernel!([x, x, x], |on, m, out| on.projection(m[0].view(), m[1].view(), out)),
        kernel!([x, x, x], |on, m, out| on.retraction(m[0].view(), m[1].view(), out)),
        kernel!([x, x, x], |on, m, out| on.inverse_retraction(m[0].view(), m[1].view(), out)),
        kernel!([x, x, s, s], |on, m, out| on.psi(&problem(m), m[2].view(), out)),
        kernel!([x, x, s, s, s], |on, m, out| {
            on.psi_jacobian(&problem(m), m[2].view(), m[3].view(), out)
        }),
        kernel!([x, x, s, x], |on, m, out| {
            on.proximal_direction(&problem(m), m[2].clone().view_mut(), out)
        }),
    ]
}

fn each_workspace() -> impl Iterator<Item = Workspace> {
    workspaces(SHAPE.0, SHAPE.1, SHAPE.2)
}

#[test]
fn every_argument_of_the_wrong_shape_is_refused() {
    for mut workspace in each_workspace() {
        for (number, (kernel, valid)) in kernels().into_iter().enumerate() {
            for (k, (rows, cols)) in valid.iter().map(Matrix::shape).enumerate() {
                for shape in [(rows - 1, cols), (rows, cols + 1), (0, 0)] {
                    let mut arguments = valid.clone();
                    arguments[k] = identity(shape.0, shape.1);
                    let outcome = kernel(&mut workspace, &mut arguments);
                    let is_named = matches!(outcome, Err(Error::ShapeMismatch { expected, found, .. })
                        if expected == (rows, cols) && found == shape);
                    assert!(is_named, "kernel {number}, argument {k}: {outcome:?}");
                }
            }
        }
    }
}

#[test]
fn a_nan_or_infinity_in_any_input_is_located_and_leaves_the_workspace_usable() {
    for mut workspace in each_workspace() {
        for (number, (kernel, valid)) in kernels().into_iter().enumerate() {
            let (mut before, mut after) = (valid.clone(), valid.clone());
            kernel(&mut workspace, &mut before).unwrap();
            for k in 0..valid.len() - 1 {
                for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
                    let mut arguments = valid.clone();
                    arguments[k][(2, 1)] = value;
                    let outcome = kernel(&mut workspace, &mut arguments);
                    let is_located =
                        matches!(outcome, Err(Error::NonFinite { row: 2, column: 1, .. }));
                    assert!(is_located, "kernel {number}, argument {k}, {value}: {outcome:?}");
                }
            }
            kernel(&mut workspace, &mut after).unwrap();
            assert_eq!(after, before, "kernel {number}");
        }
    }
}

#[test]
fn huge_finite_input_gives_an_error_or_a_finite_result() {
    for mut workspace in each_workspace() {
        for (number, (kernel, valid)) in kernels().into_iter().enumerate() {
            for factor in [1e100, 1e200, 1e307] {
                let mut arguments: Vec<_> = valid.iter().map(|a| scaled(a, factor)).collect();
                let outcome = kernel(&mut workspace, &mut arguments);
                let is_finite = largest(arguments.last().unwrap()).is_finite();
                assert!(outcome.is_err() || is_finite, "kernel {number}, {factor:e}");
            }
        }
    }
}

#[test]
fn a_step_weight_or_lambda_out_of_range_is_named() {
    let (m, n, p) = SHAPE;
    let mut workspace = Workspace::new(m, n, p, &serial(Backend::Tuned)).unwrap();
    let (x, signed) = (orthonormal(n, p, 1), random(n, p, 2));
    let problem = |step, lambda: f64| ProximalProblem::new(x.view(), x.view(), step, lambda);
    for (problem, cause) in [
        (problem(0.0, 1.0), "the step"),
        (problem(f64::NAN, 1.0), "the step"),
        (problem(1.0, -1.0), "lambda"),
        (problem(1.0, f64::INFINITY), "lambda"),
        (problem(1.0, 1.0).weight(signed.view()), "a weight"),
    ] {
        let outcome = workspace.psi(&problem, zeros(p, p).view(), zeros(p, p).view_mut());
        let is_named = matches!(outcome, Err(Error::InvalidValue { name, .. }) if name == cause);
        assert!(is_named, "{outcome:?}");
    }
}

#[test]
fn the_product_kernels_refuse_sparse_and_covariance_data() {
    let (square, x) = (identity(5, 5), identity(5, 2));
    let (sparse, mut workspace) = (Compressed::new(&square), workspaces(5, 5, 2).next().unwrap());
    for data in [sparse.views()[0].into(), Data::covariance(&square)] {
        let outcome = workspace.objective(data, x.view(), zeros(5, 2).view_mut());
        assert!(matches!(outcome, Err(Error::Unsupported { .. })), "{outcome:?}");
    }
}

#[test]
fn impossible_workspaces_are_refused() {
    let (most, large) = (usize::MAX, i32::MAX as usize);
    for execution in backends().map(serial) {
        let errors = |m, n, p| {
            let asked = Workspace::required_bytes(m, n, p, &execution).unwrap_err();
            [asked, Workspace::new(m, n, p, &execution).unwrap_err()]
        };
        assert_eq!(errors(5, 5, 0), [Error::NoComponents, Error::NoComponents]);
        for (m, n, p) in [(most, 5, 2), (5, most, 2), (5, 5, most), (large, large, large)] {
            assert!(errors(m, n, p).iter().all(|error| matches!(error, Error::TooLarge { .. })));
        }
    }
    let no_threads = Workspace::new(5, 5, 2, &Execution::new().threads(Threads::Count(0)));
    assert!(matches!(no_threads, Err(Error::InvalidValue { name: "the number of threads", .. })));
}

#[test]
fn a_back_end_is_either_the_one_asked_for_or_refused() {
    for &backend in Backend::ALL.iter().filter(|&&backend| backend != Backend::Tuned) {
        let running = Workspace::new(1, 1, 1, &serial(backend)).map(|each| each.backend());
        assert_eq!(running.ok(), backend.is_available().then_some(backend));
    }
}
