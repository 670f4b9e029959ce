//! The fitted model.

use amanpg::{Data, Error, Grid, Method, Model, Normalize, Scale, Warning};

use super::{counts, execution};
use crate::support::*;

#[test]
fn the_training_data_gets_the_figures_of_the_fit_and_a_sample_the_same_scores_alone() {
    let lone = |i, j| f64::from(i == j) * 50.0;
    let a = map(&counts(25, 40, 1), |i, j, count| if j < 2 { lone(i, j) } else { count });
    for (&normalize, scale) in
        Normalize::ALL.iter().zip([Scale::None, Scale::UnitNorm, Scale::None])
    {
        let fit = model(3, 0.3).normalize(normalize).scale(scale).min_samples(2).fit(&a).unwrap();
        let (model, scores) = (fit.model(), fit.scores.as_ref().unwrap());
        assert_eq!(model.left_out(), [0, 1]);
        for data in Compressed::new(&a).views().map(Data::from).into_iter().chain([(&a).into()]) {
            assert_close(&model.transform(data, &execution()).unwrap(), scores, 1e-10, normalize);
            let explained = model.explained_variance(data, &execution()).unwrap();
            assert_near(explained.total_variance / fit.total_variance, 1.0, 1e-12, normalize);
            assert_near(explained.variance_vs_total, fit.variance_vs_total, 1e-12, normalize);
        }
        let alone = model.transform(&matrix(1, 40, |_, j| a[(9, j)]), &execution()).unwrap();
        assert_close(&alone, &matrix(1, 3, |_, j| scores[(9, j)]), 1e-10, normalize);
    }
}

#[test]
fn variance_in_new_data_is_about_the_models_means() {
    let model = model(3, 0.3).fit(&structured(30, 20, 1)).unwrap().model();
    let new = map(&structured(12, 20, 5), |_, _, entry| entry + 0.7);
    let standardised = map(&new, |_, j, entry| (entry - model.means()[j]) / model.scales()[j]);
    let explained = model.explained_variance(&new, &execution()).unwrap();
    assert_near(explained.total_variance, squared_norm(&standardised), 1e-12, "the total");
    let (_, squared_pivots) = qr(&product(&standardised, model.loadings()));
    for (found, expected) in explained.adjusted_variance.iter().zip(squared_pivots) {
        assert_near(*found, expected, 1e-12, "an adjusted variance");
    }
    assert_eq!(
        model.explained_variance(&zeros(0, 20), &execution()).unwrap().variance_vs_total,
        0.0
    );
}

#[test]
fn the_inverse_has_the_scores_that_it_was_given() {
    for method in [Method::Auto, Method::GpowerL1] {
        let model = model_with(3, 0.2, method).fit(&structured(30, 20, 1)).unwrap().model();
        for scores in [random(7, 3, 2), zeros(0, 3)] {
            let samples = model.inverse_transform(scores.view()).unwrap();
            assert_close(&model.transform(&samples, &execution()).unwrap(), &scores, 1e-10, method);
        }
        assert!(matches!(
            model.inverse_transform(zeros(2, 4).view()),
            Err(Error::ShapeMismatch { .. })
        ));
    }
}

#[test]
fn the_inverse_follows_the_formula_in_every_shape() {
    for (m, n, p) in [(700, 1100, 17), (1, 1, 1), (3, 5, 0), (3, 0, 0)] {
        let (x, scores) = (orthonormal(n, p, 1), orthonormal(m, p, 2));
        let expected = map(&product(&scores, &transposed(&x)), |_, _, entry| 3.0 + 2.0 * entry);
        let model = Model::new(x, vec![3.0; n], vec![2.0; n]).unwrap();
        for layout in LAYOUTS {
            let found = model.inverse_transform(layout.double(&scores).view()).unwrap();
            assert_close(&found, &expected, 1e-12, (m, n, p, layout));
        }
        let explained = model.explained_variance(&expected, &execution()).unwrap();
        assert_near(explained.variance_vs_total, f64::from(p > 0), 1e-10, (m, n, p));
    }
}

#[test]
fn all_components_give_the_data_back() {
    let a = counts(30, 5, 1);
    for normalize in [Normalize::None, Normalize::Log1p] {
        let fit = model(5, 0.0).normalize(normalize).fit(&a).unwrap();
        let back = fit.model().inverse_transform(fit.scores.as_ref().unwrap().view()).unwrap();
        assert_close(&back, &a, 1e-9, normalize);
        let vast = matrix(1, 5, |_, j| f64::MAX * fit.loadings[(0, j)]);
        let error = fit.model().inverse_transform(vast.view());
        assert!(matches!(error, Err(Error::Overflow { .. })), "{error:?}");
    }
}

fn counts_model() -> Model {
    let a = map(&counts(20, 12, 1), |_, j, count| if j == 5 { 0.0 } else { count });
    model(2, 0.3).normalize(Normalize::Counts).fit(&a).unwrap().model()
}

#[test]
fn a_model_is_rebuilt_from_its_parts_and_bad_parts_are_refused() {
    let model = counts_model();
    let with_scales =
        |scales: &[f64]| Model::new(model.loadings().clone(), model.means().into(), scales.into());
    let plain = || with_scales(model.scales()).unwrap();
    let rebuilt = plain().with_normalize(model.normalize(), model.sample_total()).unwrap();
    assert_eq!(rebuilt.with_left_out(model.left_out().into()).unwrap(), model);

    let used = (0..12).find(|&j| model.loadings()[(j, 0)] != 0.0).unwrap();
    for (outcome, cause) in [
        (with_scales(&[1.0; 11]), "scales is 1 × 11"),
        (with_scales(&[0.0; 12]), "a scale is 0"),
        (plain().with_normalize(Normalize::Counts, None), "the sample total"),
        (plain().with_normalize(Normalize::Log1p, Some(1.0)), "the sample total"),
        (plain().with_left_out(vec![12]), "left out is 12"),
        (plain().with_left_out(vec![used]), "zero loadings"),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn a_serialised_model_reads_back_and_is_checked() {
    let model = counts_model();
    assert_eq!(
        serde_json::from_str::<Model>(&serde_json::to_string(&model).unwrap()).unwrap(),
        model
    );

    let text =
        r#"{"loadings": [[0.6, 0.8]], "means": [0, 1], "scales": [1, 2], "normalize": "log1p"}"#;
    let stored: Model = serde_json::from_str(text).unwrap();
    assert_eq!((stored.loadings().col(0), stored.normalize()), (&[0.6, 0.8][..], Normalize::Log1p));
    for (good, bad) in [("0.6, 0.8", "0.6"), ("[1, 2]", "[1, 0]"), ("log1p", "counts")] {
        assert!(serde_json::from_str::<Model>(&text.replace(good, bad)).is_err(), "{bad}");
    }
}

#[test]
fn a_paths_points_give_their_warnings_and_on_request_their_loadings() {
    let (a, model) = (structured(20, 30, 1), precise(2, 0.3, Method::Auto));
    let grid = || Grid::Lambdas(&[0.3, 50.0]);
    assert!(model.path(&a, grid()).unwrap().iter().all(|point| point.loadings.is_none()));
    let points = model.clone().path_loadings(true).path(&a, grid()).unwrap();
    assert_close(points[0].loadings.as_ref().unwrap(), &model.fit(&a).unwrap().loadings, 1e-5, "");
    assert_eq!(points[0].warnings, []);
    assert!(points[1].warnings.contains(&Warning::Collapsed { component: 0 }));
}

#[test]
fn warnings_name_settings_in_the_callers_words() {
    let warning = Warning::Collapsed { component: 0 };
    assert!(warning.to_string().contains("lower `lambda`, or set `nonzeros`"), "{warning}");
    let text = warning.describe(|setting, _| setting.to_uppercase());
    assert!(text.contains("lower LAMBDA, or set NONZEROS"), "{text}");
}
