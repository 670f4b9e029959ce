//! The figures of docs/choosing-sparsity.md, which `--ignored --nocapture` prints.

use amanpg::{SparsePca, Status};

use crate::support::real_data;

/// The name, p, non-zeros, and the baseline's adjusted variance from one start and from 33.
const CASES: [(&str, usize, usize, f64, f64); 6] = [
    ("khan", 3, 50, 91.97, 92.42),
    ("nci60", 4, 50, 106.80, 113.47),
    ("alon", 4, 20, 55.99, 61.68),
    ("digits", 6, 8, 18.08, 19.42),
    ("meth_kirp27k", 4, 100, 348.80, 386.08),
    ("meth_christensen", 4, 25, 75.61, 75.49),
];

#[test]
#[ignore = "needs the real data sets"]
fn a_number_of_non_zeros_beats_the_baseline() {
    let mut mean_gain = 0.0;
    for (name, p, count, one_start, more_starts) in CASES {
        let fit = SparsePca::new().components(p).nonzeros(&[count]).fit(&real_data(name)).unwrap();
        let variance: f64 = fit.adjusted_variance.iter().sum();
        println!("{name}: {variance:.2} for {one_start} and {more_starts}");
        assert!(variance > one_start.max(more_starts) && fit.orthogonality_error < 1e-10);
        assert_eq!((fit.status, fit.nonzeros), (Status::Converged, vec![count; p]));
        mean_gain += (variance / one_start - 1.0) / CASES.len() as f64;
    }
    println!("mean gain {mean_gain:.4}");
    assert!(mean_gain > 0.05);
}

#[test]
#[ignore = "needs the real data sets"]
fn a_share_of_zeros_costs_under_three_solves() {
    let mut ratios = Vec::new();
    for (name, p, ..) in CASES {
        let (a, model) = (real_data(name), SparsePca::new().components(p));
        for share in [0.1, 0.3, 0.5, 0.7] {
            let found = model.clone().sparsity(share).fit(&a).unwrap();
            assert!((found.sparsity - share).abs() <= 0.01, "{name}: {}", found.sparsity);
            let direct = model.clone().lambda(found.lambda.unwrap()[0]).fit(&a).unwrap();
            ratios.push(found.gradients as f64 / direct.gradients as f64);
        }
    }
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    println!("geometric mean {mean:.2} of {ratios:.1?}");
    assert!(mean < 3.0);
}
