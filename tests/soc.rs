//! SOC reaches the solution of the proximal methods, on every form of data.

use amanpg::{
    Backend, Data, Error, Execution, Fit, MatMut, MatRef, Matrix, Method, Objective, Scale,
    Settings, Solver, SparsePca, SparseRef, Status, generate,
};

fn model(method: Method, lambda: f64) -> SparsePca {
    SparsePca::new().components(3).lambda(lambda).settings(Settings::new().method(method))
}

fn assert_same_solution(soc: &Fit, proximal: &Fit) {
    assert_eq!(soc.status, Status::Converged);
    assert!(soc.iterations > 0 && soc.stationarity < 1e-10);
    let gap = (soc.objective - proximal.objective).abs();
    assert!(gap < 1e-6 * proximal.objective.abs(), "{} ≠ {}", soc.objective, proximal.objective);
    assert!(soc.orthogonality_error < 1e-10 && soc.warnings == proximal.warnings);
    assert!(soc.sparsity > 0.1 && (soc.sparsity - proximal.sparsity).abs() < 0.01);
}

#[test]
fn wide_square_and_tall_data_agree_with_amanpg_on_both_back_ends() {
    for (samples, variables, lambda) in
        [(30, 400, 1.0), (60, 60, 0.3), (70, 50, 0.3), (200, 40, 0.3)]
    {
        let data = generate::synthetic(samples, variables, 1).unwrap();
        let proximal = model(Method::Amanpg, lambda).fit(&data).unwrap();
        for backend in [Backend::Tuned, Backend::Blas] {
            let soc = model(Method::Soc, lambda).execution(Execution::new().backend(backend));
            assert_same_solution(&soc.fit(&data).unwrap(), &proximal);
        }
    }
}

#[test]
fn sparse_and_covariance_data_give_the_dense_solution() {
    let (m, n) = (30, 120);
    let full = generate::synthetic(m, n, 2).unwrap();
    let dense = Matrix::from_fn(m, n, |i, j| full[(i, j)] * f64::from(full[(i, j)].abs() > 0.4));
    let dense = dense.unwrap();
    let (mut offsets, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for j in 0..n {
        for i in (0..m).filter(|&i| dense[(i, j)] != 0.0) {
            indices.push(i as u32);
            values.push(dense[(i, j)]);
        }
        offsets.push(values.len());
    }
    let sparse = SparseRef::csc(m, n, &offsets, &indices, &values).unwrap();
    let mean = |j| dense.col(j).iter().sum::<f64>() / m as f64;
    let covariance = Matrix::from_fn(n, n, |i, j| {
        (0..m).map(|k| dense[(k, i)] * dense[(k, j)]).sum::<f64>() - m as f64 * mean(i) * mean(j)
    });
    let covariance = covariance.unwrap();

    let proximal = model(Method::Amanpg, 0.5).fit(&dense).unwrap();
    for data in [Data::from(&dense), sparse.into(), Data::covariance(&covariance)] {
        assert_same_solution(&model(Method::Soc, 0.5).fit(data).unwrap(), &proximal);
    }
}

#[test]
fn the_scale_of_the_data_changes_nothing() {
    let data = generate::synthetic(30, 200, 3).unwrap();
    let fit = |c: f64| {
        let scaled = Matrix::from_fn(30, 200, |i, j| c * data[(i, j)]).unwrap();
        model(Method::Soc, 5.0 * c * c).scale(Scale::None).fit(&scaled).unwrap()
    };
    let plain = fit(1.0);
    for c in [1e-8, 1e8] {
        let scaled = fit(c);
        assert_eq!((scaled.iterations, &scaled.nonzeros), (plain.iterations, &plain.nonzeros));
        assert!((scaled.objective / (c * c) / plain.objective - 1.0).abs() < 1e-10);
    }
}

#[test]
fn no_penalty_gives_pca_and_a_huge_one_single_variables() {
    let data = generate::random(20, 100, 4).unwrap();
    let pca = model(Method::Soc, 0.0).fit(&data).unwrap();
    assert_eq!(pca.status, Status::Converged);
    assert!((pca.objective + pca.pca_variance.iter().sum::<f64>()).abs() < 1e-10);
    let collapsed = model(Method::Soc, 1e6).fit(&data).unwrap();
    assert_eq!((collapsed.status, collapsed.nonzeros), (Status::Converged, vec![1; 3]));
}

#[test]
fn an_early_stop_says_so_and_is_orthonormal() {
    let data = generate::random(20, 300, 5).unwrap();
    for limit in [0, 1, 7] {
        let settings = Settings::new().method(Method::Soc).max_iterations(limit);
        let fit = model(Method::Soc, 3.0).settings(settings).fit(&data).unwrap();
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
    let error = model(Method::Soc, 0.1).scale(Scale::None).fit(diagonal).unwrap_err();
    assert!(matches!(error, Error::Unsupported { what: "soc", reason } if reason.contains("4096")));
}

#[test]
fn a_callers_objective_is_refused_by_name() {
    struct Corner;
    impl Objective for Corner {
        fn variables(&self) -> usize {
            1
        }
        fn value(&mut self, x: MatRef<'_>) -> f64 {
            x[(0, 0)]
        }
        fn gradient(&mut self, _: MatRef<'_>, mut gradient: MatMut<'_>) {
            gradient[(0, 0)] = 1.0;
        }
    }
    for method in [Method::Soc, Method::GpowerL1, Method::GpowerL0] {
        let solver = Solver::new(Corner, 1, &Settings::new().method(method), &Execution::new());
        let error = solver.and_then(|mut solver| solver.solve(0.1)).unwrap_err();
        assert!(matches!(error, Error::Unsupported { what, .. } if what == method.name()));
    }
}
