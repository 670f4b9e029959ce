//! What the tests share: plain linear algebra to check against, layouts, and set-ups.

mod algebra;
mod cases;
mod layouts;
mod proximal;
mod real;

use std::ops::ControlFlow;

pub use algebra::*;
use amanpg::{
    Backend, Execution, Fit, Matrix, Method, Settings, SparsePca, Threads, Workspace, generate,
};
pub use cases::case;
pub use layouts::{Compressed, LAYOUTS, Layout};
use proptest::test_runner::{Config, RngSeed};
pub use proximal::Instance;
pub use real::real_data;

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// `blas`, and each instruction set that this processor has.
pub fn backends() -> impl Iterator<Item = Backend> {
    Backend::ALL.iter().copied().filter(|&each| each != Backend::Tuned && each.is_available())
}

pub fn serial(backend: Backend) -> Execution {
    Execution::new().backend(backend).threads(Threads::Count(1))
}

/// A workspace on each back end.
pub fn workspaces(m: usize, n: usize, p: usize) -> impl Iterator<Item = Workspace> {
    backends().map(move |backend| Workspace::new(m, n, p, &serial(backend)).unwrap())
}

/// The default method and both of the paper's.
pub const METHODS: [Method; 3] = [Method::Auto, Method::Amanpg, Method::AmanpgD];

pub const PROXIMAL: [Method; 7] = [
    Method::Auto,
    Method::Amanpg,
    Method::AmanpgD,
    Method::Manpg,
    Method::ManpgD,
    Method::ManpgAda,
    Method::ManpgAdaD,
];

pub fn model(components: usize, lambda: f64) -> SparsePca {
    SparsePca::new().components(components).lambda(lambda).execution(serial(Backend::Tuned))
}

pub fn model_with(components: usize, lambda: f64, method: Method) -> SparsePca {
    model(components, lambda).settings(Settings::new().method(method))
}

/// A model that converges far enough for its loadings to be compared with another's.
pub fn precise(components: usize, lambda: f64, method: Method) -> SparsePca {
    model(components, lambda).settings(Settings::new().method(method).tolerance(1e-15))
}

/// What an observer returns to stop a run when `is_time`.
pub fn stop_if(is_time: bool) -> ControlFlow<()> {
    if is_time { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

pub fn random(rows: usize, cols: usize, seed: u64) -> Matrix {
    generate::random(rows, cols, seed).unwrap()
}

/// Three well-separated factors, each on its own variables, plus noise and unequal scales.
pub fn structured(samples: usize, variables: usize, seed: u64) -> Matrix {
    let (factors, noise) = (random(samples, 3, seed), random(samples, variables, seed + 1));
    matrix(samples, variables, |i, j| {
        let signal = [0, 0, 0, 0, 1, 1, 1, 2, 2].get(j % 10).map_or(0.0, |&k| factors[(i, k)]);
        (1.0 + (j % 7) as f64 / 7.0) * (signal + 0.6 * noise[(i, j)]) + 0.5
    })
}

/// Checks from the loadings themselves what every fit promises.
#[track_caller]
pub fn assert_valid(fit: &Fit) {
    assert_orthonormal(&fit.loadings, 1e-10);
    assert!(fit.orthogonality_error <= 1e-10);
    let figures = [fit.objective, fit.stationarity, fit.variance_vs_pca, fit.variance_vs_total];
    assert!(figures.iter().chain(&fit.adjusted_variance).all(|x| x.is_finite()), "{fit:?}");
    assert!(fit.scores.iter().all(|scores| largest(scores).is_finite()));
}

/// Checks that two fits found the same components.
#[track_caller]
pub fn assert_same_fit(found: &Fit, expected: &Fit, case: impl std::fmt::Debug) {
    assert_valid(found);
    assert_eq!(found.status, amanpg::Status::Converged, "{case:?}");
    assert_close(&found.loadings, &expected.loadings, 1e-5, &case);
    assert_near(found.variance_vs_pca, expected.variance_vs_pca, 1e-5, &case);
}
