//! Data that is known only by its products gives the fit of the matrix itself.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use amanpg::select::ParallelAnalysis;
use amanpg::{Backend, Data, Error, LinearMap, MatMut, MatRef, Matrix, Method, Normalize, Scale};

use crate::support::*;

struct Hidden {
    a: Matrix,
    squared_norms: Option<Vec<f64>>,
    calls: AtomicUsize,
    vectors: AtomicUsize,
    /// The call from which on it gives up.
    fails_from: usize,
}

impl Hidden {
    fn new(a: &Matrix, knows_norms: bool) -> Self {
        let norms = (0..a.cols()).map(|j| dot(a.col(j), a.col(j))).collect();
        Self {
            a: a.clone(),
            squared_norms: knows_norms.then_some(norms),
            calls: 0.into(),
            vectors: 0.into(),
            fails_from: usize::MAX,
        }
    }

    fn write(&self, result: Matrix, mut out: MatMut<'_>) {
        assert_eq!((out.shape(), out.raw_parts().1), (result.shape(), 1));
        self.vectors.fetch_add(result.cols(), Relaxed);
        (0..out.cols()).for_each(|j| (0..out.rows()).for_each(|i| out[(i, j)] = result[(i, j)]));
        if self.calls.fetch_add(1, Relaxed) >= self.fails_from {
            out[(0, 0)] = f64::NAN;
        }
    }
}

impl LinearMap for Hidden {
    fn shape(&self) -> (usize, usize) {
        self.a.shape()
    }

    fn multiply(&self, x: MatRef<'_>, out: MatMut<'_>) {
        self.write(product(&self.a, &owned(x)), out);
    }

    fn multiply_transposed(&self, u: MatRef<'_>, out: MatMut<'_>) {
        self.write(inner(&self.a, &owned(u)), out);
    }

    fn squared_norms(&self) -> Option<&[f64]> {
        self.squared_norms.as_deref()
    }
}

#[test]
fn wide_and_tall_products_give_the_dense_fit_and_scores() {
    for (m, n) in [(20, 70), (90, 70), (100, 20)] {
        let a = map(&structured(m, n, 1), |_, j, entry| if j == 9 { 0.7 } else { entry });
        for (knows_norms, method) in
            [(true, Method::Auto), (false, Method::Amanpg), (true, Method::Soc)]
        {
            let (hidden, model) = (Hidden::new(&a, knows_norms), precise(3, 0.5, method));
            let (data, expected) = (Data::from_products(&hidden), model.fit(&a).unwrap());
            let fit = model.fit(data).unwrap();
            assert_same_fit(&fit, &expected, (m, n, method));
            assert_eq!(fit.warnings.len(), expected.warnings.len());
            let scores = fit.model().transform(data, &serial(Backend::Tuned)).unwrap();
            assert_close(&scores, expected.scores.as_ref().unwrap(), 1e-4, (m, n, method));
        }
    }
}

#[test]
fn other_options_give_the_dense_fit() {
    let a = structured(20, 40, 2);
    let (hidden, plain) = (Hidden::new(&a, true), precise(2, 0.5, Method::Auto));
    for model in
        [plain.clone().center(false).scale(Scale::None), plain.nonzeros(&[5]).min_samples(3)]
    {
        let expected = model.fit(&a).unwrap();
        assert_same_fit(&model.fit(Data::from_products(&hidden)).unwrap(), &expected, &model);
    }
}

/// A diagonal matrix, far too large to form.
struct Diagonal(Vec<f64>, Vec<f64>);

impl LinearMap for Diagonal {
    fn shape(&self) -> (usize, usize) {
        (self.0.len(), self.0.len())
    }

    fn multiply(&self, x: MatRef<'_>, mut out: MatMut<'_>) {
        assert!(x.cols() < 32, "set-up went through the entries");
        (0..x.cols()).for_each(|j| (0..x.rows()).for_each(|i| out[(i, j)] = self.0[i] * x[(i, j)]));
    }

    fn multiply_transposed(&self, u: MatRef<'_>, out: MatMut<'_>) {
        self.multiply(u, out);
    }

    fn squared_norms(&self) -> Option<&[f64]> {
        Some(&self.1)
    }
}

#[test]
fn with_its_norms_a_large_matrix_is_never_formed() {
    let entries: Vec<_> = (1..=20_000).map(|k| 1.0 / f64::from(k)).collect();
    let diagonal = Diagonal(entries.clone(), entries.iter().map(|entry| entry * entry).collect());
    let model = model(2, 0.01).center(false).scale(Scale::None);
    let fit = model.fit(Data::from_products(&diagonal)).unwrap();
    assert_near(fit.objective, 0.02 - 1.25, 1e-12, "F");
}

#[test]
fn a_product_that_gives_up_at_any_call_is_an_error() {
    let a = structured(12, 20, 3);
    for (knows_norms, method) in [(true, Method::Auto), (false, Method::Amanpg)] {
        let (healthy, model) = (Hidden::new(&a, knows_norms), model_with(2, 0.5, method));
        model.fit(Data::from_products(&healthy)).unwrap();
        let calls = healthy.calls.into_inner();
        for fails_from in (0..calls).filter(|call| *call < 20 || call + 10 > calls) {
            let failing = Hidden { fails_from, ..Hidden::new(&a, knows_norms) };
            let outcome = model.fit(Data::from_products(&failing));
            assert!(outcome.is_err(), "{method}, call {fails_from} of {calls}");
        }
    }
}

#[test]
fn false_norms_and_whatever_needs_a_copy_are_refused() {
    let a = map(&structured(12, 12, 4), |_, _, entry| entry.abs());
    let error = |norms: Vec<f64>| {
        let hidden = Hidden { squared_norms: Some(norms), ..Hidden::new(&a, false) };
        model(2, 0.5).fit(Data::from_products(&hidden)).unwrap_err()
    };
    assert!(matches!(error(vec![1e3; 11]), Error::ShapeMismatch { .. }));
    assert!(matches!(error(vec![f64::NAN; 12]), Error::InvalidValue { .. }));

    let hidden = Hidden::new(&a, true);
    let data = Data::from_products(&hidden);
    let normalised = model(2, 0.5).normalize(Normalize::Log1p).fit(data);
    for outcome in [normalised, model(2, 0.5).fit(Data::covariance(data))] {
        assert!(matches!(outcome, Err(Error::Unsupported { .. })));
    }
    let resampled = ParallelAnalysis::new().run(&model(2, 0.5), data);
    assert!(matches!(resampled, Err(Error::Unsupported { .. })));
    assert_eq!(hidden.vectors.into_inner(), 0);
}
