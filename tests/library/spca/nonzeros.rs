//! A given number of non-zeros in each component.

use amanpg::{Backend, Data, Execution, Fit, Matrix, Scale, Settings, SparsePca, Status, Threads};
use proptest::prelude::*;

use crate::support::*;

fn counted(components: usize, counts: &[usize]) -> SparsePca {
    model(components, 0.0).nonzeros(counts)
}

fn total(fit: &Fit) -> f64 {
    fit.adjusted_variance.iter().sum()
}

/// The non-zeros of each component, once it is known to be orthonormal and within its count.
#[track_caller]
fn feasible(fit: &Fit, counts: &[usize]) -> Vec<usize> {
    assert_valid(fit);
    let count = |j| count_nonzeros(fit.loadings.col(j));
    let found = Vec::from_iter((0..fit.loadings.cols()).map(count));
    assert!(found.iter().zip(counts.iter().cycle()).all(|(a, b)| a <= b), "{found:?}, {counts:?}");
    found
}

#[test]
fn counts_are_exact_and_the_figures_are_those_of_the_loadings() {
    for (a, p) in [(structured(30, 100, 1), 4), (random(80, 20, 1), 6)] {
        let listed = &[3, 12, 1, 7, 2, 5][..p];
        for counts in [&[1], &[2], &[8], &[15], listed] {
            let fit = counted(p, counts).fit(&a).unwrap();
            let expected = Vec::from_iter(counts.iter().copied().cycle().take(p));
            assert_eq!(feasible(&fit, counts), expected);
            assert_eq!((fit.status, &fit.lambda), (Status::Converged, &None), "{counts:?}");
            let scores = product(&standardised(&a), &fit.loadings);
            assert_near(fit.objective, -squared_norm(&scores), 1e-12, counts);
            assert_near(total(&fit), qr(&scores).1.iter().sum(), 1e-10, counts);
        }
    }
}

#[test]
fn one_component_matches_exhaustive_search() {
    for seed in 0..8 {
        let a = standardised(&random(12, 11, seed));
        let leading = |chosen: u32| {
            let part = map(&a, |_, j, entry| if chosen >> j & 1 == 1 { entry } else { 0.0 });
            // The norm of a high power of the Gram matrix gives its leading eigenvector.
            let mut power = inner(&part, &part);
            for _ in 0..16 {
                power = scaled(&inner(&power, &power), squared_norm(&power).recip());
            }
            squared_norm(&product(&part, &power)) / squared_norm(&power)
        };
        let best =
            (0..1 << 11).filter(|set: &u32| set.count_ones() == 3).map(leading).fold(0.0, f64::max);
        assert_near(total(&counted(1, &[3]).fit(&a).unwrap()), best, 1e-7, seed);
    }
}

#[test]
fn planted_groups_are_found_though_one_would_give_more_raw_variance_twice() {
    let (factors, noise) = (random(200, 2, 1), random(200, 300, 2));
    let a = matrix(200, 300, |i, j| match j {
        0..40 => factors[(i, 0)] + 0.1 * noise[(i, j)],
        40..50 => factors[(i, 1)] + 0.4 * noise[(i, j)],
        _ => noise[(i, j)],
    });
    let x = counted(2, &[10]).fit(&a).unwrap().loadings;
    assert!(x.col(0)[40..].iter().all(|&loading| loading == 0.0));
    assert!(x.col(1)[40..50].iter().all(|&loading| loading != 0.0));
}

#[test]
fn all_variables_or_more_give_pca() {
    for (a, p) in [(structured(20, 40, 1), 3), (random(30, 5, 1), 5), (random(9, 1, 1), 1)] {
        for count in [a.cols(), usize::MAX] {
            assert_near(counted(p, &[count]).fit(&a).unwrap().variance_vs_pca, 1.0, 1e-9, count);
        }
    }
}

#[test]
fn one_non_zero_takes_the_largest_of_uncorrelated_variables() {
    let a = map(&orthonormal(60, 50, 1), |_, j, entry| entry * (1 + j * 7 % 50) as f64);
    let fit = counted(3, &[1]).center(false).scale(Scale::None).fit(&a).unwrap();
    assert_near(total(&fit), 2500.0 + 2401.0 + 2304.0, 1e-12, "variance");
}

#[test]
fn threads_change_no_bit_and_the_form_of_the_data_no_component() {
    let a = structured(24, 700, 1);
    let fit = counted(3, &[6]).fit(&a).unwrap();
    for count in [1, 3] {
        let execution = Execution::new().threads(Threads::Count(count));
        let again = counted(3, &[6]).execution(execution).fit(&a).unwrap();
        assert_eq!(bits(&again.loadings), bits(&fit.loadings));
    }
    let a = structured(24, 60, 1);
    let (compressed, gram) = (Compressed::new(&a), scatter(&a));
    let fit = counted(3, &[6]).fit(&a).unwrap();
    let [by_columns, by_rows] = compressed.views().map(Data::from);
    for data in [by_columns, by_rows, Data::covariance(&gram), Data::from(&a)] {
        let other = counted(3, &[6]).execution(serial(Backend::Blas)).fit(data).unwrap();
        assert_close(&other.loadings, &fit.loadings, 1e-4, "loadings");
    }
}

#[test]
fn a_stop_at_any_time_leaves_a_feasible_result() {
    for (a, p) in [(structured(20, 40, 1), 3), (random(20, 7, 1), 7)] {
        let whole = counted(p, &[3]).fit(&a).unwrap();
        for limit in [0, 1, 2, 5, 20, whole.iterations / 2, whole.iterations - 1] {
            let mut calls = 0;
            let stopped = counted(p, &[3]).fit_observed(&a, &mut |_| {
                calls += 1;
                stop_if(calls > limit)
            });
            let stopped = stopped.unwrap();
            feasible(&stopped, &[3]);
            assert_eq!((stopped.status, stopped.iterations), (Status::Interrupted, limit));
            assert_eq!(calls, limit + 1);
        }
        let limited = counted(p, &[3]).settings(Settings::new().max_iterations(4)).fit(&a).unwrap();
        feasible(&limited, &[3]);
        assert_eq!((limited.status, limited.iterations), (Status::MaxIterations, 4));
    }
}

/// `n` independent variables with scales over some decades, then a constant one, then copies.
fn awkward(n: usize, decades: f64, copies: usize, seed: u64) -> Matrix {
    let a = random(n + 4, n, seed);
    matrix(n + 4, n + 1 + copies, |i, j| match j % (n + 1) {
        j if j == n => 3.0,
        j => a[(i, j)] * 10_f64.powf(decades * j as f64 / n as f64),
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn crowded_components_stay_feasible(
        n in 1..10_usize, spare in 0..3_usize, copies in 0..3_usize, decades in 0.0..3.0,
        counts in prop::collection::vec(1..8_usize, 9), is_listed: bool, is_scaled: bool,
        seed in 0..99_u64,
    ) {
        let p = n.saturating_sub(spare).max(1);
        let counts = &counts[..if is_listed { p } else { 1 }];
        let scale = if is_scaled { Scale::UnitNorm } else { Scale::None };
        let fit = counted(p, counts).scale(scale).starts(30).fit(&awkward(n, decades, copies, seed)).unwrap();
        feasible(&fit, counts);
        prop_assert_eq!(fit.status, Status::Converged);
        prop_assert!((0..p).all(|j| fit.loadings[(n, j)] == 0.0) && fit.variance_vs_pca < 1.0 + 1e-9);
    }
}

#[test]
fn the_method_plays_no_part() {
    let a = structured(30, 200, 1);
    let expected = model(3, 0.0).nonzeros(&[5]).fit(&a).unwrap();
    for &method in amanpg::Method::ALL {
        let fit = model_with(3, 0.0, method).nonzeros(&[5]).fit(&a).unwrap();
        assert_eq!((&fit.loadings, fit.method), (&expected.loadings, amanpg::Method::Auto));
    }
}
