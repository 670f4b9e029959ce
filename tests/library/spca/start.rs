//! The PCA start where both sides are too long for a Gram matrix, against known singular values.

use amanpg::{Backend, Data, Error, Fit, Matrix, Operation, Scale, Settings, SparsePca};

use crate::support::*;

const SIDE: usize = 1600;

/// The start itself, as nearly as a fit shows it.
fn pca(components: usize) -> SparsePca {
    let settings = Settings::new().max_iterations(0);
    model(components, 0.0).center(false).scale(Scale::None).settings(settings)
}

fn assert_variances(fit: &Fit, values: &[f64], tolerance: f64) {
    assert_valid(fit);
    for (j, &found) in fit.pca_variance.iter().enumerate() {
        assert_near(found, values[j] * values[j], tolerance, j);
        assert_near(fit.adjusted_variance[j], values[j] * values[j], tolerance, j);
    }
}

/// A full-rank matrix with these singular values: a diagonal one, reflected from each side.
fn reflected(rows: usize, values: &[f64]) -> Matrix {
    let reflect = |a: Matrix| {
        let normal = orthonormal(a.rows(), 1, 5);
        let along = inner(&normal, &a);
        transposed(&map(&a, |i, j, entry| entry - 2.0 * normal[(i, 0)] * along[(0, j)]))
    };
    reflect(reflect(matrix(rows, values.len(), |i, j| if i == j { values[j] } else { 0.0 })))
}

#[test]
fn separated_components_are_found_without_a_gram_matrix() {
    let values: Vec<f64> = (1..=SIDE).map(|k| 100.0 / k as f64).collect();
    let tall = reflected(SIDE + 50, &values);
    for (a, backend) in [(tall.view(), Backend::Tuned), (tall.view().transpose(), Backend::Blas)] {
        let fit = pca(4).execution(serial(backend)).fit(a).unwrap();
        assert_variances(&fit, &values, 1e-10);
        assert!(fit.ledger[Operation::Start].flops < SIDE.pow(3) as u64);
    }
}

#[test]
fn repeated_and_crowded_singular_values_are_found_in_sparse_data() {
    let repeated = |k: usize| if k < 6 { 2.0 } else { 1.0 / (k as f64).sqrt() };
    let crowded = |k: usize| 2.0 - k as f64 / SIDE as f64;
    for (value, tolerance) in [(&repeated as &dyn Fn(usize) -> f64, 1e-10), (&crowded, 1e-4)] {
        // A diagonal matrix with its columns shuffled.
        let a = matrix(SIDE, SIDE, |i, j| if j == 7 * i % SIDE { value(i) } else { 0.0 });
        for data in Compressed::new(&a).views() {
            assert_variances(&pca(3).fit(data).unwrap(), &[0, 1, 2].map(value), tolerance);
        }
    }
}

#[test]
fn low_rank_data_gives_its_components_and_its_rank() {
    let values = [50.0, 7.0, 0.1];
    let (a, vectors) = with_spectrum(SIDE, SIDE + 100, &values);
    let covariance =
        product(&map(&vectors, |_, j, v| v * values[j] * values[j]), &transposed(&vectors));
    for data in [Data::from(&a), Data::covariance(&covariance)] {
        let fit = pca(3).fit(data).unwrap();
        assert_variances(&fit, &values, 1e-9);
        let cosines = map(&inner(&vectors, &fit.loadings), |_, _, entry| entry.abs());
        assert_close(&cosines, &identity(3, 3), 1e-7, data);
        assert_eq!(pca(5).fit(data).unwrap_err(), Error::RankTooSmall { components: 5, rank: 3 });
    }
    let nothing = pca(2).fit(&zeros(SIDE, SIDE)).unwrap_err();
    assert_eq!(nothing, Error::RankTooSmall { components: 2, rank: 0 });
}

#[test]
fn centring_scaling_and_constant_variables_are_honoured() {
    // Three groups of variables, each a multiple of its group's factor: the variances of the
    // standardised data are the sizes of the groups.
    let factors = qr(&centred(&random(SIDE, 3, 1))).0;
    let group = |j: usize| [0, 0, 0, 0, 1, 1, 2].get(j % 8);
    let a = matrix(SIDE, SIDE, |i, j| {
        j as f64 + group(j).map_or(0.0, |&k| (1 + j % 5) as f64 * factors[(i, k)])
    });
    let fit = model(3, 0.0).fit(&a).unwrap();
    assert_variances(&fit, &[800.0, 400.0, 200.0].map(f64::sqrt), 1e-9);
    assert!((0..3).all(|j| fit.loadings.col(j).iter().skip(7).step_by(8).all(|&x| x == 0.0)));
}
