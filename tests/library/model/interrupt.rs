//! Stopping at any stage.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use amanpg::{Data, Error, Grid, Normalize, SparsePca, SparseRef, Status};

use super::counts;
use crate::support::*;

/// A model whose condition holds just once, at this asking, and how often it has been asked.
fn stopping_at(model: &SparsePca, asking: usize) -> (SparsePca, Arc<AtomicUsize>) {
    let asked = Arc::new(AtomicUsize::new(0));
    let counter = asked.clone();
    (model.clone().stop_when(move || counter.fetch_add(1, Relaxed) == asking), asked)
}

#[test]
fn a_stop_at_any_moment_gives_an_error_and_later_valid_loadings() {
    let (wide, tall) = (counts(20, 1000, 1), counts(5000, 10, 1));
    let (covariance, model) = (scatter(&tall), model(2, 0.5));
    for (model, data) in [
        (model.clone(), Data::from(&wide)),
        (model.clone().normalize(Normalize::Counts).min_samples(2), Data::from(&tall)),
        (model.clone(), Data::covariance(&covariance)),
    ] {
        let mut asking = 0;
        let fit = loop {
            let (model, asked) = stopping_at(&model, asking);
            match model.fit(data) {
                Ok(fit) => break fit,
                Err(error) => {
                    assert_eq!((error, asked.load(Relaxed)), (Error::Interrupted, asking + 1))
                }
            }
            asking += 1;
        };
        assert!(asking > 4, "{asking}");
        assert_eq!(fit.status, Status::Interrupted);
        assert_valid(&fit);
        let points = stopping_at(&model, asking).0.path(data, Grid::Lambdas(&[0.5, 1.0])).unwrap();
        assert_eq!(Vec::from_iter(points.iter().map(|point| point.status)), [Status::Interrupted]);

        let never = stopping_at(&model, usize::MAX).0.fit(data).unwrap();
        assert_eq!(bits(&never.loadings), bits(&model.fit(data).unwrap().loadings));
    }
}

#[test]
fn the_block_iteration_stops_between_steps() {
    let n = 1600;
    let (offsets, indices): (Vec<_>, Vec<_>) = ((0..=n).collect(), (0..n).collect());
    let values: Vec<_> = (0..n).map(|j| 1.5 + j as f64).collect();
    let diagonal = SparseRef::csr(n, n, &offsets, &indices, &values).unwrap();
    // Standardising asks less than ten times.
    let (model, _) = stopping_at(&model(2, 0.1).scale(amanpg::Scale::None), 20);
    assert_eq!(model.fit(diagonal).unwrap_err(), Error::Interrupted);
}
