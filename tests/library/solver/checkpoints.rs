//! A running fit shows whole results, and ends as if it had not.

use std::time::Duration;

use amanpg::{Fit, Matrix, Method, SparsePca, Status};

use crate::support::*;

fn checkpoints(model: &SparsePca, a: &Matrix, interval: Duration) -> Vec<Fit> {
    let mut saved = Vec::new();
    let (observer, save) = (&mut |_: &_| stop_if(false), &mut |fit: &Fit| saved.push(fit.clone()));
    let fit = model.fit_checkpointed(a, observer, interval, save).unwrap();
    let plain = model.fit(a).unwrap();
    assert_eq!((bits(&fit.loadings), fit.gradients), (bits(&plain.loadings), plain.gradients));
    saved
}

#[test]
fn each_checkpoint_is_a_true_fit_and_the_last_is_nearly_the_result() {
    let a = structured(30, 60, 1);
    for method in [Method::Auto, Method::Amanpg, Method::Manpg, Method::Soc] {
        let model = model_with(3, 0.8, method);
        let saved = checkpoints(&model, &a, Duration::ZERO);
        for fit in &saved {
            assert_valid(fit);
            assert_eq!((fit.status, &fit.lambda), (Status::Interrupted, &Some(vec![0.8; 3])));
            let scores = product(&standardised(&a), &fit.loadings);
            assert_close(fit.scores.as_ref().unwrap(), &scores, 1e-10, method);
            let penalty: f64 = entries(&fit.loadings).map(|x| 0.8 * x.abs()).sum();
            assert_near(fit.objective, penalty - squared_norm(&scores), 1e-10, method);
        }
        let (last, result) = (saved.last().unwrap(), model.fit(&a).unwrap());
        assert_near(last.objective, result.objective, 1e-6, method);
        assert!(last.objective < saved[0].objective && last.sparsity > 0.3);
        let resumed = model.clone().start(last.loadings.clone()).fit(&a).unwrap();
        assert!(resumed.iterations < result.iterations, "{method}");
    }
}

#[test]
fn a_search_for_lambda_and_gpower_have_checkpoints_too() {
    let a = structured(30, 60, 1);
    let saved = checkpoints(&model(3, 0.0).sparsity(0.6), &a, Duration::ZERO);
    assert!((saved.last().unwrap().sparsity - 0.6).abs() < 0.02);
    let saved = checkpoints(&model_with(3, 0.5, Method::GpowerL0), &a, Duration::ZERO);
    assert!(saved.last().unwrap().sparsity > 0.3);
}

#[test]
fn a_search_for_nonzeros_shows_only_points_that_have_them() {
    let saved = checkpoints(&model(3, 0.0).nonzeros(&[8]), &structured(30, 60, 1), Duration::ZERO);
    assert!(!saved.is_empty());
    for fit in &saved {
        assert_valid(fit);
        assert!(fit.lambda.is_none() && fit.nonzeros.iter().all(|&count| count <= 8), "{fit:?}");
    }
}

#[test]
fn none_is_made_before_the_interval_has_passed() {
    assert!(checkpoints(&model(3, 0.8), &structured(30, 60, 1), Duration::MAX).is_empty());
}
