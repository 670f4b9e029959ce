//! Parallel analysis.

use amanpg::select::{ComponentChoice, ParallelAnalysis};
use amanpg::{Matrix, SparsePca, generate};

use super::{Design, noise, small};

fn choose(data: &Matrix) -> ComponentChoice {
    ParallelAnalysis::new().run(&SparsePca::new(), data).unwrap()
}

#[test]
fn counts_planted_factors() {
    let designs = [
        ("plain", small()),
        ("under a dominant factor", Design { dominant: 2.0, ..small() }),
        ("correlated", Design { between: 0.3, ..small() }),
        ("tall", Design { shape: (600, 24), sizes: 3..=8, ..small() }),
    ];
    for (name, design) in designs {
        let planted = design.plant(1);
        let choice = choose(&planted.data);
        assert_eq!(
            (choice.components, choice.is_noise, choice.has_more),
            (planted.factors, false, false),
            "{name}"
        );
    }
}

#[test]
fn finds_groups_that_no_principal_component_shows() {
    let design = Design { shape: (60, 700), sizes: 6..=6, correlations: 0.7..=0.7, ..small() };
    let choice = choose(&design.plant(0).data);
    assert!(choice.variances[2] < choice.threshold);
    assert_eq!(choice.components, 3);
}

#[test]
fn calls_noise_noise_and_puts_the_threshold_at_its_edge() {
    let data = noise().plant(0).data;
    let choice = choose(&data);
    assert_eq!((choice.components, choice.is_noise), (1, true));
    let edge = (1.0 + (300.0f64 / 79.0).sqrt()).powi(2);
    assert!((0.98..1.1).contains(&(choice.threshold / edge)), "{} and {edge}", choice.threshold);
    let pca = SparsePca::new().components(1).lambda(0.0).fit(&data).unwrap();
    assert!((choice.variances[0] / pca.pca_variance[0] - 1.0).abs() < 1e-9);
}

#[test]
fn stops_at_the_rank_of_exact_data() {
    let (left, right) = (generate::random(30, 2, 1).unwrap(), generate::random(2, 50, 2).unwrap());
    let entry = |i, j| left[(i, 0)] * right[(0, j)] + left[(i, 1)] * right[(1, j)];
    assert_eq!(choose(&Matrix::from_fn(30, 50, entry).unwrap()).components, 2);
}

#[test]
fn counts_the_means_only_without_centring() {
    let planted = small().plant(0).data;
    let data = Matrix::from_fn(80, 300, |i, j| planted[(i, j)] + (j % 3) as f64).unwrap();
    let count = |center| ParallelAnalysis::new().run(&SparsePca::new().center(center), &data);
    assert_eq!((count(false).unwrap().components, count(true).unwrap().components), (4, 3));
}
