//! A number of non-zeros on the public data sets.

use amanpg::{Data, Fit, SparsePca, Status};

use crate::support::*;

/// The name, p, non-zeros, and the total adjusted variance that release 0.1.0 reached.
const CASES: [(&str, usize, usize, f64); 8] = [
    ("khan", 3, 50, 92.53),
    ("nci60", 4, 50, 116.12),
    ("alon", 4, 20, 62.38),
    ("alon", 5, 100, 280.51),
    ("alon", 6, 100, 305.58),
    ("digits", 6, 8, 19.72),
    ("meth_kirp27k", 4, 100, 387.25),
    ("meth_christensen", 4, 25, 76.10),
];

fn total(fit: &Fit) -> f64 {
    fit.adjusted_variance.iter().sum()
}

#[test]
#[ignore = "needs the real data sets"]
fn no_variance_is_lost_against_the_first_release() {
    for (name, p, count, released) in CASES {
        let fit = SparsePca::new().components(p).nonzeros(&[count]).fit(&real_data(name)).unwrap();
        assert_valid(&fit);
        // The figures are rounded.
        assert!(total(&fit) > released - 0.005, "{name}: {}", total(&fit));
        assert_eq!((fit.status, fit.nonzeros), (Status::Converged, vec![count; p]));
    }
}

#[test]
#[ignore = "needs the real data sets"]
fn more_non_zeros_never_lower_the_total_on_pitprops() {
    let folder = std::env::var("AMANPG_DATA").unwrap();
    let text = std::fs::read_to_string(format!("{folder}/pitprops.csv")).unwrap();
    let cells = text.lines().skip(1).flat_map(|line| line.split(','));
    let cells = Vec::from_iter(cells.map(|cell| cell.trim().parse::<f64>().unwrap()));
    let correlations = matrix(13, 13, |i, j| cells[13 * i + j]);
    let share = |counts: &[usize]| {
        let fit = SparsePca::new().nonzeros(counts).fit(Data::covariance(&correlations));
        fit.unwrap().variance_vs_total
    };
    for counts in [[6, 2, 2, 1, 1, 1], [7, 2, 3, 1, 1, 1], [7, 4, 4, 1, 1, 1]] {
        let reached = share(&counts);
        assert!(reached >= 0.7365, "{counts:?}: {reached}");
        for j in 0..6 {
            let mut more = counts;
            more[j] += 1;
            assert!(share(&more) > reached - 1e-8, "{more:?}");
        }
    }
}
