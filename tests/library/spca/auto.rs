//! `Method::Auto`: that it converges, to a true stationary point, in few gradients.

use amanpg::{
    Backend, Execution, Fit, Matrix, Method, Operation, Penalty, ProximalProblem, Scale, Settings,
    SparsePca, Status, Threads, Workspace, generate,
};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::*;

/// The unweighted stopping measure at a fit's loadings, from the data and plain loops.
fn stationarity(data: &Matrix, fit: &Fit) -> f64 {
    let ((m, n), x) = (data.shape(), &fit.loadings);
    let p = x.cols();
    let a = map(data, |_, j, entry| (entry - fit.means[j]) / fit.scales[j]);
    let gradient = scaled(&inner(&a, &product(&a, x)), -2.0);
    let mut workspace = Workspace::new(m, n, p, &serial(Backend::Tuned)).unwrap();
    let [mut tangent, mut eta] = [zeros(n, p), zeros(n, p)];
    workspace.projection(x.view(), gradient.view(), tangent.view_mut()).unwrap();

    let lambdas = Penalty::PerComponent(fit.lambda.as_ref().unwrap());
    let problem =
        ProximalProblem::new(x.view(), tangent.view(), 0.5 / fit.pca_variance[0], lambdas);
    let mut multiplier = zeros(p, p);
    let report =
        workspace.proximal_direction(&problem, multiplier.view_mut(), eta.view_mut()).unwrap();
    let mean_square = fit.adjusted_variance.iter().sum::<f64>() / fit.variance_vs_total / n as f64;
    report.stationarity / mean_square
}

/// One of five kinds of problem, with λ anywhere from 0 to past collapse.
fn problem(seed: u64) -> (Matrix, SparsePca) {
    let random = &mut Pcg64::seed_from_u64(seed);
    let kind = ["wide", "tall", "low rank", "correlated", "unscaled"][seed as usize % 5];
    let is_tall = kind == "tall" || (kind != "wide" && random.random_bool(0.4));
    let (short, long) = (random.random_range(5..64), random.random_range(64..300));
    let (m, n) = if is_tall { (long, short) } else { (short, long) };
    let p = random.random_range(1..=(m - 1).min(n).min(8));
    let (rank, noise) = match kind {
        "low rank" => (p + random.random_range(0..3), *[0.0, 1e-3, 0.1].choose(random).unwrap()),
        "correlated" => (1, *[0.03, 0.1, 0.3].choose(random).unwrap()),
        "unscaled" => (2 * random.random_range(0..2), 1.0),
        _ => (0, 1.0),
    };
    let [left, right, rest] = [(m, rank), (n, rank), (m, n)]
        .map(|(rows, cols)| generate::random(rows, cols, random.random()).unwrap());
    let decades = if kind == "unscaled" { 3.0 } else { 0.0 };
    let sizes: Vec<_> = (0..n).map(|_| 10_f64.powf(decades * random.random::<f64>())).collect();
    let signal = |i, j| (0..rank).map(|k| left[(i, k)] * right[(j, k)]).sum::<f64>();
    let data = matrix(m, n, |i, j| sizes[j] * (signal(i, j) + noise * rest[(i, j)]));

    let model = model(p, 0.0).scale(if kind == "unscaled" { Scale::None } else { Scale::UnitNorm });
    let pca = model.fit(&data).unwrap();
    let balance = pca.pca_variance[0] / pca.loadings.col(0).iter().map(|x| x.abs()).sum::<f64>();
    let lambda = balance
        * [0.0, 0.001, 0.01, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0, 1.5, 3.0, 10.0].choose(random).unwrap();
    let shares =
        if seed.is_multiple_of(7) { (0..p).map(|_| random.random()).collect() } else { vec![1.0] };
    (data, model.lambdas(&shares.iter().map(|share| share * lambda).collect::<Vec<_>>()))
}

#[test]
fn converges_on_six_hundred_problems() {
    let failures: Vec<_> = (0..600)
        .filter_map(|seed| {
            let (data, model) = problem(seed);
            let fit = model.fit(&data).unwrap();
            let measure = stationarity(&data, &fit);
            let is_solved = fit.status == Status::Converged
                && measure < 1.01e-10
                && fit.orthogonality_error < 1e-10;
            let has_exact_zeros = !fit.warnings.contains(&amanpg::Warning::InexactZeros);
            (!is_solved || !has_exact_zeros).then_some((seed, fit.status, measure, has_exact_zeros))
        })
        .collect();
    assert_eq!(failures, []);
}

/// Auto's gradients over those of the better of AManPG and AManPG-D. Its F must be about as good.
fn share_of_gradients(data: &Matrix, p: usize, lambda: f64, center: bool) -> f64 {
    let [auto, plain, weighted] = [Method::Auto, Method::Amanpg, Method::AmanpgD]
        .map(|method| model_with(p, lambda, method).starts(1).center(center).fit(data).unwrap());
    assert_eq!(auto.status, Status::Converged);
    let scale = auto.pca_variance.iter().sum::<f64>();
    assert!(auto.objective < plain.objective.max(weighted.objective) + 0.01 * scale);
    auto.gradients as f64 / plain.gradients.min(weighted.gradients) as f64
}

fn assert_halves_the_gradients(shares: &[f64]) {
    let mean = (shares.iter().map(|share| share.ln()).sum::<f64>() / shares.len() as f64).exp();
    println!("geometric mean {mean:.3} of {shares:.2?}");
    assert!(mean <= 0.5 && shares.iter().all(|&share| share <= 1.1));
}

#[test]
fn halves_the_gradients_on_the_papers_generated_data() {
    let mut shares = Vec::new();
    for (seed, lambda) in [(1, 2.0), (2, 2.5), (3, 3.0)] {
        let synthetic = generate::synthetic(400, 4000, seed).unwrap();
        shares.push(share_of_gradients(&random(40, 3000, seed), 4, lambda, true));
        shares.push(share_of_gradients(&synthetic, 5, lambda - 1.0, false));
    }
    assert_halves_the_gradients(&shares);
}

#[test]
fn does_not_extrapolate_the_first_shrinkage_into_a_collapse() {
    for seed in 0..6 {
        let data = generate::synthetic(400, 4000, seed).unwrap();
        let fit = model(5, 2.0).center(false).fit(&data).unwrap();
        assert!(fit.nonzeros.iter().all(|&count| count > 100), "seed {seed}: {:?}", fit.nonzeros);
    }
}

#[test]
fn a_long_solve_reads_fewer_bytes_and_is_as_exact() {
    for ((m, n), lambda) in [((150, 3001), 0.7), ((301, 203), 0.1)] {
        let data = random(m, n, 1);
        let solve = |backend, threads, tolerance| {
            let execution = Execution::new().backend(backend).threads(Threads::Count(threads));
            let model = model(5, lambda).starts(1).settings(Settings::new().tolerance(tolerance));
            let fit = model.execution(execution).fit(&data).unwrap();
            assert_eq!(fit.status, Status::Converged);
            assert!(stationarity(&data, &fit) < 1.01 * tolerance, "{m} × {n}, {tolerance}");
            fit
        };
        solve(Backend::Tuned, 1, 1e-16);
        let fit = solve(Backend::Tuned, 1, 1e-10);
        assert_eq!(fit.loadings, solve(Backend::Tuned, 3, 1e-10).loadings);

        let bytes_per_flop = |fit: &Fit| {
            let counts = fit.ledger[Operation::Gradient];
            counts.bytes as f64 / counts.flops as f64
        };
        let share = bytes_per_flop(&fit) / bytes_per_flop(&solve(Backend::TunedPortable, 1, 1e-10));
        assert!(share < 0.9 || !Backend::TunedAvx2.is_available(), "{m} × {n}: {share}");
    }
}

#[test]
fn an_unreachable_tolerance_stalls_at_a_solution() {
    let data = random(60, 400, 1);
    let fit = model(3, 0.5).settings(Settings::new().tolerance(0.0)).fit(&data).unwrap();
    assert_eq!(fit.status, Status::Stalled);
    assert!(stationarity(&data, &fit) < 1e-20);
    // The descent has handed over to AManPG.
    assert!(fit.ledger[Operation::Momentum].calls > 0);
}

#[test]
#[ignore = "needs the real data sets"]
fn halves_the_gradients_and_reaches_all_digits_on_real_data() {
    let cases: [(&str, usize, &[f64]); 6] = [
        ("meth_kirp27k", 4, &[2.0, 10.0]),
        ("meth_christensen", 4, &[2.0]),
        ("alon", 4, &[2.0, 6.0]),
        ("khan", 5, &[1.0, 4.0]),
        ("nci60", 4, &[2.0, 6.0]),
        ("digits", 6, &[0.3, 1.0]),
    ];
    let mut shares = Vec::new();
    for (name, p, lambdas) in cases {
        let data = real_data(name);
        for &lambda in lambdas {
            shares.push(share_of_gradients(&data, p, lambda, true));
            let settings = Settings::new().tolerance(1e-16);
            let fit = model(p, lambda).settings(settings).fit(&data).unwrap();
            assert_eq!(fit.status, Status::Converged, "{name} {lambda}");
            assert!(stationarity(&data, &fit) < 1.1e-16, "{name} {lambda}");
        }
    }
    assert_halves_the_gradients(&shares);
}
