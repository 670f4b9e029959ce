//! Threads change no bit of a fit, and solvers can move between threads and run at once.

use std::thread;

use amanpg::{Backend, Data, Fit, Method, Settings, SparsePca, Threads, Workspace};

use crate::support::*;

/// A few iterations show a difference in the last bit as well as many.
fn brief(method: Method, threads: Threads) -> SparsePca {
    model(5, 0.5)
        .settings(Settings::new().method(method).max_iterations(6))
        .execution(serial(Backend::Tuned).threads(threads))
}

fn fingerprint(fit: Fit) -> Vec<u64> {
    let figures = [fit.objective, fit.stationarity].into_iter().chain(fit.adjusted_variance);
    let matrices = fit.scores.iter().chain([&fit.loadings]).flat_map(bits);
    matrices.chain(figures.map(f64::to_bits)).chain([fit.ledger.total().flops]).collect()
}

#[test]
fn fits_are_bit_identical_on_1_2_3_and_7_threads() {
    // Wide enough for products with A to fall into 8 parts, and tall enough for single precision.
    let wide = map(&structured(48, 16_501, 1), |_, _, entry| entry.max(0.0));
    let (single, sparse) = (Layout::RowMajor.single(&wide), Compressed::new(&wide));
    let (offset, square) = (map(&wide, |_, _, entry| entry + 1e8), structured(300, 400, 2));
    let covariance = inner(&square, &square);
    let [csc, csr] = sparse.views().map(Data::from);
    let dense =
        [wide.view(), wide.view().transpose(), offset.view(), square.view()].map(Data::from);
    let others = [single.view().into(), csc, csr, Data::covariance(&covariance)];

    for (form, data) in dense.into_iter().chain(others).enumerate() {
        for method in [Method::Auto, Method::AmanpgD] {
            let [one, others @ ..] = [1, 2, 3, 7]
                .map(|count| fingerprint(brief(method, Threads::Count(count)).fit(data).unwrap()));
            assert!(others.iter().all(|other| *other == one), "form {form}, {method}");
        }
    }
}

#[test]
fn many_solvers_move_to_other_threads_and_run_at_once() {
    let a = structured(50, 2000, 1);
    let solver = |k: usize| {
        let backend = [Backend::Tuned, Backend::Blas][k % 2];
        let model = brief(METHODS[k % 3], Threads::AllCores);
        model.execution(serial(backend).threads(Threads::Count(2))).solver(&a).unwrap()
    };
    let solve = |mut solver: amanpg::Solver<'_>| {
        (solver.solve(0.5).unwrap(), bits(&owned(solver.solution())))
    };

    let one_by_one: Vec<_> = (0..6).map(solver).map(solve).collect();
    let solvers: Vec<_> = (0..6).map(solver).collect();
    let at_once: Vec<_> = thread::scope(|scope| {
        let running: Vec<_> =
            solvers.into_iter().map(|solver| scope.spawn(move || solve(solver))).collect();
        running.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    assert!(at_once == one_by_one);
}

const _: () = {
    const fn is_send<T: Send>() {}
    const fn is_shared<T: Send + Sync>() {}
    is_send::<Workspace>();
    is_shared::<(SparsePca, Fit, Data<'_>, amanpg::Error)>();
};

#[cfg(feature = "rayon")]
#[test]
fn the_callers_pool_gives_the_same_bits_and_no_global_pool_is_started() {
    use rayon_core::ThreadPoolBuilder;

    let a = structured(50, 4001, 1);
    let fit = |threads| fingerprint(brief(Method::Auto, threads).fit(&a).unwrap());
    let expected = fit(Threads::Count(1));
    assert!(fit(Threads::CallerPool) == expected, "outside any pool");
    for size in [1, 3] {
        let pool = ThreadPoolBuilder::new().num_threads(size).build().unwrap();
        let (first, second) = pool.join(|| fit(Threads::CallerPool), || fit(Threads::CallerPool));
        assert!(first == expected && second == expected, "a pool of {size}");
    }
    // This fails if the global pool exists already.
    ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
}

#[cfg(feature = "rayon")]
#[test]
fn a_fit_reports_the_size_of_the_callers_pool() {
    let a = structured(10, 40, 1);
    for size in [1, 5] {
        let pool = rayon_core::ThreadPoolBuilder::new().num_threads(size).build().unwrap();
        let fit = pool.install(|| brief(Method::Auto, Threads::CallerPool).fit(&a));
        assert_eq!(fit.unwrap().threads, size);
    }
}
