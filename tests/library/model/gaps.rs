//! Scores of samples that lack some variables.

use amanpg::{Data, Error, Gaps, Incomplete, Matrix, Method, Model, Normalize};

use super::{counts, execution};
use crate::support::*;

fn score<'a>(model: &Model, data: impl Into<Data<'a>>, gaps: Gaps) -> Incomplete {
    model.transform_incomplete(data, None, gaps, &execution()).unwrap()
}

fn with_gaps(a: &Matrix) -> Matrix {
    map(a, |i, j, entry| if (i + 2 * j) % 5 == 0 { f64::NAN } else { entry })
}

#[test]
fn means_pull_a_sample_to_the_origin_and_projection_does_not() {
    let model = model(2, 0.0).nonzeros(&[12, 8]).fit(&case("analysis/train.csv")).unwrap().model();
    let samples = case("analysis/gaps.csv");
    for (gaps, expected, unscored) in [
        (Gaps::Mean, &[-1.816, -0.879, -0.290, 0.0][..], &[][..]),
        (Gaps::Project, &[-1.816, -1.749, -1.761], &[3]),
    ] {
        let found = score(&model, &samples, gaps);
        assert_eq!(found.unscored, unscored);
        for (found, expected) in found.scores.col(0).iter().zip(expected) {
            assert!((found - expected).abs() < 1e-3, "{gaps:?}: {found} for {expected}");
        }
        assert_eq!(
            entries(&found.scores).filter(|score| score.is_nan()).count(),
            2 * unscored.len()
        );
    }
}

#[test]
fn a_sample_in_the_span_of_the_loadings_loses_nothing_by_its_gaps() {
    for (method, center) in [(Method::Auto, true), (Method::Auto, false), (Method::GpowerL1, true)]
    {
        let model =
            model_with(3, 0.1, method).center(center).fit(&structured(30, 40, 1)).unwrap().model();
        let scores = random(9, 3, 2);
        let samples = with_gaps(&model.inverse_transform(scores.view()).unwrap());
        let sparse = Compressed::new(&samples);
        for data in sparse.views().map(Data::from).into_iter().chain([(&samples).into()]) {
            assert_close(&score(&model, data, Gaps::Project).scores, &scores, 1e-10, method);
        }
    }
}

#[test]
fn a_sample_without_the_variables_of_one_component_gets_no_scores() {
    let model = model(2, 0.0).nonzeros(&[4]).fit(&structured(30, 20, 1)).unwrap().model();
    let is_gap = |i, j| i == 1 && model.loadings()[(j, 1)] != 0.0;
    let samples = map(&structured(3, 20, 2), |i, j, x| if is_gap(i, j) { f64::NAN } else { x });
    assert_eq!(score(&model, &samples, Gaps::Project).unscored, [1]);
}

#[test]
fn columns_may_be_reordered_absent_or_foreign() {
    let (a, new) = (counts(30, 20, 1), with_gaps(&counts(6, 20, 2)));
    let variables: Vec<_> = [None].into_iter().chain((3..20).rev().map(Some)).collect();
    let shuffled = matrix(6, 18, |i, column| variables[column].map_or(-1e9, |j| new[(i, j)]));
    let in_order = map(&new, |_, j, count| if j < 3 { f64::NAN } else { count });
    for &normalize in Normalize::ALL {
        let model = model(2, 0.2).normalize(normalize).fit(&a).unwrap().model();
        for gaps in [Gaps::Mean, Gaps::Project] {
            let found = model.transform_incomplete(&shuffled, Some(&variables), gaps, &execution());
            assert_close(
                &found.unwrap().scores,
                &score(&model, &in_order, gaps).scores,
                1e-12,
                gaps,
            );
            let whole = model.transform(&a, &execution()).unwrap();
            assert_close(&score(&model, &a, gaps).scores, &whole, 1e-12, (normalize, gaps));
        }
        for bad in [[Some(1), Some(1)], [Some(1), Some(20)]] {
            let outcome =
                model.transform_incomplete(&zeros(1, 2), Some(&bad), Gaps::Mean, &execution());
            assert!(matches!(outcome, Err(Error::InvalidValue { .. })), "{outcome:?}");
        }
    }
}

#[test]
fn gaps_do_not_make_the_other_counts_look_larger() {
    let a = case("analysis/counts.csv");
    let model = model(1, 0.0).nonzeros(&[10]).normalize(Normalize::Counts).fit(&a).unwrap().model();
    // Half of each total is gone, though none of the variables that the component uses.
    let is_gap = |j| j >= 30 && model.loadings()[(j, 0)] == 0.0;
    let halves = map(&a, |_, j, count| if is_gap(j) { f64::NAN } else { count });
    let whole = model.transform(&a, &execution()).unwrap();
    let errors = plus(&score(&model, &halves, Gaps::Project).scores, -1.0, &whole);
    assert!(largest(&errors) < 0.25 * largest(&whole), "{}", largest(&errors) / largest(&whole));
}

#[test]
fn an_infinity_is_no_gap() {
    let a = counts(12, 20, 1);
    let new = map(&with_gaps(&a), |i, j, x| if (i, j) == (2, 3) { f64::INFINITY } else { x });
    for &normalize in Normalize::ALL {
        let model = model(2, 0.2).normalize(normalize).fit(&a).unwrap().model();
        let error =
            model.transform_incomplete(&new, None, Gaps::Project, &execution()).unwrap_err();
        assert!(matches!(error, Error::NonFinite { row: 2, column: 3, .. }), "{error}");
    }
}
