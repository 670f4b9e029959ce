//! Covariance matrices as they come: rounded, in single precision, or computed pairwise.

use amanpg::{Data, Error, Fit, Matrix, Scale, Status, Warning};

use crate::support::*;

fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap()
}

fn to_decimals(value: f64, decimals: usize) -> f64 {
    format!("{value:.decimals$}").parse().unwrap()
}

/// Of rank 19, so that any rounding makes it indefinite.
fn correlations() -> Matrix {
    let a = standardised(&structured(20, 60, 1));
    inner(&a, &a)
}

#[track_caller]
fn assert_absorbed(found: &Fit, exact: &Fit, error: f64, case: impl std::fmt::Debug) {
    assert_valid(found);
    assert_eq!((found.status, &found.warnings), (Status::Converged, &exact.warnings), "{case:?}");
    assert_close(&found.loadings, &exact.loadings, 1e-3 + 3.0 * error, &case);
}

#[test]
fn rounding_is_absorbed_on_any_scale() {
    for (scale, factor) in [Scale::UnitNorm, Scale::None]
        .into_iter()
        .flat_map(|scale| [1e-12, 1.0, 1e12].map(|f| (scale, f)))
    {
        let spread =
            |j: usize| if scale == Scale::None { 1.0 } else { 10_f64.powi(j as i32 % 7 - 3) };
        let exact = map(&correlations(), |i, j, r| factor * (spread(i) * spread(j)) * r);
        let lambda = if scale == Scale::None { factor } else { 1.0 };
        for model in
            [model(3, lambda), model(3, 0.0).nonzeros(&[8])].map(|model| model.scale(scale))
        {
            let expected = model.fit(Data::covariance(&exact)).unwrap();
            let single = model.fit(Data::covariance(Layout::RowMajor.single(&exact).view()));
            assert_absorbed(&single.unwrap(), &expected, 1e-7, (scale, factor, "f32"));
            for digits in [4, 6] {
                let rounded = map(&exact, |_, _, entry| to_digits(entry, digits));
                let fit = model.fit(Data::covariance(&rounded)).unwrap();
                assert_absorbed(
                    &fit,
                    &expected,
                    10_f64.powi(1 - digits as i32),
                    (scale, factor, digits),
                );
            }
        }
    }
}

#[test]
fn fine_rounding_costs_no_more_work_than_the_exact_matrix() {
    let exact = correlations();
    let [expected, found] = [exact.clone(), map(&exact, |_, _, r| f64::from(r as f32))]
        .map(|matrix| model(3, 1.0).fit(Data::covariance(&matrix)).unwrap());
    assert_near(found.objective, expected.objective, 1e-6, "F");
    assert!(found.gradients <= expected.gradients + 2, "{found:?} for {expected:?}");
}

#[test]
fn two_decimals_and_triangles_that_were_rounded_apart_are_absorbed() {
    let (exact, model) = (correlations(), model(3, 1.0));
    let expected = model.fit(Data::covariance(&exact)).unwrap();
    for upper_decimals in [2, 3] {
        let rounded = map(&exact, |i, j, r| to_decimals(r, if i < j { upper_decimals } else { 2 }));
        let fit = model.fit(Data::covariance(&rounded)).unwrap();
        assert_absorbed(&fit, &expected, 1e-2, upper_decimals);
    }
}

#[test]
fn a_variance_that_was_rounded_to_zero_does_no_harm() {
    let spread = |j| if j == 7 { 0.02 } else { 1.0 };
    let exact = map(&correlations(), |i, j, r| spread(i) * spread(j) * r);
    let (rounded, model) =
        (map(&exact, |_, _, c| to_decimals(c, 3)), model(3, 1.0).scale(Scale::None));
    assert!(rounded[(7, 7)] == 0.0 && rounded[(7, 8)] != 0.0);
    let [found, expected] = [rounded, exact].map(|c| model.fit(Data::covariance(&c)).unwrap());
    assert_close(&found.loadings, &expected.loadings, 5e-3, "");
}

#[test]
fn a_matrix_far_from_semidefinite_is_refused_at_any_p_with_its_least_eigenvalue() {
    let pairwise = case("answers/pairwise-cor.csv");
    // The same three variables among many that are sound.
    let sound = correlations();
    let among = matrix(63, 63, |i, j| match (i.checked_sub(3), j.checked_sub(3)) {
        (None, None) => pairwise[(i, j)],
        (Some(i), Some(j)) => sound[(i, j)],
        _ => 0.0,
    });
    let expected = 0.85 - (0.15_f64.powi(2) + 2.0 * 0.81).sqrt();
    for (matrix, p) in [(&pairwise, 1), (&pairwise, 2), (&pairwise, 3), (&among, 2)] {
        let error = model(p, 0.1).fit(Data::covariance(matrix)).unwrap_err();
        let message = error.to_string();
        assert!(message.contains("-0.43") && message.contains("pairwise"), "{message}");

        let error = model(p, 0.0).scale(Scale::None).fit(Data::covariance(&scaled(matrix, 1e-9)));
        let Err(Error::NotSemidefinite { least, .. }) = error else { panic!("{error:?}") };
        assert_near(1e9 * least, expected, 1e-6, p);
    }
}

#[test]
fn a_matrix_a_little_short_of_semidefinite_is_fitted_with_a_warning() {
    // Three variables with a correlation r have the eigenvalue 1 + 2r.
    let matrix = matrix(3, 3, |i, j| if i == j { 1.0 } else { -0.52 });
    let fit = model(2, 0.0).fit(Data::covariance(&matrix)).unwrap();
    let [Warning::NegativeEigenvalue { least }] = fit.warnings[..] else { panic!("{fit:?}") };
    assert_near(least, -0.04, 1e-12, "");
}
