//! Set-up allocates; solves and kernels do not.
//!
//! The allocator counts on every thread, so this binary has a single test. It does not see what a
//! threaded BLAS takes from `malloc`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use amanpg::{
    Backend, Data, Execution, MatMut, MatRef, Matrix, Method, Penalty, ProximalProblem, Settings,
    SparsePca, SparseRef, Threads, Workspace, generate,
};

static CALLS: AtomicUsize = AtomicUsize::new(0);
static BYTES: AtomicUsize = AtomicUsize::new(0);
static IS_FIRST: AtomicBool = AtomicBool::new(true);

thread_local! {
    /// The first thread to allocate runs the test harness, whose bookkeeping is not counted.
    static IS_HARNESS: Cell<bool> = Cell::new(IS_FIRST.swap(false, SeqCst));
}

struct Counting;

#[allow(unsafe_code)]
// SAFETY: every call goes to the system's allocator unchanged. The provided `alloc_zeroed` and
// `realloc` call `alloc`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !IS_HARNESS.get() {
            CALLS.fetch_add(1, SeqCst);
            BYTES.fetch_add(layout.size(), SeqCst);
        }
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        // SAFETY: `System` allocated it.
        unsafe { System.dealloc(address, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// How much `counter` grows during `work`.
fn growth<T>(counter: &AtomicUsize, work: impl FnOnce() -> T) -> usize {
    let before = counter.load(SeqCst);
    black_box(work());
    counter.load(SeqCst) - before
}

#[test]
fn only_set_up_allocates() {
    // With one test thread, the harness runs the test itself.
    IS_HARNESS.set(false);
    the_counter_sees_other_threads();
    solves_allocate_nothing();
    kernels_allocate_nothing();
    required_bytes_are_what_a_workspace_takes();
    data_is_not_copied();
}

fn executions() -> [Execution; 4] {
    [(Backend::Tuned, 1), (Backend::Tuned, 3), (Backend::Blas, 1), (Backend::Blas, 3)].map(
        |(backend, count)| {
            Execution::new().backend(backend).threads(Threads::Count(count)).timing(count > 1)
        },
    )
}

fn the_counter_sees_other_threads() {
    let elsewhere = || std::thread::spawn(|| black_box(vec![0_u8; 1 << 20])).join();
    assert!(growth(&BYTES, elsewhere) >= 1 << 20);
}

fn solves_allocate_nothing() {
    // Wide enough to be split among threads, and with enough samples for single precision.
    let (m, n) = (48, 1200);
    let a = generate::random(m, n, 1).unwrap();
    let single: Vec<_> = (0..m * n).map(|k| a[(k % m, k / m)] as f32).collect();
    let offset = Matrix::from_fn(m, n, |i, j| a[(i, j)] + 1e8).unwrap();
    let covariance = Matrix::from_fn(200, 200, |i, j| 0.9_f64.powi(i.abs_diff(j) as i32)).unwrap();
    let offsets: Vec<usize> = (0..=n).map(|j| 12 * j).collect();
    let indices: Vec<usize> = (0..12 * n).map(|k| 4 * (k % 12) + k / 12 % 4).collect();
    let values: Vec<f64> = indices.iter().enumerate().map(|(k, &i)| a[(i, k / 12)]).collect();
    let sparse = SparseRef::csc(m, n, &offsets, &indices, &values).unwrap();

    let forms: [(&str, Data<'_>, usize); 8] = [
        ("dense", a.view().into(), 4),
        ("18 components", Data::covariance(&covariance), 18),
        ("tall", a.view().transpose().into(), 4),
        ("f32", MatRef::col_major(&single, m, n).unwrap().into(), 4),
        ("offset", offset.view().into(), 4),
        ("CSC", sparse.into(), 4),
        ("CSR", sparse.transpose().into(), 4),
        ("covariance", Data::covariance(&covariance), 4),
    ];
    for (form, data, p) in forms {
        let start = Matrix::from_fn(data.variables(), p, |i, j| f64::from(i == j)).unwrap();
        let lambdas = vec![0.15; p];
        for &method in Method::ALL {
            for execution in executions() {
                let model = SparsePca::new()
                    .components(p)
                    .settings(Settings::new().method(method).max_iterations(11))
                    .execution(execution);
                let mut solver = model.solver(data).unwrap();
                let calls = growth(&CALLS, || {
                    solver.solve(0.1).unwrap();
                    solver.solve(Penalty::PerComponent(&lambdas)).unwrap();
                    solver.set_start(start.view()).unwrap();
                    solver.solve_observed(0.2, &mut |_| ControlFlow::Break(())).unwrap()
                });
                assert_eq!(calls, 0, "{form}: {model:?}");
            }
        }
    }

    // Whole solves, which end by convergence.
    let weight = |i, j| if (i + j) % 3 == 0 { f64::INFINITY } else { 1.0 };
    let weights = Matrix::from_fn(n, 4, weight).unwrap();
    let penalties = [1.0.into(), 2.0.into(), Penalty::PerEntry(weights.view())];
    for method in [Method::Auto, Method::Amanpg, Method::AmanpgD] {
        for execution in executions() {
            let model = SparsePca::new().settings(Settings::new().method(method));
            let mut solver = model.execution(execution).solver(&a).unwrap();
            let calls = growth(&CALLS, || penalties.map(|each| solver.solve(each).unwrap()));
            assert_eq!(calls, 0, "{solver:?}");
        }
    }

    // A solve that is long enough, on enough samples, to go over to words.
    let a = generate::random(150, 1500, 1).unwrap();
    let mut solver = SparsePca::new().solver(&a).unwrap();
    assert_eq!(growth(&CALLS, || assert!(solver.solve(0.5).unwrap().iterations > 20)), 0);
}

fn kernels_allocate_nothing() {
    let (m, n) = (20, 1500);
    let (a, norms) = (generate::random(m, n, 1).unwrap(), vec![1.0; n]);
    for (p, execution) in [4, 18].into_iter().flat_map(|p| executions().map(|each| (p, each))) {
        let mut on = Workspace::new(m, n, p, &execution).unwrap();
        let x = Matrix::from_fn(n, p, |i, j| f64::from(i == j)).unwrap();
        let zeros = |rows| Matrix::zeros(rows, p).unwrap();
        let (mut u, [mut g, mut w, mut y], [mut d, mut psi]) =
            (zeros(m), [n; 3].map(zeros), [p; 2].map(zeros));
        // Row-major operands go through the workspace's own room.
        let mut by_rows = vec![0.0; n * p];
        let (x, mut eta) = (x.view(), MatMut::row_major(&mut by_rows, n, p).unwrap());

        let calls = growth(&CALLS, || {
            on.objective(&a, x, u.view_mut()).unwrap();
            on.gradient(&a, u.view(), y.view_mut()).unwrap();
            on.projection(x, y.view(), g.view_mut()).unwrap();
            on.diagonal_weight(&norms, u.view(), 0.1, w.view_mut()).unwrap();
            let problem = ProximalProblem::new(x, g.view(), 0.1, 1.0).weight(w.view());
            on.psi(&problem, d.view(), psi.view_mut()).unwrap();
            on.psi_jacobian(&problem, d.view(), d.view(), psi.view_mut()).unwrap();
            on.proximal_direction(&problem, d.view_mut(), eta.view_mut()).unwrap();
            on.retraction(x, eta.view(), y.view_mut()).unwrap();
            on.inverse_retraction(x, y.view(), eta.view_mut()).unwrap();
        });
        assert_eq!(calls, 0, "p = {p}, {execution:?}");
    }
}

fn required_bytes_are_what_a_workspace_takes() {
    /// Room for what the figure leaves out: the records of threads.
    const SLACK: usize = 4096;
    for (m, n, p) in [(1, 1, 1), (40, 3000, 4), (5000, 60, 16), (320, 9000, 20)] {
        for execution in executions() {
            let mut required = 0;
            let asking = growth(&BYTES, || {
                required = Workspace::required_bytes(m, n, p, &execution).unwrap();
            });
            let taken = growth(&BYTES, || Workspace::new(m, n, p, &execution).unwrap());
            let case = (m, n, p, execution, required, taken);
            assert!(asking < SLACK && (required..required + SLACK).contains(&taken), "{case:?}");
        }
    }
}

fn data_is_not_copied() {
    let (m, n) = (400, 40_000);
    let double: Vec<f64> = (0..m * n).map(|k| (k * k % 1009) as f64).collect();
    let single: Vec<f32> = double.iter().map(|&entry| entry as f32).collect();
    let model = SparsePca::new().components(1).execution(executions()[0].clone());
    let set_up = |data: Data<'_>, reduced| {
        growth(&BYTES, || model.clone().reduced_precision(reduced).solver(data).unwrap())
    };
    let double = MatRef::row_major(&double, m, n).unwrap().into();
    let single = MatRef::row_major(&single, m, n).unwrap().into();

    // A copy in single precision would be 4mn bytes, and is made only of `f64`s, if allowed.
    let (exact, copy) = (set_up(double, false), 4 * m * n);
    assert!(exact < copy && set_up(single, true) < copy, "{exact}");
    assert!(set_up(double, true) - exact < copy + copy / 10);
}
