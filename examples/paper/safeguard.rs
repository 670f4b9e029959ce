//! F against iteration, at a step too long for AManPG to converge without its safeguard.

use std::ops::ControlFlow;

use amanpg::{Method, Settings};
use anyhow::Result;

use crate::cases::Source;
use crate::lab::Lab;
use crate::plot::{Panel, Series, figure};
use crate::summary::markdown;

const MAX_ITERATIONS: usize = 3000;

/// The plot's floor for F over the least F found.
const LEAST_GAP: f64 = 1e-6;

pub fn run(lab: &Lab, sources: &[&Source]) -> Result<()> {
    let progress = lab.progress("safeguard", 3 * sources.len() as u64);
    let (mut panels, mut rows) = (Vec::new(), Vec::new());
    for source in sources {
        let (data, model) = (source.data(1)?, source.configure(lab.model()));
        let squared_norm = model.clone().lambda(0.0).fit(&data)?.pca_variance[0];
        let (lambda, limited) =
            (source.lambdas()[1], Settings::new().max_iterations(MAX_ITERATIONS));
        let accelerated = limited.clone().method(Method::Amanpg).step(1.0 / (1.2 * squared_norm));
        let (mut series, mut least) = (Vec::new(), f64::INFINITY);
        for (name, settings) in [
            ("AManPG", accelerated.clone()),
            ("AManPG, no safeguard", accelerated.safeguard(false)),
            ("ManPG", limited.method(Method::Manpg)),
        ] {
            let mut points = Vec::new();
            let model = model.clone().lambda(lambda).settings(settings);
            let fit = model.fit_observed(&data, &mut |progress| {
                points.push((progress.iteration as f64 + 1.0, progress.objective));
                ControlFlow::Continue(())
            })?;
            least = least.min(fit.objective);
            let (data, status, iterations) = (source.name(), fit.status, fit.iterations);
            rows.push(format!("{data} | {name} | {status} | {iterations} | {:.3}", fit.objective));
            series.push(Series { name, points });
            progress.inc(1);
        }
        for (_, value) in series.iter_mut().flat_map(|series| &mut series.points) {
            *value = (*value - least).max(LEAST_GAP);
        }
        let title = format!("{}, λ = {lambda}", source.name());
        let labels = ["iteration + 1", "F − least F"];
        panels.push(Panel { title, labels, is_logarithmic: true, series });
    }
    drop(progress);
    lab.save("safeguard.md", &markdown("Data | Method | Status | Iterations | F", rows))?;
    lab.save("safeguard.svg", &figure(&panels, sources.len(), (330, 300))?)
}
