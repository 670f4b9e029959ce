//! The search for a number of non-zeros: what it finds, and what that may not depend on.

use amanpg::{Data, Fit, Matrix, Scale, Settings, SparsePca, Status};

use crate::support::*;

fn counted(components: usize, counts: &[usize]) -> SparsePca {
    model(components, 0.0).nonzeros(counts)
}

fn total(fit: &Fit) -> f64 {
    fit.adjusted_variance.iter().sum()
}

/// Each component's variables, in order of the first.
fn supports(fit: &Fit) -> Vec<Vec<usize>> {
    let (n, p) = fit.loadings.shape();
    let support = |j| Vec::from_iter((0..n).filter(|&i| fit.loadings[(i, j)] != 0.0));
    let mut supports = Vec::from_iter((0..p).map(support));
    supports.sort();
    supports
}

fn blocks(groups: usize, size: usize) -> Vec<Vec<usize>> {
    (0..groups).map(|group| Vec::from_iter(group * size..(group + 1) * size)).collect()
}

/// `groups` factors with this correlation, each behind `size` noisy variables.
fn planted((groups, size, correlation): (usize, usize, f64), seed: u64) -> Matrix {
    let factors = random(100, groups + 1, 2 * seed);
    let noise = random(100, groups * size, 2 * seed + 1);
    matrix(100, groups * size, |i, j| {
        let own = (1.0 - correlation).sqrt() * factors[(i, j / size)];
        correlation.sqrt() * factors[(i, groups)] + own + 0.5 * noise[(i, j)]
    })
}

#[test]
fn planted_groups_are_recovered() {
    let mut recovered = 0;
    for design @ (groups, size, _) in [(2, 10, 0.6), (3, 10, 0.5), (4, 50, 0.3), (8, 40, 0.4)] {
        for seed in 0..10 {
            let fit = counted(groups, &[size]).fit(&planted(design, seed)).unwrap();
            recovered += usize::from(supports(&fit) == blocks(groups, size));
        }
    }
    assert!(recovered >= 39, "{recovered} of 40");
    for (name, groups, size) in [("modules-2x5", 2, 5), ("two-groups", 2, 3)] {
        let fit = counted(groups, &[size]).fit(&case(&format!("answers/{name}.csv"))).unwrap();
        assert_eq!(supports(&fit), blocks(groups, size), "{name}");
    }
}

#[test]
fn reordering_the_data_reorders_the_answer() {
    let (a, b) = (case("answers/order-a.csv"), case("answers/order-b.csv"));
    let noise = random(25, 300, 1);
    let shuffled = matrix(25, 300, |i, j| noise[(i * 7 % 25, 299 - j)]);
    for (a, b, counts) in [(&a, &b, &[10][..]), (&noise, &shuffled, &[1, 2, 9, 40])] {
        // A short search ends far from the best, so only the same path gives the same answer.
        for model in [counted(4, counts), counted(4, counts).starts(4).seed(3)] {
            let (x, y) = (model.fit(a).unwrap().loadings, model.fit(b).unwrap().loadings);
            let restored = map(&y, |i, j, _| y[(y.rows() - 1 - i, j)]);
            assert_close(&restored, &x, 1e-6, counts);
        }
    }
}

#[test]
fn more_non_zeros_never_lower_the_total() {
    let a = structured(40, 12, 5);
    let (mut counts, mut last) = ([6, 2, 3, 1, 2], 0.0);
    for j in [0, 1, 3, 2] {
        counts[j] += 1;
        let reached = total(&counted(5, &counts).fit(&a).unwrap());
        assert!(reached > last - 1e-7, "{counts:?}: {reached} after {last}");
        last = reached;
    }
}

#[test]
fn ties_and_copies_converge_to_the_known_best() {
    // With all correlations r, k variables have variance 1 + (k − 1)r, and two such sets that are
    // disjoint have covariance kr.
    let equal = matrix(10, 10, |i, j| if i == j { 1.0 } else { 0.5 });
    let fit = counted(2, &[5]).fit(Data::covariance(&equal)).unwrap();
    assert_eq!(fit.status, Status::Converged);
    assert!(total(&fit) > 3.0 + (3.0 - 2.5 * 2.5 / 3.0) - 1e-7, "{}", total(&fit));

    let fit = counted(3, &[2]).fit(Data::covariance(&identity(6, 6))).unwrap();
    assert_near(total(&fit), 3.0, 1e-12, "no correlation");

    // Five copies of each of six uncorrelated variables, of which a component can take four.
    let originals = orthonormal(20, 6, 1);
    let copies = matrix(20, 30, |i, j| originals[(i, j % 6)] * (1 + j / 6) as f64);
    let fit = counted(3, &[4]).center(false).fit(&copies).unwrap();
    assert_eq!((fit.status, &fit.nonzeros[..]), (Status::Converged, &[4; 3][..]));
    assert_near(total(&fit), 12.0, 1e-9, "copies");
}

/// Each of two components that fill a plane is the only one orthogonal to the other.
#[test]
fn components_that_share_variables_turn_together() {
    let covariance = matrix(3, 3, |i, j| [[4.0, 1.0, 0.0], [1.0, 2.0, 0.0], [0.0, 0.0, 0.1]][i][j]);
    let start = matrix(3, 2, |i, j| [[0.6, -0.8], [0.8, 0.6], [0.0, 0.0]][i][j]);
    let model = counted(2, &[2]).scale(Scale::None).start(start).starts(1);
    assert_near(total(&model.fit(Data::covariance(&covariance)).unwrap()), 6.0, 1e-8, "the trace");
}

#[test]
fn starts_and_seed_set_the_search() {
    let a = random(20, 300, 2);
    let fit = |starts, seed| counted(3, &[8]).starts(starts).seed(seed).fit(&a).unwrap();
    let (one, many) = (fit(1, 0), fit(30, 0));
    assert_eq!((one.starts, one.starts_at_best, many.starts), (1, 1, 30));
    assert!((1..30).contains(&many.starts_at_best), "{}", many.starts_at_best);
    assert!(total(&many) > total(&one) && 10 * one.gradients < many.gradients);
    assert_eq!(bits(&fit(2, 1).loadings), bits(&fit(2, 1).loadings));
    assert!((2..6).any(|seed| total(&fit(2, seed)) != total(&fit(2, 1))));

    let clear = counted(3, &[10]).starts(3).fit(&planted((3, 10, 0.1), 1)).unwrap();
    assert!(clear.starts_at_best >= 2, "{}", clear.starts_at_best);
}

#[test]
fn one_start_from_an_answer_stays_there_in_a_pass_or_two() {
    let a = random(20, 300, 2);
    let tight = counted(3, &[8]).settings(Settings::new().tolerance(1e-14));
    let found = tight.starts(10).fit(&a).unwrap();
    let again = counted(3, &[8]).start(found.loadings.clone()).starts(1).fit(&a).unwrap();
    assert_close(&again.loadings, &found.loadings, 1e-5, "loadings");
    assert!(again.status == Status::Converged && again.gradients <= 2, "{}", again.gradients);
}

#[test]
fn mostly_empty_data_has_the_components_of_its_dense_form() {
    let values = random(30, 5, 1);
    let a = matrix(90, 40, |i, j| {
        let is_stored = i % 3 == 0 && j % 4 == 0 && (i / 3 + j / 4) % 7 < 2;
        if is_stored { 2.0 + values[(i / 3, j % 5)] } else { 0.0 }
    });
    let compressed = Compressed::new(&a);
    for center in [true, false] {
        let model = counted(2, &[3]).center(center).starts(20);
        let expected = model.fit(&a).unwrap();
        for view in compressed.views() {
            assert_near(total(&model.fit(view).unwrap()), total(&expected), 1e-8, center);
        }
    }
}
