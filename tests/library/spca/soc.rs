//! SOC reaches the solution of the proximal methods, on every form of data.

use amanpg::{Backend, Data, Error, Fit, Method, Scale, Settings, SparseRef, Status, generate};

use crate::support::*;

fn assert_same_solution(soc: &Fit, proximal: &Fit) {
    assert_eq!(soc.status, Status::Converged);
    assert!(soc.iterations > 0 && soc.stationarity < 1e-10);
    assert_near(soc.objective, proximal.objective, 1e-6, "F");
    assert!(soc.orthogonality_error < 1e-10 && soc.warnings == proximal.warnings);
    assert!(soc.sparsity > 0.1 && (soc.sparsity - proximal.sparsity).abs() < 0.01);
}

#[test]
fn wide_square_and_tall_data_agree_with_amanpg_on_both_back_ends() {
    for (samples, variables, lambda) in
        [(30, 400, 1.0), (60, 60, 0.3), (70, 50, 0.3), (200, 40, 0.3)]
    {
        let data = generate::synthetic(samples, variables, 1).unwrap();
        let proximal = model_with(3, lambda, Method::Amanpg).fit(&data).unwrap();
        for backend in [Backend::Tuned, Backend::Blas] {
            let soc = model_with(3, lambda, Method::Soc).execution(serial(backend));
            assert_same_solution(&soc.fit(&data).unwrap(), &proximal);
        }
    }
}

#[test]
fn sparse_and_covariance_data_give_the_dense_solution() {
    let full = generate::synthetic(30, 120, 2).unwrap();
    let dense = map(&full, |_, _, entry| entry * f64::from(entry.abs() > 0.4));
    let (sparse, covariance) = (Compressed::new(&dense), scatter(&dense));
    let proximal = model_with(3, 0.5, Method::Amanpg).fit(&dense).unwrap();
    for data in [Data::from(&dense), sparse.views()[0].into(), Data::covariance(&covariance)] {
        assert_same_solution(&model_with(3, 0.5, Method::Soc).fit(data).unwrap(), &proximal);
    }
}

#[test]
fn the_scale_of_the_data_changes_nothing() {
    let data = generate::synthetic(30, 200, 3).unwrap();
    let fit = |c: f64| {
        model_with(3, 5.0 * c * c, Method::Soc).scale(Scale::None).fit(&scaled(&data, c)).unwrap()
    };
    let plain = fit(1.0);
    for c in [1e-8, 1e8] {
        let scaled = fit(c);
        assert_eq!((scaled.iterations, &scaled.nonzeros), (plain.iterations, &plain.nonzeros));
        assert_near(scaled.objective / (c * c), plain.objective, 1e-10, c);
    }
}

#[test]
fn no_penalty_gives_pca_and_a_huge_one_single_variables() {
    let data = random(20, 100, 4);
    let pca = model_with(3, 0.0, Method::Soc).fit(&data).unwrap();
    assert_eq!(pca.status, Status::Converged);
    assert!((pca.objective + pca.pca_variance.iter().sum::<f64>()).abs() < 1e-10);
    let collapsed = model_with(3, 1e6, Method::Soc).fit(&data).unwrap();
    assert_eq!((collapsed.status, collapsed.nonzeros), (Status::Converged, vec![1; 3]));
}

#[test]
fn a_warm_start_reaches_the_solution_as_lambda_falls_to_zero() {
    for data in [structured(30, 80, 1), structured(80, 30, 2), random(20, 60, 3)] {
        for lambda in [1e-2, 0.0] {
            let mut solver = model_with(3, 0.0, Method::Soc).solver(&data).unwrap();
            solver.solve(0.7).unwrap();
            let mut proximal = precise(3, 0.0, Method::Amanpg).solver(&data).unwrap();
            let report = solver.solve(lambda).unwrap();
            assert_eq!(report.status, Status::Converged, "{report:?}");
            proximal.set_start(solver.solution()).unwrap();
            assert_near(report.objective, proximal.solve(lambda).unwrap().objective, 1e-5, lambda);
        }
    }
}

#[test]
fn an_early_stop_says_so_and_is_orthonormal() {
    let data = random(20, 300, 5);
    for limit in [0, 1, 7] {
        let settings = Settings::new().method(Method::Soc).max_iterations(limit);
        let fit = model(3, 3.0).settings(settings).fit(&data).unwrap();
        assert_eq!((fit.status, fit.iterations), (Status::MaxIterations, limit));
        assert!(fit.stationarity > 1e-10 && fit.orthogonality_error < 1e-10);
    }
}

#[test]
fn a_system_past_the_limit_is_refused() {
    let n = 4097;
    let (offsets, indices): (Vec<_>, Vec<_>) = ((0..=n).collect(), (0..n as u32).collect());
    let values: Vec<_> = (1..=n).map(|k| 1.0 / k as f64).collect();
    let diagonal = SparseRef::csc(n, n, &offsets, &indices, &values).unwrap();
    let error = model_with(3, 0.1, Method::Soc).scale(Scale::None).fit(diagonal).unwrap_err();
    assert!(matches!(error, Error::Unsupported { what: "soc", reason } if reason.contains("4096")));
}
