//! Data and settings at the edges, which must simply work and give the right values.

use amanpg::{Backend, Data, Fit, Matrix, Method, Scale, Settings, SparsePca, Status, Warning};

use crate::support::*;

/// Each method on both back ends, converging tightly.
fn models(p: usize, lambda: f64) -> impl Iterator<Item = SparsePca> {
    let on_both = move |method| {
        [Backend::Tuned, Backend::Blas].map(|on| precise(p, lambda, method).execution(serial(on)))
    };
    METHODS.into_iter().flat_map(on_both)
}

fn converged<'a>(model: &SparsePca, data: impl Into<Data<'a>>) -> Fit {
    let fit = model.fit(data).unwrap_or_else(|error| panic!("{error}: {model:?}"));
    assert_valid(&fit);
    assert_eq!(fit.status, Status::Converged, "{model:?}");
    fit
}

/// Wide, wide enough for single precision, and tall enough for the Gram matrix.
const SHAPES: [(usize, usize); 3] = [(20, 90), (50, 120), (150, 30)];

#[test]
fn a_lambda_of_zero_gives_pca() {
    for (m, n) in SHAPES {
        let (a, vectors) = with_spectrum(m, n, &[9.0, 7.0, 4.0, 2.0, 1.0]);
        for model in models(3, 0.0) {
            let fit = converged(&model.center(false).scale(Scale::None), &a);
            let cosines = map(&inner(&vectors, &fit.loadings), |_, _, entry| entry.abs());
            assert_close(&cosines, &identity(5, 3), 1e-9, (m, n));
            for (j, variance) in [81.0, 49.0, 16.0].into_iter().enumerate() {
                assert_near(fit.adjusted_variance[j], variance, 1e-12, j);
                assert_near(fit.pca_variance[j], variance, 1e-12, j);
            }
            assert_near(fit.objective, -146.0, 1e-12, "F");
            assert_near(fit.variance_vs_total, 146.0 / 151.0, 1e-12, "share");
        }
    }
}

#[test]
fn a_huge_lambda_leaves_one_variable_per_component_with_a_warning() {
    let a = structured(20, 90, 1);
    for lambda in [1e2, 1e8, 1e100, 1e300] {
        for model in models(3, lambda) {
            let fit = converged(&model, &a);
            assert_eq!(fit.nonzeros, [1, 1, 1]);
            assert_near(fit.objective, 3.0 * (lambda - 1.0), 1e-12, lambda);
            let collapsed = [0, 1, 2].map(|component| Warning::Collapsed { component });
            assert_eq!(fit.warnings, collapsed);
        }
    }
}

#[test]
fn a_huge_lambda_also_collapses_in_a_solver_or_for_one_component() {
    let a = structured(20, 90, 1);
    for method in METHODS {
        let model = model_with(3, 0.0, method);
        let report = model.solver(&a).unwrap().solve(1e8).unwrap();
        assert_eq!(report.status, Status::Converged, "{method}");
        assert_near(report.objective, 3e8 - 3.0, 1e-12, method);

        let fit = converged(&model.lambdas(&[0.1, 1e8, 0.1]), &a);
        assert!(matches!(fit.nonzeros[..], [(2..), 1, (2..)]), "{method}: {:?}", fit.nonzeros);
    }
}

#[test]
fn one_component_is_a_fixed_point_of_the_thresholded_power_step() {
    let (a, lambda) = (structured(20, 90, 1), 1.5);
    let a_std = standardised(&a);
    for model in models(1, lambda) {
        let fit = converged(&model, &a);
        let pull = inner(&a_std, &product(&a_std, &fit.loadings));
        let step = map(&pull, |_, _, pull| pull.signum() * (2.0 * pull.abs() - lambda).max(0.0));
        assert_close(&fit.loadings, &unit_columns(&step), 1e-6, &model);
        assert_eq!(fit.nonzeros, [entries(&step).filter(|&entry| entry != 0.0).count()]);
    }
}

#[test]
fn as_many_components_as_variables_keep_all_the_variance() {
    for (m, n) in [(30, 1), (30, 6), (7, 6), (60, 9)] {
        let a = structured(m, n, 1);
        for lambda in [0.0, 0.5] {
            for method in METHODS {
                let fit = converged(&model_with(n, lambda, method), &a);
                // f is −n everywhere, and the penalty is least at the identity.
                assert_near(squared_norm(fit.scores.as_ref().unwrap()), n as f64, 1e-10, (m, n));
                let l1: f64 = entries(&fit.loadings).map(f64::abs).sum();
                assert_near(fit.objective, lambda * l1 - n as f64, 1e-10, (m, n, method));
            }
        }
    }
}

#[test]
fn constant_variables_get_zero_rows_and_change_nothing_else() {
    for (m, n) in SHAPES {
        let (a, constants) = (structured(m, n, 1), [0.0, 0.1, -7e9]);
        let padded = matrix(m, n + 3, |i, j| if j < 3 { constants[j] } else { a[(i, j - 3)] });
        for model in models(3, 0.5) {
            let (fit, plain) = (converged(&model, &padded), converged(&model, &a));
            let expected =
                matrix(n + 3, 3, |i, j| if i < 3 { 0.0 } else { plain.loadings[(i - 3, j)] });
            assert_close(&fit.loadings, &expected, 1e-5, &model);
            assert!((0..3).all(|j| fit.loadings.col(j)[..3] == [0.0; 3]));
            assert_eq!(fit.scales[..3], [1.0; 3]);
            assert!(fit.warnings.contains(&Warning::ConstantVariables { count: 3 }));
        }
    }
}

#[test]
fn duplicate_variables_share_their_loading() {
    let a = structured(20, 60, 1);
    let doubled = matrix(20, 120, |i, j| a[(i, j % 60)]);
    // With X = [Y; Y]/√2, F at √2·λ is twice that of Y at λ.
    for (single, double) in models(3, 0.5).zip(models(3, 0.5 * 2_f64.sqrt())) {
        let (plain, fit) = (converged(&single, &a), converged(&double, &doubled));
        let expected = matrix(120, 3, |i, j| plain.loadings[(i % 60, j)] / 2_f64.sqrt());
        assert_close(&fit.loadings, &expected, 1e-5, &double);
        assert_near(fit.objective, 2.0 * plain.objective, 1e-9, &double);
    }
}

#[test]
fn an_offset_of_1e8_changes_nothing() {
    for (m, n) in SHAPES {
        // Entries with few enough bits that adding the offset is exact.
        let a = map(&structured(m, n, 1), |_, _, entry| (entry * 1024.0).round() / 1024.0);
        for every in [1, n] {
            let offset = map(&a, |_, j, entry| if j % every == 0 { entry + 1e8 } else { entry });
            for model in models(3, 0.5) {
                let (fit, plain) = (converged(&model, &offset), converged(&model, &a));
                assert_same_fit(&fit, &plain, (m, n, every, &model));
                assert_near(fit.objective, plain.objective, 1e-10, (m, n, every));
                assert_near(fit.means[0], plain.means[0] + 1e8, 1e-15, "the mean");
            }
        }
    }
}

#[test]
fn sparse_data_with_a_variable_offset_by_1e8_converges_to_the_same_fit() {
    let a = structured(20, 90, 1);
    let offset = Compressed::new(&map(&a, |_, j, entry| if j == 0 { entry + 1e8 } else { entry }));
    for method in METHODS {
        let model = model_with(3, 0.5, method);
        for data in offset.views() {
            let (fit, plain) = (converged(&model, data), converged(&model, &a));
            assert_near(fit.objective, plain.objective, 1e-6, method);
        }
    }
}

#[test]
fn scaling_variables_by_1e100_either_way_changes_nothing() {
    for (m, n) in SHAPES {
        let a = structured(m, n, 1);
        for factors in [[1e100; 2], [1e-100; 2], [1e100, 1e-100]] {
            let rescaled = map(&a, |_, j, entry| factors[j % 2] * entry);
            for model in models(3, 0.5) {
                assert_same_fit(&converged(&model, &rescaled), &converged(&model, &a), factors);
            }
        }
    }
}

#[test]
fn unscaled_data_times_c_with_lambda_times_c_squared_gives_the_same_loadings() {
    for (m, n) in SHAPES {
        let (a, lambda) = (structured(m, n, 1), m as f64);
        for model in models(3, lambda).map(|model| model.scale(Scale::None)) {
            let plain = converged(&model, &a);
            assert!(plain.sparsity > 0.1);
            for c in [1e-100, 3e-3, 1e100] {
                let fit = converged(&model.clone().lambda(c * c * lambda), &scaled(&a, c));
                assert_same_fit(&fit, &plain, (m, n, c));
                assert_near(fit.objective, c * c * plain.objective, 1e-10, c);
                assert_near(fit.pca_variance[2], c * c * plain.pca_variance[2], 1e-10, c);
                let [scores, expected]: [Matrix; 2] =
                    [fit.scores, plain.scores.clone()].map(Option::unwrap);
                assert_close(&scaled(&scores, 1.0 / c), &expected, 1e-5, c);
            }
        }
    }
}

#[test]
fn variances_twelve_orders_apart_are_all_found() {
    for (m, n) in SHAPES {
        let (a, _) = with_spectrum(m, n, &[1e6, 1e3, 1.0]);
        let model = model(3, 0.0).center(false).scale(Scale::None);
        let fit = converged(&model.settings(Settings::new().method(Method::Amanpg)), &a);
        for (found, expected) in fit.adjusted_variance.into_iter().zip([1e12, 1e6, 1.0]) {
            assert_near(found, expected, 1e-3, (m, n));
        }
    }
}

#[test]
fn one_dominant_variable_does_not_end_the_solve_early_without_a_warning() {
    let a = map(&structured(20, 90, 1), |_, j, entry| if j == 0 { 1e3 * entry } else { entry });
    let model = model(3, 20.0).scale(Scale::None);
    let fit = converged(&model, &a);
    assert!(fit.nonzeros[1..].iter().all(|&count| count < 80), "{:?}", fit.nonzeros);

    let fit = converged(&model.settings(Settings::new().method(Method::Amanpg)), &a);
    assert!(fit.warnings.iter().any(|each| matches!(each, Warning::UnevenVariances { .. })));
}

#[test]
fn two_samples_or_one_uncentred_give_their_one_direction() {
    let a = matrix(2, 4, |i, j| [[3.0, 0.0, -4.0, 0.0], [0.0; 4]][i][j]);
    let (first_row, expected) = (matrix(1, 4, |_, j| a[(0, j)]), [-0.6, 0.0, 0.8, 0.0]);
    for model in models(1, 0.0).map(|model| model.scale(Scale::None)) {
        for fit in [converged(&model, &a), converged(&model.clone().center(false), &first_row)] {
            assert_close(&fit.loadings, &matrix(4, 1, |i, _| expected[i]), 1e-14, &model);
        }
    }
}
