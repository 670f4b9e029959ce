//! The same numbers give the same components, however they are stored and on any back end.

use amanpg::{Data, Matrix, Scale};

use crate::support::*;

/// About a third zeros, and every entry exact in single precision.
fn data(m: usize, n: usize) -> Matrix {
    map(&structured(m, n, 1), |_, _, x| if x.abs() < 0.7 { 0.0 } else { f64::from(x as f32) })
}

/// Wide and tall, each with and without room for single precision, and tall enough for a Gram matrix.
const SHAPES: [(usize, usize); 5] = [(21, 130), (53, 601), (40, 31), (90, 61), (600, 29)];

#[test]
fn every_storage_gives_the_same_fit() {
    for ((m, n), method) in SHAPES.into_iter().zip(METHODS.into_iter().cycle()) {
        let a = data(m, n);
        for (center, scale, lambda) in
            [(true, Scale::UnitNorm, 0.8), (false, Scale::None, m as f64)]
        {
            let model = precise(3, lambda, method).center(center).scale(scale);
            let expected = model.clone().reduced_precision(false).fit(&a).unwrap();
            assert!(expected.sparsity > 0.1);
            let check = |data: Data<'_>, case: &dyn std::fmt::Debug| {
                for reduced in [false, true] {
                    let case = (m, n, method, center, reduced, case);
                    let fit = model.clone().reduced_precision(reduced).fit(data).unwrap();
                    assert_same_fit(&fit, &expected, case);
                    assert_near(fit.objective, expected.objective, 1e-10, case);
                    let scores = [&fit.scores, &expected.scores].map(|each| each.as_ref().unwrap());
                    assert_close(scores[0], scores[1], 1e-5, case);
                }
            };
            for layout in LAYOUTS {
                check(layout.double(&a).view().into(), &layout);
                check(layout.single(&a).view().into(), &(layout, "f32"));
            }
            let sparse = Compressed::new(&a);
            for (a, name) in sparse.views().into_iter().zip(["CSC", "CSR"]) {
                check(a.into(), &name);
            }
        }
    }
}

#[test]
fn every_back_end_gives_the_same_fit() {
    for (m, n) in SHAPES {
        let a = data(m, n);
        let (single, sparse) = (Layout::RowMajor.single(&a), Compressed::new(&a));
        for method in METHODS {
            let expected = precise(3, 0.8, method).fit(&a).unwrap();
            for backend in backends() {
                let forms = [Data::from(&a), single.view().into(), sparse.views()[0].into()];
                for (form, data) in forms.into_iter().enumerate() {
                    let fit = precise(3, 0.8, method).execution(serial(backend)).fit(data).unwrap();
                    assert_same_fit(&fit, &expected, (m, n, method, backend, form));
                    assert_eq!(fit.backend, backend);
                }
            }
        }
    }
}

#[test]
fn a_covariance_matrix_gives_the_fit_of_its_data() {
    for ((m, n), method) in SHAPES.into_iter().zip(METHODS.into_iter().cycle()) {
        let a = data(m, n.min(150));
        let covariance = scatter(&a);
        for (scale, lambda) in [(Scale::UnitNorm, 0.8), (Scale::None, m as f64)] {
            let model = precise(3, lambda, method).scale(scale);
            let expected = model.fit(&a).unwrap();
            for layout in LAYOUTS {
                let (double, single) = (layout.double(&covariance), layout.single(&covariance));
                for data in [Data::covariance(double.view()), Data::covariance(single.view())] {
                    let fit = model.fit(data).unwrap();
                    assert_same_fit(&fit, &expected, (method, scale, data));
                    assert_near(fit.variance_vs_total, expected.variance_vs_total, 1e-5, data);
                    assert!(fit.scores.is_none());
                }
            }
        }
    }
}

#[test]
fn single_precision_data_far_from_the_origin_or_from_unit_size_loses_nothing() {
    let a = structured(53, 120, 1);
    for (factor, offset) in [(1.0, 50.0), (1.0, 500.0), (1.0, 1e5), (1e30, 0.0), (1e-30, 0.0)] {
        let moved = map(&a, |_, _, entry| f64::from((factor * entry + offset) as f32));
        for method in METHODS {
            let model = precise(3, 0.8, method);
            let fit = model.fit(Layout::RowMajor.single(&moved).view()).unwrap();
            assert_same_fit(&fit, &model.fit(&moved).unwrap(), (factor, offset, method));
        }
    }
}
