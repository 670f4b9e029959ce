//! Compressed modes (Ozoliņš, Lai, Caflisch and Osher, 2013): orthonormal wave functions of low
//! energy that each vanish outside a short interval.
//!
//! They minimise tr XᵀHX + λ‖X‖₁, here for a free electron on a ring, H = −½ d²/dx².

use std::f64::consts::PI;

use amanpg::{Execution, MatMut, MatRef, Matrix, Objective, Report, Settings, Solver, Status};

const POINTS: usize = 256;
const LENGTH: f64 = 50.0;
const MODES: usize = 5;

/// tr XᵀHX, with H by central differences.
struct KineticEnergy {
    spacing: f64,
}

impl KineticEnergy {
    /// Entry (i, j) of HX.
    fn apply(&self, x: MatRef<'_>, i: usize, j: usize) -> f64 {
        let (left, right) = ((i + POINTS - 1) % POINTS, (i + 1) % POINTS);
        (x[(i, j)] - 0.5 * (x[(left, j)] + x[(right, j)])) / self.spacing.powi(2)
    }
}

impl Objective for KineticEnergy {
    fn variables(&self) -> usize {
        POINTS
    }

    fn value(&mut self, x: MatRef<'_>) -> f64 {
        entries().map(|(i, j)| x[(i, j)] * self.apply(x, i, j)).sum()
    }

    fn gradient(&mut self, x: MatRef<'_>, mut gradient: MatMut<'_>) {
        entries().for_each(|(i, j)| gradient[(i, j)] = 2.0 * self.apply(x, i, j));
    }

    /// 2‖H‖₂. This method is optional.
    fn lipschitz(&self) -> Option<f64> {
        Some(4.0 / self.spacing.powi(2))
    }
}

fn entries() -> impl Iterator<Item = (usize, usize)> {
    (0..MODES).flat_map(|j| (0..POINTS).map(move |i| (i, j)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let energy = KineticEnergy { spacing: LENGTH / POINTS as f64 };
    let mut solver = Solver::new(energy, MODES, &Settings::new(), &Execution::new())?;

    // The problem has many local minima, so the start matters: one arch of a sine for each mode.
    let start = Matrix::from_fn(POINTS, MODES, |i, j| {
        let phase = (i * MODES) as f64 / POINTS as f64 - j as f64;
        let height = (2.0 * MODES as f64 / POINTS as f64).sqrt();
        if (0.0..1.0).contains(&phase) { height * (PI * phase).sin() } else { 0.0 }
    })?;
    solver.set_start(start.view())?;

    // Each solve starts from the last solution.
    for lambda in [0.005, 0.05, 0.5] {
        let report = solver.solve(lambda)?;
        if report.status != Status::Converged {
            return Err(format!("the solve at λ = {lambda} ended with {}", report.status).into());
        }
        let Report { objective, iterations, .. } = report;
        println!("λ = {lambda}: F = {objective:.6} after {iterations} iterations");
        (0..MODES).for_each(|mode| println!("|{}|", sketch(solver.solution(), mode)));
    }
    Ok(())
}

/// The magnitude of a mode along the ring, blank where it is exactly zero.
fn sketch(x: MatRef<'_>, mode: usize) -> String {
    let bars = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let peak = (0..POINTS).map(|i| x[(i, mode)].abs()).fold(0.0, f64::max);
    (0..POINTS)
        .step_by(4)
        .map(|i| bars[(x[(i, mode)].abs() / peak * 8.0).ceil() as usize])
        .collect()
}
