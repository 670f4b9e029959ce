//! Input that the procedures refuse, and shapes that they barely take.

use amanpg::select::{CrossValidation, ParallelAnalysis, Subsampling};
use amanpg::{Data, Error, Matrix, Result, SparsePca};

use crate::support::random;

fn assert_says<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

#[test]
fn options_out_of_range_are_named() {
    let (data, model) = (random(12, 9, 0), SparsePca::new().components(2).nonzeros(&[3]));
    let fit = model.fit(&data).unwrap();
    assert_says(ParallelAnalysis::new().permutations(1).run(&model, &data), "permutations is 1");
    for folds in [0, 1, 13] {
        assert_says(CrossValidation::new().folds(folds).run(&model, &data), "number of folds");
    }
    assert_says(CrossValidation::new().candidates(&[]).run(&model, &data), "counts to try");
    assert_says(CrossValidation::new().candidates(&[3, 0]).run(&model, &data), "non-zeros is 0");
    assert_says(Subsampling::new().subsamples(0).run(&model, &data, &fit), "subsamples is 0");
    assert_says(Subsampling::new().run(&model, &random(12, 8, 0), &fit), "the fit's loadings");
}

#[test]
fn too_few_samples_are_named() {
    let (data, model) = (random(5, 9, 0), SparsePca::new().components(3).nonzeros(&[2]));
    assert_says(ParallelAnalysis::new().run(&model, &random(3, 9, 0)), "samples is 3");
    assert_says(CrossValidation::new().run(&model, &data), "train on in a fold is 4");
    assert_says(Subsampling::new().run(&model, &data, &model.fit(&data).unwrap()), "samples is 5");
}

#[test]
fn a_covariance_matrix_or_a_nan_is_refused() {
    let (mut data, model) = (random(9, 9, 0), SparsePca::new().components(1).nonzeros(&[2]));
    let fit = model.fit(&data).unwrap();
    data[(7, 4)] = f64::NAN;
    for (data, words) in
        [(Data::covariance(&data), "no samples"), ((&data).into(), "row 7, column 4")]
    {
        assert_says(ParallelAnalysis::new().run(&model, data), words);
        assert_says(CrossValidation::new().run(&model, data), words);
        assert_says(Subsampling::new().run(&model, data, &fit), words);
    }
}

#[test]
fn constant_data_has_no_rank() {
    let (data, model) = (Matrix::from_fn(10, 4, |_, j| j as f64).unwrap(), SparsePca::new());
    assert!(matches!(
        ParallelAnalysis::new().run(&model, &data),
        Err(Error::RankTooSmall { rank: 0, .. })
    ));
    assert!(matches!(
        CrossValidation::new().run(&model, &data),
        Err(Error::RankTooSmall { rank: 0, .. })
    ));
}

/// Few samples, few variables, and variables that are constant, repeated or in one sample only.
#[test]
fn awkward_data_gives_finite_results() {
    for (samples, variables) in [(5, 1), (5, 2), (6, 40), (40, 3), (11, 11)] {
        let values = random(samples, variables, 3);
        let entry = |i, j: usize| match j % 4 {
            0 => values[(i, j / 8)],
            1 => f64::from(i == j % samples),
            2 => 7.0,
            _ => values[(i, j)].signum(),
        };
        let data = Matrix::from_fn(samples, variables, entry).unwrap();
        for center in [true, false] {
            let model = SparsePca::new().center(center);
            let choice = ParallelAnalysis::new().run(&model, &data).unwrap();
            assert!(choice.threshold.is_finite() && choice.components <= variables);
            for curve in CrossValidation::new().folds(samples).run(&model, &data).unwrap().curves {
                assert!(
                    curve.means.iter().chain(&curve.standard_errors).all(|value| value.is_finite())
                );
            }
            let model = model.components(1).nonzeros(&[2]);
            let fit = model.fit(&data).unwrap();
            let stability = Subsampling::new().subsamples(5).run(&model, &data, &fit).unwrap();
            assert!(stability.frequencies.col(0).iter().all(|share| (0.0..=1.0).contains(share)));
        }
    }
}
