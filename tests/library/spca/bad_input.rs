//! Bad data and bad options get an error that names the cause and the place.

use amanpg::{Data, Error, MatRef, Matrix, Penalty, Scale, Settings, SparsePca};

use crate::support::*;

#[track_caller]
fn refusal<'a>(model: SparsePca, data: impl Into<Data<'a>>) -> Error {
    model.fit(data).unwrap_err()
}

fn with_entry(a: &Matrix, place: (usize, usize), value: f64) -> Matrix {
    map(a, |i, j, entry| if (i, j) == place { value } else { entry })
}

#[test]
fn a_nan_or_infinity_is_located_in_every_form_of_data() {
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let a = with_entry(&structured(12, 700, 1), (7, 650), value);
        let expected = format!("the data holds {value} at row 7, column 650 (counted from 0)");
        let check = |data: Data<'_>| {
            for model in [model(2, 0.1), model(2, 0.1).center(false).scale(Scale::None)] {
                assert_eq!(refusal(model, data).to_string(), expected, "{data:?}");
            }
        };
        for layout in LAYOUTS {
            check(layout.double(&a).view().into());
            check(layout.single(&a).view().into());
        }
        Compressed::new(&a).views().into_iter().for_each(|sparse| check(sparse.into()));
    }
}

#[test]
fn a_nan_is_located_in_a_covariance_matrix() {
    let covariance = with_entry(&identity(5, 5), (1, 3), f64::NAN);
    for layout in LAYOUTS {
        let error = refusal(model(2, 0.1), Data::covariance(layout.double(&covariance).view()));
        assert!(matches!(error, Error::NonFinite { row: 1, column: 3, .. }), "{layout:?}: {error}");
    }
}

#[test]
fn no_components_are_refused() {
    let a = structured(12, 30, 1);
    assert_eq!(refusal(model(0, 0.1), &a), Error::NoComponents);
    assert_eq!(refusal(SparsePca::new().lambdas(&[]), &a), Error::NoComponents);
}

#[test]
fn more_components_than_the_rank_are_refused_with_the_rank() {
    let low_rank = |m, n| with_spectrum(m, n, &[3.0, 2.0, 1.0]).0;
    let cases = [
        (random(6, 40, 1), 5),
        (random(40, 6, 1), 6),
        (low_rank(30, 200), 3),
        (low_rank(200, 30), 3),
        (low_rank(300, 300), 3),
        (map(&low_rank(30, 200), |_, _, entry| entry + 10.0), 3),
        (random(1, 9, 1), 0),
        (matrix(8, 9, |_, j| 0.1 * j as f64), 0),
        (zeros(0, 9), 0),
        (zeros(9, 0), 0),
    ];
    for (a, rank) in cases {
        for components in [rank + 1, 1000, usize::MAX] {
            let expected = Error::RankTooSmall { components, rank };
            assert_eq!(refusal(model(components, 0.1), &a), expected, "{a:?}");
        }
        // Left to itself, a model takes what there is.
        let found = SparsePca::new().lambda(0.1).fit(&a).map(|fit| fit.loadings.cols());
        assert_eq!(found.ok(), (rank > 0).then_some(rank.min(4)), "{a:?}");
    }
}

#[test]
fn the_rounding_of_large_means_is_not_taken_for_a_component() {
    // Entries with few enough bits that adding the offset is exact.
    let whole = |rows, seed| map(&random(rows, 2, seed), |_, _, entry| entry.round());
    let low_rank = product(&whole(60, 1), &transposed(&whole(200, 2)));
    let a = map(&low_rank, |_, _, entry| entry / 1024.0 + 1e8);
    assert_eq!(refusal(model(3, 0.1), &a), Error::RankTooSmall { components: 3, rank: 2 });
}

#[test]
fn a_setting_out_of_range_is_named() {
    let a = structured(12, 30, 1);
    let with = |settings| model(2, 0.1).settings(settings);
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        for (model, cause) in [
            (model(2, bad), "lambda"),
            (model(2, 0.1).lambdas(&[0.1, bad]), "lambda"),
            (with(Settings::new().tolerance(bad)), "the tolerance"),
            (with(Settings::new().step(bad)), "the step"),
        ] {
            let message = refusal(model, &a).to_string();
            assert!(message.starts_with(&format!("{cause} is {bad}, but must be")), "{message}");
        }
        let error = model(2, 0.1).solver(&a).unwrap().solve(bad).unwrap_err();
        assert!(matches!(error, Error::InvalidValue { name: "lambda", .. }), "{error}");
    }
}

#[test]
fn mismatched_shapes_are_refused_with_both_shapes() {
    let a = structured(12, 30, 1);
    let shapes = |error| match error {
        Error::ShapeMismatch { expected, found, .. } => [expected, found],
        other => panic!("{other}"),
    };
    assert_eq!(shapes(refusal(model(2, 0.1).lambdas(&[0.1; 3]), &a)), [(1, 2), (1, 3)]);
    assert_eq!(shapes(refusal(model(2, 0.1).start(identity(29, 2)), &a)), [(30, 2), (29, 2)]);
    assert_eq!(shapes(refusal(model(2, 0.1).start(identity(30, 3)), &a)), [(30, 2), (30, 3)]);
    assert_eq!(shapes(refusal(model(2, 0.1), Data::covariance(&a))), [(30, 30), (12, 30)]);

    let mut solver = model(2, 0.1).solver(&a).unwrap();
    let mut refused = |penalty| shapes(solver.solve(penalty).unwrap_err());
    assert_eq!(refused(Penalty::PerComponent(&[0.1])), [(1, 2), (1, 1)]);
    assert_eq!(refused(Penalty::PerEntry(a.view())), [(30, 2), (12, 30)]);
}

#[test]
fn a_start_far_from_orthonormal_is_refused_but_a_rounded_one_is_not() {
    let (a, start) = (structured(12, 30, 1), orthonormal(30, 2, 2));
    let repeated = map(&start, |i, _, _| start[(i, 0)]);
    for (bad, gap) in [(zeros(30, 2), 1.0), (scaled(&start, 2.0), 3.0), (repeated, 1.0)] {
        let error = refusal(model(2, 0.1).start(bad), &a);
        let Error::NotOrthonormal { deviation, .. } = error else { panic!("{error}") };
        assert_near(deviation, gap, 1e-12, "the deviation");
    }
    let error = refusal(model(2, 0.1).start(scaled(&start, 1e200)), &a);
    assert!(matches!(error, Error::NotOrthonormal { .. }), "{error}");
    let error = refusal(model(2, 0.1).start(with_entry(&start, (4, 1), f64::NAN)), &a);
    assert!(matches!(error, Error::NonFinite { what: "the start", row: 4, column: 1, .. }));

    let rounded = map(&start, |_, _, entry| (100.0 * entry).round() / 100.0);
    assert_valid(&model(2, 0.1).start(rounded).fit(&a).unwrap());
}

#[test]
fn a_variable_whose_squares_do_not_fit_is_named() {
    for factor in [1e160, 1e-160, 1e307] {
        let a = map(&random(12, 30, 1), |_, j, entry| if j == 17 { factor * entry } else { entry });
        let error = refusal(model(2, 0.1), &a);
        assert!(matches!(error, Error::OutOfRange { variable: 17, .. }), "{error}");
    }
}

#[test]
fn a_size_that_no_machine_holds_is_refused_before_any_work() {
    let side = i32::MAX as usize;
    let vast = MatRef::strided(&[1.0], side, side, 0, 0).unwrap();
    let error = refusal(model(1 << 28, 0.1), vast);
    assert!(matches!(error, Error::TooLarge { .. }), "{error}");
}

#[test]
fn a_matrix_that_is_no_covariance_is_refused_with_the_entry() {
    let lopsided = with_entry(&identity(5, 5), (1, 3), 0.5);
    let too_correlated = symmetric(&with_entry(&identity(5, 5), (1, 3), 3.0));
    let negative = with_entry(&identity(5, 5), (2, 2), -1.0);
    for (covariance, cause) in [
        (lopsided, "is not symmetric at row 1, column 3"),
        (too_correlated, "correlation past 1 at row 1, column 3"),
        (negative, "negative variance at row 2, column 2"),
    ] {
        let message = refusal(model(2, 0.1), Data::covariance(&covariance)).to_string();
        assert!(message.contains(cause), "{message}");
    }
}
