//! The library on the caller's communicator, with a split that the command would never make.

use std::env;
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;

use amanpg::{
    Error, Execution, Matrix, Method, Normalize, Settings, SparsePca, Status, Threads, Warning,
};
use mpi::traits::Communicator;

use crate::support::*;

/// This test launches itself, and then takes the part of a rank.
#[test]
fn lopsided_shares() {
    if env::var_os("OMPI_COMM_WORLD_RANK").is_some() {
        // Were it dropped by a panic, it would wait for the other ranks.
        let universe = ManuallyDrop::new(mpi::initialize().unwrap());
        as_a_rank(&universe.world());
        return drop(ManuallyDrop::into_inner(universe));
    }
    for ranks in RANKS {
        let mut command = mpirun();
        command.args(["-n", &ranks.to_string()]).arg(env::current_exe().unwrap());
        let job = run(command.args(["--exact", "library::lopsided_shares", "--nocapture"]));
        assert_eq!(job.status, Some(0), "{job:?}");
        assert_eq!(job.stdout.matches("a rank is done").count(), ranks, "{job:?}");
    }
}

fn as_a_rank(world: &impl Communicator) {
    let (rank, last) = (world.rank() as usize, world.size() as usize - 1);
    // Rank 0 has no variables, the last has nearly all, and those between have two each.
    let boundary = |rank: usize| if rank > last { 301 } else { 2 * rank.saturating_sub(1) };
    let held = boundary(rank)..boundary(rank + 1);
    let mut data = example(60, 301);
    let own =
        |data: &Matrix| Matrix::from_fn(60, held.len(), |i, j| data[(i, held.start + j)]).unwrap();
    let alone = Execution::new().threads(Threads::Count(1));
    let model = SparsePca::new().components(3).lambda(1.0).execution(alone.clone());
    let split = model.clone().execution(alone.communicator(world));

    for method in [Method::Auto, Method::Amanpg] {
        let settings = Settings::new().method(method);
        let expected = model.clone().settings(settings.clone()).fit(&data).unwrap();
        let fit = split.clone().settings(settings).fit(&own(&data)).unwrap();
        assert!((fit.objective / expected.objective - 1.0).abs() < 1e-8);
        assert_eq!(fit.loadings.shape(), (held.len(), 3));
        for (own, all) in (0..3).map(|j| (fit.loadings.col(j), expected.loadings.col(j))) {
            assert!(own.iter().zip(&all[held.clone()]).all(|(a, b)| (a - b).abs() < 1e-3));
        }
        assert!(fit.all_reduces.calls > 0 && expected.all_reduces.calls == 0);
    }

    let stop = if rank == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let stopped = split.fit_observed(&own(&data), &mut |_| stop);
    assert_eq!(stopped.unwrap().status, Status::Interrupted);

    let is_last = rank == last;
    let stopped = split.clone().stop_when(move || is_last).fit(&own(&data));
    assert_eq!(stopped.unwrap_err(), Error::Interrupted);

    // Totals and rare variables are over all ranks.
    let count = |i: usize, j: usize| match j % 50 {
        0 => f64::from(i == 0),
        _ => ((1 + i % 4) as f64 * (10.0 + data[(i, j)]).max(0.0)).round(),
    };
    let mut counts = Matrix::from_fn(60, 301, count).unwrap();
    let warnings = split.fit(&own(&counts)).unwrap().warnings;
    assert!(warnings.iter().any(|each| matches!(each, Warning::FollowsTotals { .. })));
    let [alone, shared] =
        [&model, &split].map(|each| each.clone().normalize(Normalize::Counts).min_samples(2));
    let (expected, fit) = (alone.fit(&counts).unwrap(), shared.fit(&own(&counts)).unwrap());
    assert!((fit.objective / expected.objective - 1.0).abs() < 1e-6);
    assert_eq!((fit.sample_total, fit.rare_variables), (expected.sample_total, 7));
    counts[(5, 300)] = -1.0;
    let error = shared.fit(&own(&counts)).unwrap_err();
    assert!(error.to_string().contains("-1 at row 5, column 300"), "{error}");

    data[(5, 300)] = f64::NAN;
    let error = split.fit(&own(&data)).unwrap_err();
    assert!(error.to_string().contains("row 5, column 300"), "{error}");
    assert_eq!(matches!(error, Error::OnAnotherRank { .. }), rank != last);
    println!("a rank is done");
}
