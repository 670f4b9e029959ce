//! Which minimum `auto` finds: planted groups, ties, order, and the best known values.

use amanpg::{Data, Fit, Grid, Matrix, Method, Settings, SparsePca, Start, Status, Warning};

use crate::support::*;

/// 100 samples of `groups` factors with this correlation, each repeated `size` times with noise.
fn planted((groups, size, correlation): (usize, usize, f64), seed: u64) -> Matrix {
    let (draws, noise) =
        (random(100, groups + 1, 2 * seed), random(100, groups * size, 2 * seed + 1));
    matrix(100, groups * size, |i, j| {
        correlation.sqrt() * draws[(i, groups)]
            + (1.0 - correlation).sqrt() * draws[(i, j / size)]
            + 0.5 * noise[(i, j)]
    })
}

/// Whether each component's largest loadings are one whole group of consecutive variables.
fn has_groups(loadings: &Matrix) -> bool {
    let (n, p) = loadings.shape();
    let mut found: Vec<_> = (0..p)
        .filter_map(|j| {
            let kept: Vec<_> = (0..n).filter(|&i| loadings[(i, j)].abs() > 0.02).collect();
            let group = kept[0] / (n / p);
            kept.iter().copied().eq(group * n / p..(group + 1) * n / p).then_some(group)
        })
        .collect();
    found.sort_unstable();
    found.into_iter().eq(0..p)
}

#[test]
fn planted_groups_are_recovered_however_the_sparsity_is_asked_for() {
    let mut misses = Vec::new();
    for shape in [(2, 10, 0.6), (3, 10, 0.5), (4, 50, 0.3), (8, 40, 0.4)] {
        for seed in 0..10 {
            let (data, p) = (planted(shape, seed), shape.0);
            let by_share = model(p, 0.0).sparsity(1.0 - 1.0 / p as f64).fit(&data).unwrap();
            let lambda = by_share.lambda.as_ref().unwrap()[0];
            let grid = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| share * lambda);
            let path = model(p, 0.0).path_loadings(true).path(&data, Grid::Lambdas(&grid)).unwrap();
            let ways = [
                ("sparsity", by_share.loadings),
                ("lambda", model(p, lambda).fit(&data).unwrap().loadings),
                ("one start", model(p, lambda).starts(1).fit(&data).unwrap().loadings),
                ("path", path[4].loadings.clone().unwrap()),
            ];
            let missed = ways.iter().filter(|way| !has_groups(&way.1));
            misses.extend(missed.map(|way| (way.0, shape, seed)));
        }
    }
    let count = |way| misses.iter().filter(|miss| miss.0 == way).count();
    assert!(misses.iter().all(|miss| count(miss.0) <= 1), "{misses:?}");
}

#[test]
fn modules_are_found_whole() {
    let small = case("answers/modules-2x5.csv");
    assert!(has_groups(&SparsePca::new().components(2).fit(&small).unwrap().loadings));
    assert!((model(2, 1.37412).fit(&small).unwrap().objective + 2.161).abs() < 1e-3);

    let (large, lambda) = (case("answers/modules-4x50.csv"), 4.23332);
    let fit = model(4, lambda).fit(&large).unwrap();
    assert!((fit.objective + 39.56).abs() < 0.01 && has_groups(&fit.loadings));
    assert_eq!(model(4, 0.0).sparsity(0.75).fit(&large).unwrap().nonzeros, [50; 4]);
    let path = model(4, 0.0).path(&large, Grid::Lambdas(&[0.0, 1.0, 3.0, lambda])).unwrap();
    assert_near(path[3].objective, fit.objective, 1e-6, "path");

    let units = case("answers/two-groups.csv");
    assert_eq!(SparsePca::new().components(2).fit(&units).unwrap().nonzeros, [3, 3]);
}

#[test]
fn the_papers_methods_keep_the_principal_components_unless_told() {
    let (data, lambda) = (case("answers/modules-4x50.csv"), 4.23332);
    for method in [Method::Amanpg, Method::ManpgD, Method::Soc] {
        let paper = model_with(4, lambda, method);
        let plain = paper.fit(&data).unwrap();
        assert_eq!((plain.starts, plain.starts_at_best), (1, 1));
        assert_eq!(
            plain.loadings,
            paper.clone().start_from(Start::Pca).fit(&data).unwrap().loadings
        );
        let rotated = paper.clone().start_from(Start::Rotated).fit(&data).unwrap();
        assert_ne!(rotated.iterations, plain.iterations);
        for chosen in [rotated, paper.starts(2).fit(&data).unwrap()] {
            assert!((chosen.objective + 39.56).abs() < 0.01, "{method}");
        }
    }
}

#[test]
fn more_starts_never_do_worse_and_say_how_many_agree() {
    let gains = (0..8).filter(|&seed| {
        let data = random(20, 40, seed);
        let fits = [1, 3, 12].map(|starts| model(4, 0.4).starts(starts).fit(&data).unwrap());
        assert_eq!(fits.each_ref().map(|fit| fit.starts), [1, 3, 12]);
        assert!(fits.is_sorted_by(|fewer, more| more.objective <= fewer.objective + 1e-6));
        fits.iter().for_each(assert_valid);
        fits[2].objective < fits[0].objective - 1e-3 && fits[2].starts_at_best < 12
    });
    assert!(gains.count() >= 2);

    let clear = model(3, 0.5).starts(6).fit(&structured(60, 50, 1)).unwrap();
    assert_eq!((clear.starts, clear.starts_at_best), (6, 6));
}

#[test]
fn an_interrupt_between_starts_keeps_the_best_so_far() {
    let (data, model) = (random(20, 40, 3), model(4, 0.4));
    let first = model.clone().starts(1).fit(&data).unwrap();
    let observer = &mut |at: &amanpg::Progress| stop_if(at.iteration > first.iterations + 1);
    let fit = model.starts(50).fit_observed(&data, observer).unwrap();
    assert_eq!((fit.status, fit.starts), (Status::Interrupted, 1));
    assert_close(&fit.loadings, &first.loadings, 1e-3, "the first start's");
}

/// Correlations of `within` in blocks of `size`, and `between` elsewhere.
fn blocks(order: usize, size: usize, [within, between]: [f64; 2]) -> Matrix {
    let off_diagonal = |i: usize, j: usize| if i / size == j / size { within } else { between };
    matrix(order, order, |i, j| if i == j { 1.0 } else { off_diagonal(i, j) })
}

/// The most that ManPG lowers F by, from some small moves off the fit.
fn escape(data: Data<'_>, fit: &Fit, lambda: f64) -> f64 {
    let (n, p) = fit.loadings.shape();
    let falls = (0..4).map(|seed| {
        let noise = random(n, p, seed);
        let start = map(&fit.loadings, |i, j, x| x + 1e-3 * noise[(i, j)]);
        let settings = Settings::new().method(Method::Manpg).tolerance(1e-14);
        fit.objective
            - model(p, lambda).settings(settings).start(start).fit(data).unwrap().objective
    });
    falls.fold(0.0, f64::max)
}

#[test]
fn symmetry_never_holds_the_answer_at_a_saddle() {
    let two_groups = case("answers/two-groups-cor.csv");
    for model in [model(2, 0.3), model(2, 0.3).start_from(Start::Pca)] {
        let fit = model.fit(Data::covariance(&two_groups)).unwrap();
        assert!((fit.objective + 2.9515).abs() < 1e-4, "{}", fit.objective);
    }
    for (order, size, correlations) in
        [(4, 2, [0.8, 0.2]), (12, 3, [0.9, 0.0]), (12, 4, [1.0, 0.3]), (8, 8, [0.5, 0.0])]
    {
        let covariance = blocks(order, size, correlations);
        for (p, lambda) in [(1, 1.5), (2, 0.1), (2, 0.6), (3, 0.3), (2, 2.5)] {
            let data = Data::covariance(&covariance);
            let fit = model(p, lambda).start_from(Start::Pca).fit(data).unwrap();
            let fall = escape(data, &fit, lambda);
            assert!(
                fit.status == Status::Converged && fall < 1e-5,
                "{order} {size} {p} {lambda}: {fall}"
            );
        }
    }
}

#[test]
fn tied_eigenvalues_are_no_obstacle() {
    let equal = blocks(10, 10, [0.5, 0.0]);
    assert!(model(2, 0.1).fit(Data::covariance(&equal)).unwrap().objective < -5.5995);
    for (order, correlation) in (3..40).flat_map(|order| [(order, 0.0), (order, 0.3), (order, 0.5)])
    {
        let covariance = blocks(order, order, [correlation, 0.0]);
        for p in [2, 3] {
            let fit = model(p, 0.0).starts(1).fit(Data::covariance(&covariance)).unwrap();
            let leading = 1.0 + (order - 1) as f64 * correlation;
            let expected = leading + (p - 1) as f64 * (1.0 - correlation);
            assert_near(-fit.objective, expected, 1e-9, (order, correlation, p));
        }
    }
}

#[test]
fn reordering_samples_and_variables_reorders_the_answer() {
    for seed in 0..6 {
        let (m, n) = (24, 36);
        let data = random(m, n, seed);
        let shuffled = matrix(m, n, |i, j| data[(5 * i % m, (7 * j + 3) % n)]);
        let model = precise(3, 0.5, Method::Auto);
        let (fit, other) = (model.fit(&data).unwrap(), model.fit(&shuffled).unwrap());
        let expected = map(&fit.loadings, |i, j, _| fit.loadings[((7 * i + 3) % n, j)]);
        assert_close(&other.loadings, &expected, 1e-5, seed);
    }
}

#[test]
fn a_share_that_constant_variables_would_fill_is_taken_over_the_others() {
    let fit = SparsePca::new().components(2).fit(&case("answers/zero-genes.csv")).unwrap();
    assert!((11..=13).contains(&fit.nonzeros.iter().sum::<usize>()), "{:?}", fit.nonzeros);
    assert!(fit.warnings.contains(&Warning::SparsityOfVarying { requested: 0.5, varying: 12 }));
}

#[test]
#[ignore = "needs the real data sets"]
fn finds_the_best_known_minima_of_real_data() {
    let best_known: [(&str, &[_]); 6] = [
        ("khan", &[(5, 1.0, -833.814), (5, 4.0, -358.059), (10, 2.0, -784.592)]),
        ("nci60", &[(4, 2.0, -1409.917), (4, 6.0, -546.516), (10, 3.0, -1425.770)]),
        ("alon", &[(4, 2.0, -1094.955), (4, 6.0, -709.207), (10, 2.0, -1138.299)]),
        ("meth_christensen", &[(4, 2.0, -497.124), (10, 1.0, -678.229)]),
        ("meth_kirp27k", &[(4, 10.0, -8582.289), (8, 6.0, -12687.281)]),
        ("digits", &[(6, 0.3, -19.410), (6, 1.0, -5.651), (12, 0.3, -26.033)]),
    ];
    let [mut by_default, mut from_many] = [Vec::new(), Vec::new()];
    for (name, cases) in best_known {
        let data = real_data(name);
        for &(p, lambda, best) in cases {
            let misses = |model: SparsePca| {
                let fit = model.fit(&data).unwrap();
                let variance =
                    lambda * entries(&fit.loadings).map(f64::abs).sum::<f64>() - fit.objective;
                (fit.objective > best + 1e-4 * variance).then_some((name, p, lambda, fit.objective))
            };
            // More starts begin with the default's, and so can only miss where it does.
            if let Some(miss) = misses(model(p, lambda)) {
                by_default.push(miss);
                from_many.extend(misses(model(p, lambda).starts(32)));
            }
        }
    }
    assert!(by_default.len() <= 3 && from_many.len() <= 1, "{by_default:?} {from_many:?}");
}
