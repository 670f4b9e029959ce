//! Checks that cost grows no faster than O(kmnp + knp² + kp³).
//!
//! It sweeps m, n and p each on its own, for every kernel and for whole iterations, prints the
//! fitted exponents of counted flops and of time, plots them, and fails if one exceeds its model's.
//!
//! `--counts-only` leaves out the times. `--too-fast` adds a series that must fail. If
//! `AMANPG_DATA` names the real data sets, p is also swept on one of them.

mod growth;
mod plot;
mod real;
#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;
use std::time::Instant;

use amanpg::{Execution, Ledger, Method, Settings, SparsePca, generate};
use growth::{Sample, Series};
use support::{KERNELS, Operands, Size};

const BASE: Size = (160, 6000, 8);
const ITERATIONS: usize = 10;
const METHODS: [Method; 2] = [Method::AmanpgD, Method::Auto];

/// The terms of an operation's cost that grow fastest with `variable`.
fn model(operation: &str, variable: &str, size: Size) -> f64 {
    let [m, n, p] = [size.0, size.1, size.2].map(|side| side as f64);
    match operation {
        "objective" | "gradient" => m * n * p,
        "diagonal_weight" => (m + n) * p,
        _ if KERNELS.contains(&operation) || variable == "p" => n * p * p + p * p * p,
        _ => m * n * p,
    }
}

fn sweeps() -> [(&'static str, Vec<(usize, Size)>); 3] {
    let doubling = |first: usize, count: usize| (0..count).map(move |k| first << k);
    let (m, n, p) = BASE;
    [
        ("m", doubling(40, 6).map(|m| (m, (m, n, p))).collect()),
        ("n", doubling(3000, 6).map(|n| (n, (m, n, p))).collect()),
        ("p", doubling(1, 8).map(|p| (p, (m, n, p))).collect()),
    ]
}

fn main() -> anyhow::Result<ExitCode> {
    let has_flag = |flag: &str| std::env::args().any(|argument| argument == flag);
    let is_timed = !has_flag("--counts-only");
    let mut all = Vec::new();
    for (variable, sizes) in sweeps() {
        let names = KERNELS.into_iter().chain(METHODS.map(Method::name));
        let mut series: Vec<_> =
            names.map(|operation| Series { operation, variable, samples: Vec::new() }).collect();
        for &(value, size) in &sizes {
            for (series, (flops, seconds)) in series.iter_mut().zip(measure(size, is_timed)?) {
                let seconds = is_timed.then_some(seconds);
                series.samples.push(Sample {
                    value: value as f64,
                    model: model(series.operation, variable, size),
                    flops,
                    seconds,
                });
            }
        }
        all.extend(series);
    }
    if let Some(folder) = std::env::var_os("AMANPG_DATA").filter(|folder| !folder.is_empty()) {
        all.push(real::series(folder.as_ref(), is_timed)?);
    }
    if has_flag("--too-fast") {
        let square = |sample: &Sample| Sample { flops: sample.flops * sample.value, ..*sample };
        all.push(Series {
            operation: "too fast",
            variable: all[0].variable,
            samples: all[0].samples.iter().map(square).collect(),
        });
    }

    println!("| Operation | Sweep | Model | Flops | Time | |\n|---|---|---|---|---|---|");
    all.iter().for_each(|series| println!("{series}"));
    if is_timed {
        let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/scaling.svg");
        plot::draw(path, &all)?;
        println!("\nPlotted in {path}");
    }
    Ok(if all.iter().all(Series::obeys_model) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Flops and seconds of each kernel, and then of an iteration of each method.
fn measure(size: Size, is_timed: bool) -> anyhow::Result<Vec<(f64, f64)>> {
    let (tries, mut costs) = (if is_timed { 5 } else { 1 }, Vec::new());
    let flops = |ledger: &Ledger| ledger.total().flops as f64;
    let mut operands = Operands::new(size, &Execution::new())?;
    for kernel in KERNELS {
        let mut seconds = f64::INFINITY;
        for _ in 0..tries {
            operands.workspace.reset_ledger();
            let start = Instant::now();
            operands.run(kernel)?;
            seconds = seconds.min(start.elapsed().as_secs_f64());
        }
        costs.push((flops(operands.workspace.ledger()), seconds));
    }
    drop(operands);

    let (m, n, p) = size;
    let data = generate::random(m, n, 1)?;
    // This λ gives about the same sparsity at every size.
    let lambda = 0.5 * (1.0 + (n as f64 / m as f64).sqrt()).powi(2) / (n as f64).sqrt();
    for method in METHODS {
        let settings = Settings::new().method(method).max_iterations(ITERATIONS).tolerance(0.0);
        let mut solver = SparsePca::new().components(p).settings(settings).solver(&data)?;
        // The first solve leaves the PCA start, which is not typical of an iteration.
        solver.solve(lambda)?;
        let (before, start) = (flops(solver.ledger()), Instant::now());
        let iterations = solver.solve(lambda)?.iterations.max(1) as f64;
        costs.push((
            (flops(solver.ledger()) - before) / iterations,
            start.elapsed().as_secs_f64() / iterations,
        ));
    }
    Ok(costs)
}
