//! Normalising, rare variables, and the warnings that call for them.

use amanpg::{Data, Error, Matrix, Normalize, Warning};

use super::{counts, support};
use crate::support::*;

fn totals(a: &Matrix) -> Vec<f64> {
    (0..a.rows()).map(|i| (0..a.cols()).map(|j| a[(i, j)]).sum()).collect()
}

fn follows_totals(warning: &Warning) -> bool {
    matches!(warning, Warning::FollowsTotals { .. })
}

#[test]
fn normalising_follows_the_formula_in_every_form_of_data() {
    // The empty sample stays empty, and has no part in the median of the other twenty.
    let a = map(&counts(21, 40, 1), |i, _, count| if i == 4 { 0.0 } else { count });
    let (totals, sparse) = (totals(&a), Compressed::new(&a));
    let mut sorted = totals.clone();
    sorted.sort_by(f64::total_cmp);
    let median = (sorted[10] + sorted[11]) / 2.0;
    let scaled = map(&a, |i, _, count| count * median / totals[i].max(1.0));

    for (normalize, before, total) in
        [(Normalize::Log1p, &a, None), (Normalize::Counts, &scaled, Some(median))]
    {
        let model = precise(2, 0.5, amanpg::Method::Auto);
        let expected = model.fit(&map(before, |_, _, x| (1.0 + x).ln())).unwrap();
        let check = |data: Data<'_>| {
            let fit = model.clone().normalize(normalize).fit(data).unwrap();
            assert_same_fit(&fit, &expected, (normalize, data));
            assert_close(&fit.scores.unwrap(), expected.scores.as_ref().unwrap(), 1e-5, data);
            assert_eq!((fit.normalize, fit.sample_total), (normalize, total));
        };
        for layout in LAYOUTS {
            check(layout.double(&a).view().into());
            check(layout.single(&a).view().into());
        }
        sparse.views().into_iter().for_each(|view| check(view.into()));
    }
}

#[test]
fn a_component_that_is_sequencing_depth_is_warned_of_and_normalising_removes_it() {
    let (a, model) = (case("analysis/counts.csv"), model(2, 0.0).nonzeros(&[10]));
    let warnings = model.fit(&a).unwrap().warnings;
    let warning = warnings.iter().find(|each| follows_totals(each)).unwrap();
    assert!(matches!(warning, Warning::FollowsTotals { correlation, .. } if *correlation > 0.9));
    assert!(warning.to_string().contains("`normalize` = counts"), "{warning}");

    let fit = model.normalize(Normalize::Counts).fit(&a).unwrap();
    assert_eq!(fit.warnings, []);
    assert!(support(&fit, 0).iter().filter(|&&gene| gene < 10).count() >= 9);
    let scores = fit.scores.unwrap();
    assert!((0..12).all(|i| (scores[(i, 0)] * scores[(0, 0)] > 0.0) == (i < 6)));
}

#[test]
fn ratings_and_measurements_are_not_taken_for_counts() {
    let a = case("analysis/counts.csv");
    let ratings = map(&a, |_, _, count| (count / 50.0).round().min(7.0));
    let one_fraction = map(&a, |i, j, count| if (i, j) == (3, 7) { 0.5 } else { count });
    let one_negative = map(&a, |i, j, count| if (i, j) == (3, 7) { -1.0 } else { count });
    for data in [ratings, one_fraction, one_negative] {
        assert!(!model(2, 0.1).fit(&data).unwrap().warnings.iter().any(follows_totals));
    }
}

#[test]
fn a_component_of_one_sample_is_warned_of_and_min_samples_removes_it() {
    let (a, model) = (case("analysis/one-cell.csv"), model(1, 0.0).nonzeros(&[4]));
    let fit = model.fit(&a).unwrap();
    assert_eq!(support(&fit, 0), [8, 9, 10, 11]);
    let [Warning::OneSample { component: 0, sample: 6, share }] = fit.warnings[..] else {
        panic!("{:?}", fit.warnings)
    };
    assert_near(share, 59.0 / 60.0, 1e-9, "the share of a lone entry, after centring");

    let sparse = Compressed::new(&a);
    for data in sparse.views().map(Data::from).into_iter().chain([Data::from(&a)]) {
        let fit = model.clone().min_samples(3).fit(data).unwrap();
        assert_eq!((support(&fit, 0), fit.rare_variables), (vec![0, 1, 2, 3], 4));
        assert!(fit.warnings.iter().all(follows_totals), "{:?}", fit.warnings);
        assert_eq!(model.clone().min_samples(1).fit(data).unwrap().rare_variables, 0);
    }
}

#[test]
fn chance_seldom_lets_one_sample_carry_a_component() {
    let is_warned = |samples: usize, seed| {
        let warnings = model(1, 0.0).fit(&random(samples, 30, seed)).unwrap().warnings;
        warnings.iter().any(|each| matches!(each, Warning::OneSample { .. }))
    };
    let warned = (0..200).filter(|&seed| is_warned(2 + seed as usize % 25, seed)).count();
    assert!(warned <= 4, "{warned}");
}

#[test]
fn what_cannot_be_normalised_is_refused_with_the_place() {
    let (a, model) = (counts(12, 30, 1), model(2, 0.1));
    let spoiled = |value| map(&a, |i, j, count| if (i, j) == (7, 20) { value } else { count });
    for normalize in [Normalize::Log1p, Normalize::Counts] {
        let refusal = |data: Data<'_>| model.clone().normalize(normalize).fit(data).unwrap_err();
        let negative = Error::Negative { row: 7, column: 20, value: -0.5 };
        assert_eq!(refusal((&spoiled(-0.5)).into()), negative);
        let error = refusal((&spoiled(f64::NAN)).into());
        assert!(matches!(error, Error::NonFinite { row: 7, column: 20, .. }), "{error}");
        assert!(matches!(refusal(Data::covariance(&identity(3, 3))), Error::Unsupported { .. }));
        assert!(matches!(refusal((&zeros(4, 5)).into()), Error::RankTooSmall { rank: 0, .. }));
        assert!(matches!(refusal((&matrix(4, 5, |_, _| 1e308)).into()), Error::Overflow { .. }));
    }
    let error = model.min_samples(13).fit(&a).unwrap_err();
    assert!(matches!(error, Error::InvalidValue { name: "min_samples", .. }), "{error}");
}
