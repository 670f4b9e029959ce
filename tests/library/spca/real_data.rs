//! Both of the paper's methods, on both back ends, against the results of the NumPy baseline.

use amanpg::{Backend, Method, Status};

use crate::support::*;

/// p, λ, each known F, the sparsity, and the iterations of AManPG and of AManPG-D.
type Row = (usize, f64, &'static [f64], f64, [usize; 2]);

fn check(name: &str, rows: &[Row]) {
    let (a, mut misses) = (real_data(name), Vec::new());
    for &(p, lambda, objectives, sparsity, counts) in rows {
        for (method, count) in [Method::Amanpg, Method::AmanpgD].into_iter().zip(counts) {
            for backend in [Backend::Tuned, Backend::Blas] {
                let model = model_with(p, lambda, method);
                let fit = model.execution(serial(backend)).fit(&a).unwrap();
                assert_valid(&fit);
                let summary = format!(
                    "{name}, λ = {lambda}, {method}, {backend}: {}, F {:.4}, sparsity {:.3}, {} iterations for {count}",
                    fit.status, fit.objective, fit.sparsity, fit.iterations
                );
                println!("{summary}");
                let agrees = fit.status == Status::Converged
                    && objectives.iter().any(|known| (fit.objective - known).abs() < 2e-3)
                    && (fit.sparsity - sparsity).abs() < 0.01
                    && 4 * fit.iterations.abs_diff(count) <= count;
                misses.extend((!agrees).then_some(summary));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "needs the real data sets"]
fn kidney_methylation() {
    let rows: [Row; 2] =
        [(4, 2.0, &[-11912.312], 0.080, [145, 110]), (4, 10.0, &[-8582.289], 0.347, [80, 55])];
    check("meth_kirp27k", &rows);
}

#[test]
#[ignore = "needs the real data sets"]
fn christensen_methylation() {
    check("meth_christensen", &[(4, 2.0, &[-497.124], 0.290, [90, 225])]);
}

#[test]
#[ignore = "needs the real data sets"]
fn alon() {
    let rows: [Row; 2] = [
        (4, 2.0, &[-1094.955], 0.288, [160, 2215]),
        (4, 6.0, &[-709.207, -708.928], 0.712, [280, 3550]),
    ];
    check("alon", &rows);
}

#[test]
#[ignore = "needs the real data sets"]
fn khan() {
    let rows: [Row; 2] =
        [(5, 1.0, &[-833.814], 0.125, [120, 90]), (5, 4.0, &[-358.059], 0.457, [80, 70])];
    check("khan", &rows);
}

#[test]
#[ignore = "needs the real data sets"]
fn nci60() {
    let rows: [Row; 2] =
        [(4, 2.0, &[-1409.559], 0.158, [145, 90]), (4, 6.0, &[-536.486], 0.467, [130, 80])];
    check("nci60", &rows);
}

#[test]
#[ignore = "needs the real data sets"]
fn digits() {
    let rows: [Row; 2] =
        [(6, 0.3, &[-19.262], 0.50, [90, 205]), (6, 1.0, &[-5.299], 0.818, [80, 50])];
    check("digits", &rows);
}
