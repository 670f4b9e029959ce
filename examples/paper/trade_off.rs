//! What sparsity costs in variance and in orthogonality, for AManPG-D and both GPowers.

use amanpg::{Fit, Matrix, Method, Settings, SparsePca, Status};
use anyhow::Result;

use crate::cases::Source;
use crate::lab::Lab;
use crate::plot::{Panel, Series, figure};
use crate::summary::markdown;

const METHODS: [(&str, Method); 3] = [
    ("AManPG-D", Method::AmanpgD),
    ("GPower ℓ1", Method::GpowerL1),
    ("GPower ℓ0", Method::GpowerL0),
];

/// A sweep ends at this sparsity.
const SPARSEST: f64 = 0.95;

pub fn run(lab: &Lab, sources: &[&Source]) -> Result<()> {
    let progress = lab.progress("gpower", (METHODS.len() * sources.len()) as u64);
    let (mut variances, mut errors, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    for source in sources {
        let (data, model) = (source.data(1)?, source.configure(lab.model()));
        let sweep = |(_, method)| sweep(&model, &data, method).inspect(|_| progress.inc(1));
        let sweeps = METHODS.into_iter().map(sweep).collect::<Result<Vec<_>>>()?;
        let panel = |label, figure: fn(&Fit) -> f64| {
            let series = METHODS.iter().zip(&sweeps).map(|(&(name, _), fits)| {
                let converged = fits.iter().filter(|fit| fit.status == Status::Converged);
                Series { name, points: converged.map(|fit| (fit.sparsity, figure(fit))).collect() }
            });
            let (title, series) = (source.name().to_owned(), series.collect());
            Panel { title, labels: ["sparsity", label], is_logarithmic: false, series }
        };
        variances.push(panel("adjusted variance over PCA's", |fit| fit.variance_vs_pca));
        errors.push(panel("max |XᵀX − I|", |fit| fit.orthogonality_error));
        rows.extend(sweeps.iter().flatten().map(|fit| row(source, fit)));
    }
    drop(progress);
    variances.extend(errors);
    let heading =
        "Data | Method | λ | Status | Iterations | Sparsity | Variance | Orthogonality error";
    lab.save("gpower.md", &markdown(heading, rows))?;
    lab.save("gpower.svg", &figure(&variances, sources.len(), (330, 280))?)
}

/// Fits from the PCA start, with a threshold that grows by a quarter each time.
fn sweep(model: &SparsePca, data: &Matrix, method: Method) -> Result<Vec<Fit>> {
    let pca = model.clone().lambda(0.0).fit(data)?;
    let (squared_norm, variables) = (pca.pca_variance[0], data.cols() as f64);
    let mut fits = Vec::new();
    // Each threshold is this multiple of the typical entry that the first component puts against it.
    for multiple in (-12..12).map(|k| 1.25_f64.powi(k)) {
        let share = multiple * (squared_norm / variables).sqrt();
        let lambda = match method {
            Method::AmanpgD => multiple * 2.0 * squared_norm / variables.sqrt(),
            _ if share >= 1.0 => break,
            Method::GpowerL1 => share,
            _ => share * share,
        };
        let fit =
            model.clone().lambda(lambda).settings(Settings::new().method(method)).fit(data)?;
        let is_last = fit.sparsity > SPARSEST;
        fits.push(fit);
        if is_last {
            break;
        }
    }
    Ok(fits)
}

fn row(source: &Source, fit: &Fit) -> String {
    let Fit { method, status, iterations, sparsity, variance_vs_pca, orthogonality_error, .. } =
        fit;
    let (data, lambda) =
        (source.name(), fit.lambda.as_ref().map_or(f64::NAN, |lambdas| lambdas[0]));
    format!(
        "{data} | {method} | {lambda:.4} | {status} | {iterations} | {sparsity:.3} | \
         {variance_vs_pca:.3} | {orthogonality_error:.1e}"
    )
}
