//! What the three procedures share: threads, seeds, observers and forms of data.

use std::ops::ControlFlow;

use amanpg::select::{
    ComponentChoice, CrossValidation, ParallelAnalysis, Stability, Step, StepObserver, Subsampling,
    Tuning,
};
use amanpg::{Data, Error, Execution, Matrix, Normalize, Result, Scale, SparsePca, Threads};

use super::{Design, small};
use crate::support::{Compressed, stop_if};

fn data() -> Matrix {
    Design { shape: (60, 80), groups: 2..=2, sizes: 8..=14, ..small() }.plant(0).data
}

fn model(threads: usize) -> SparsePca {
    SparsePca::new()
        .components(2)
        .nonzeros(&[6])
        .execution(Execution::new().threads(Threads::Count(threads)))
}

type Results = (Result<ComponentChoice>, Result<Tuning>, Result<Stability>);

fn observed(model: &SparsePca, data: Data<'_>, observer: &mut StepObserver<'_>) -> Results {
    let fit = model.clone().stop_when(|| false).fit(data).unwrap();
    (
        ParallelAnalysis::new().permutations(8).run_observed(model, data, observer),
        CrossValidation::new().run_observed(model, data, observer),
        Subsampling::new().subsamples(7).run_observed(model, data, &fit, observer),
    )
}

fn all<'a>(model: &SparsePca, data: impl Into<Data<'a>>) -> (ComponentChoice, Tuning, Stability) {
    let (choice, tuning, stability) =
        observed(model, data.into(), &mut |_| ControlFlow::Continue(()));
    (choice.unwrap(), tuning.unwrap(), stability.unwrap())
}

fn assert_same_curves(found: &Tuning, expected: &Tuning, factor: f64) {
    assert_eq!(found.nonzeros, expected.nonzeros);
    for (found, expected) in found.curves.iter().zip(&expected.curves) {
        let mut pairs = found.variances.iter().zip(&expected.variances);
        assert!(pairs.all(|(found, expected)| (found / expected / factor - 1.0).abs() < 1e-8));
    }
}

#[test]
fn results_follow_the_seed_and_not_the_threads() {
    let (data, first) = (data(), all(&model(1), &data()));
    assert_eq!(all(&model(3), &data), first);
    let other = all(&model(1).seed(1), &data);
    assert!(other.0 != first.0 && other.1 != first.1 && other.2 != first.2);
}

#[test]
fn the_observer_sees_every_step_on_the_calling_thread() {
    for threads in [1, 3] {
        let (mut seen, caller) = (Vec::new(), std::thread::current().id());
        let _ = observed(&model(threads), (&data()).into(), &mut |Step { done, total, .. }| {
            assert_eq!(std::thread::current().id(), caller);
            seen.push((done, total));
            ControlFlow::Continue(())
        });
        seen.dedup();
        let steps =
            [9, 5, 7].into_iter().flat_map(|total| (0..=total).map(move |done| (done, total)));
        assert_eq!(seen, Vec::from_iter(steps));
    }
}

#[test]
fn an_observer_or_a_condition_interrupts() {
    let interrupted = (Err(Error::Interrupted), Err(Error::Interrupted), Err(Error::Interrupted));
    for threads in [1, 3] {
        let (data, model) = (data(), model(threads));
        assert_eq!(
            observed(&model, (&data).into(), &mut |step| stop_if(step.done == 2)),
            interrupted
        );
        assert_eq!(
            observed(&model.stop_when(|| true), (&data).into(), &mut |_| stop_if(false)),
            interrupted
        );
    }
}

#[test]
fn sparse_counts_give_what_dense_ones_do() {
    let data = data();
    let counts = Matrix::from_fn(60, 80, |i, j| (3.0 * data[(i, j)]).floor().max(0.0)).unwrap();
    let model = model(1).normalize(Normalize::Log1p);
    let (dense, sparse) = (all(&model, &counts), all(&model, Compressed::new(&counts).views()[1]));
    assert_eq!((sparse.0.components, sparse.0.is_noise), (dense.0.components, false));
    assert!((sparse.0.threshold / dense.0.threshold - 1.0).abs() < 0.15);
    assert_same_curves(&sparse.1, &dense.1, 1.0);
    assert_eq!(sparse.2, dense.2);

    let logarithms = Matrix::from_fn(60, 80, |i, j| counts[(i, j)].ln_1p()).unwrap();
    assert_eq!(all(&model.normalize(Normalize::None), &logarithms), dense);
}

#[test]
fn the_units_of_unscaled_data_change_no_choice() {
    let (data, model) = (data(), model(1).scale(Scale::None));
    let plain = all(&model, &data);
    for unit in [1e-120, 1e120] {
        let scaled =
            all(&model, &Matrix::from_fn(60, 80, |i, j| unit * (data[(i, j)] + 50.0)).unwrap());
        assert_eq!((scaled.0.components, &scaled.2), (plain.0.components, &plain.2));
        assert_same_curves(&scaled.1, &plain.1, unit * unit);
    }
}
