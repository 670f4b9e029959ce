//! Cross-validation.

use amanpg::select::CrossValidation;
use amanpg::{Matrix, Scale, SparsePca};

use super::{Design, noise, small};
use crate::support::{matrix, random};

#[test]
fn chooses_the_planted_variables() {
    let cases = [
        (small(), Scale::UnitNorm),
        (small(), Scale::None),
        (Design { between: 0.3, ..small() }, Scale::UnitNorm),
    ];
    for (seed, (design, scale)) in (0..).zip(cases) {
        let (planted, model) = (design.plant(seed), SparsePca::new().components(3).scale(scale));
        let tuning = CrossValidation::new().run(&model, &planted.data).unwrap();
        assert!(tuning.curves.iter().all(|curve| !curve.is_noise));
        let f1 = planted.f1(&model.nonzeros(&tuning.nonzeros).fit(&planted.data).unwrap().loadings);
        assert!(f1 > 0.9, "case {seed}: {f1} with {:?}", tuning.nonzeros);
    }
}

#[test]
fn takes_the_smallest_count_within_a_standard_error_of_the_best() {
    let planted = Design { least_loading: 0.1, sizes: 60..=90, ..small() }.plant(0);
    let validation = CrossValidation::new().candidates(&Vec::from_iter(1..=120));
    let tuning = validation.run(&SparsePca::new().components(3), &planted.data).unwrap();
    for (curve, &chosen) in tuning.curves.iter().zip(&tuning.nonzeros) {
        let best = tuning.candidates.binary_search(&curve.best).unwrap();
        assert!(curve.means.iter().all(|&mean| mean <= curve.means[best]));
        let bar = curve.means[best] - curve.standard_errors[best];
        let first = curve.means.iter().position(|&mean| mean >= bar).unwrap();
        assert_eq!([chosen, curve.chosen], [tuning.candidates[first]; 2]);
    }
    assert!(tuning.curves.iter().any(|curve| curve.chosen < curve.best));
}

/// K variables of correlation ρ have a leading eigenvalue of 1 + (K − 1)ρ.
#[test]
fn held_out_variance_is_the_populations() {
    let design = Design { shape: (4000, 30), groups: 1..=1, sizes: 12..=12, ..Design::default() };
    let validation = CrossValidation::new().candidates(&[12, 99, 4, 4, 8]).folds(4);
    let tuning = validation.run(&SparsePca::new().components(1), &design.plant(0).data).unwrap();
    assert_eq!((&tuning.candidates[..], tuning.folds), (&[4, 8, 12, 30][..], 4));
    for (mean, expected) in tuning.curves[0].variances.iter().zip([2.5, 4.5, 6.5, 6.5]) {
        assert!((mean / expected - 1.0).abs() < 0.05, "{mean} for {expected}");
    }
    assert_eq!(tuning.nonzeros, [12]);
}

/// Every variable follows the factor, so held-out variance rises to the last one.
#[test]
fn leaves_out_variables_that_add_no_more_than_chance_would() {
    let (noise, factor) = (random(80, 600, 0), random(80, 1, 1));
    let tune = |loading: fn(usize) -> f64| {
        let data = matrix(80, 600, |i, j| noise[(i, j)] + loading(j) * factor[(i, 0)]);
        CrossValidation::new().run(&SparsePca::new().components(1), &data).unwrap()
    };
    let tuning = tune(|j| if j < 40 { 2.0 } else { 0.2 });
    let variances = &tuning.curves[0].variances;
    assert!(
        variances[variances.len() - 1]
            > 1.2 * variances[tuning.candidates.partition_point(|&count| count < 40)]
    );
    assert!((36..=48).contains(&tuning.nonzeros[0]), "{:?}", tuning.nonzeros);
    // Without the strong ones, the weak are all that the component has.
    assert!(tune(|_| 0.25).nonzeros[0] > 100);
}

#[test]
fn calls_noise_noise() {
    let flags = |design: Design, p| -> Vec<_> {
        let tuning =
            CrossValidation::new().run(&SparsePca::new().components(p), &design.plant(0).data);
        tuning.unwrap().curves.iter().map(|curve| curve.is_noise).collect()
    };
    assert_eq!(flags(noise(), 2), [true, true]);
    assert_eq!(flags(small(), 4), [false, false, false, true]);
}

#[test]
fn takes_fewer_components_than_the_default_where_the_rank_is_less() {
    let data = Matrix::from_fn(20, 6, |i, j| ((i * i + 3) % (5 + 2 * (j % 2))) as f64).unwrap();
    assert_eq!(CrossValidation::new().run(&SparsePca::new(), &data).unwrap().nonzeros.len(), 2);
}
