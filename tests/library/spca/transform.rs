//! Scores of new samples.

use amanpg::{Backend, Data, Error, Matrix, transform};

use crate::support::*;

#[test]
fn the_training_data_gets_the_scores_of_the_fit() {
    for (m, n, offset) in [(20, 90, 0.0), (300, 20, 0.0), (20, 90, 1e8)] {
        let a = map(&structured(m, n, 1), |_, j, x| if j == 3 { 2.0 } else { x + offset });
        let fit = model(3, 0.5).fit(&a).unwrap();
        let execution = serial(Backend::Tuned);
        let scores = transform(&a, fit.loadings.view(), &fit.means, &fit.scales, &execution);
        assert_close(&scores.unwrap(), &fit.scores.unwrap(), 1e-12 + 1e-15 * offset, (m, n));
    }
}

#[test]
fn new_samples_in_any_form_follow_the_formula() {
    for (m, n, p) in [(1, 40, 3), (0, 40, 3), (17, 900, 15), (900, 17, 2), (4, 0, 2), (4, 5, 0)] {
        let a = map(&random(m, n, 1), |_, _, x| f64::from(x.max(0.0) as f32));
        let (x, means) = (random(n, p, 2), entries(&random(n, 1, 3)).collect::<Vec<_>>());
        let scales: Vec<f64> = means.iter().map(|mean| mean.exp()).collect();
        let expected = product(&map(&a, |_, j, entry| (entry - means[j]) / scales[j]), &x);
        let sparse = Compressed::new(&a);

        for (backend, layout) in backends().flat_map(|on| LAYOUTS.map(|layout| (on, layout))) {
            let (double, single, x) = (layout.double(&a), layout.single(&a), layout.double(&x));
            let [csc, csr] = sparse.views().map(Data::from);
            for data in [double.view().into(), single.view().into(), csc, csr] {
                let scores = transform(data, x.view(), &means, &scales, &serial(backend)).unwrap();
                assert_close(&scores, &expected, 1e-12, (m, n, p, backend, layout));
            }
        }
    }
}

#[test]
fn bad_arguments_are_named() {
    let (a, x, ones) = (random(4, 4, 1), random(4, 2, 2), [1.0; 4]);
    let message = |data: Data<'_>, x: &Matrix, means: &[f64], scales: &[f64]| {
        transform(data, x.view(), means, scales, &serial(Backend::Tuned)).unwrap_err().to_string()
    };
    let spoiled = |a| map(a, |i, j, entry| if (i, j) == (2, 1) { f64::NAN } else { entry });
    let (data, huge) = (Data::from(&a), scaled(&a, 1e300));
    for (found, cause) in [
        (message((&random(4, 5, 1)).into(), &x, &ones, &ones), "is 4 × 5, but must be 4 × 4"),
        (message(data, &x, &ones[1..], &ones), "means is 1 × 3"),
        (message(data, &x, &ones, &ones[1..]), "scales is 1 × 3"),
        (message(data, &x, &ones, &[0.0; 4]), "a scale is 0"),
        (message(data, &x, &[f64::NAN; 4], &ones), "means holds NaN"),
        (message(data, &spoiled(&x), &ones, &ones), "loadings holds NaN at row 2, column 1"),
        (message((&spoiled(&a)).into(), &x, &ones, &ones), "data holds NaN at row 2, column 1"),
        (message(Data::covariance(&a), &x, &ones, &ones), "covariance matrix"),
    ] {
        assert!(found.contains(cause), "{found}");
    }
    let outcome = transform(&huge, x.view(), &ones, &[1e-300; 4], &serial(Backend::Tuned));
    assert!(matches!(outcome, Err(Error::Overflow { .. })), "{outcome:?}");
}
