//! The figures of docs/choosing-sparsity.md, which `--ignored --nocapture` prints.

use amanpg::SparsePca;

use crate::support::real_data;

/// The name and p.
const CASES: [(&str, usize); 6] = [
    ("khan", 3),
    ("nci60", 4),
    ("alon", 4),
    ("digits", 6),
    ("meth_kirp27k", 4),
    ("meth_christensen", 4),
];

#[test]
#[ignore = "needs the real data sets"]
fn a_share_of_zeros_costs_under_three_solves() {
    let mut ratios = Vec::new();
    for (name, p) in CASES {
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
