//! Joins the library's fit with the names and circumstances that only the command knows.

use amanpg::{Backend, Fit, Status, Warning};

use crate::results::{Names, Outcome, Seconds, Step, Summary, columns};
use crate::solve::Problem;
use crate::text::count;

pub fn outcome<'a>(
    problem: &'a Problem,
    fit: &'a Fit,
    history: &'a [Step],
    is_saved: bool,
) -> Outcome<'a> {
    Outcome {
        summary: summary(problem, fit, is_saved),
        variables: Names::variables(problem.dataset.variable_names.as_deref()),
        samples: Names::samples(problem.dataset.sample_names.as_deref()),
        loadings: columns(&fit.loadings),
        scores: fit.scores.as_ref().map_or_else(|| vec![&[][..]; fit.loadings.cols()], columns),
        means: &fit.means,
        scales: &fit.scales,
        history,
        groups: problem.groups.as_ref(),
        stability: None,
    }
}

fn summary(problem: &Problem, fit: &Fit, is_saved: bool) -> Summary {
    let options = problem.options;
    let flops = fit.ledger.iter().map(|(operation, cost)| (operation.to_string(), cost.flops));
    let warnings = early_stop(fit, is_saved)
        .into_iter()
        .chain(problem.warnings.clone())
        .chain(library_warnings(problem, fit));
    Summary {
        subject: problem.subject(fit.loadings.cols()),
        named_variables: problem.dataset.variable_names.is_some(),
        center: !options.no_center,
        scale: options.scale_name().into(),
        seed: options.seed,
        method: fit.method.to_string(),
        kernels: fit.backend.to_string(),
        threads: if fit.backend == Backend::Blas { options.blas_threads() } else { fit.threads },
        #[cfg(feature = "mpi")]
        job: crate::cluster::Job::current().map(|job| job.traffic(fit)),
        lambda: fit.lambda.clone(),
        status: fit.status.to_string(),
        iterations: fit.iterations,
        gradients: fit.gradients,
        starts: fit.starts,
        starts_at_best: fit.starts_at_best,
        objective: fit.objective,
        stationarity: fit.stationarity,
        orthogonality_error: fit.orthogonality_error,
        sparsity: fit.sparsity,
        nonzeros: fit.nonzeros.clone(),
        adjusted_variance: fit.adjusted_variance.clone(),
        pca_variance: fit.pca_variance.clone(),
        variance_vs_pca: fit.variance_vs_pca,
        variance_vs_total: fit.variance_vs_total,
        seconds: Seconds {
            read: problem.read_seconds,
            start: fit.start_time.as_secs_f64(),
            solve: fit.solve_time.as_secs_f64(),
            write: 0.0,
        },
        flops: flops.collect(),
        notes: problem.notes.clone(),
        warnings: warnings.collect(),
    }
}

/// The library takes the variables that `--missing` dropped for constant ones. They have a note.
fn library_warnings(problem: &Problem, fit: &Fit) -> impl Iterator<Item = String> {
    let dropped = problem.dataset.dropped.len();
    fit.warnings.iter().filter_map(move |warning| match *warning {
        Warning::ConstantVariables { count } => (count > dropped)
            .then(|| Warning::ConstantVariables { count: count - dropped }.to_string()),
        _ => Some(warning.describe(|setting, value| {
            let flag = format!("--{}", setting.replace('_', "-"));
            value.map_or(flag.clone(), |value| format!("{flag} {value}"))
        })),
    })
}

/// Why the solve did not converge, and what to do about it.
fn early_stop(fit: &Fit, is_saved: bool) -> Option<String> {
    let advice = match fit.status {
        Status::Converged => return None,
        Status::Stalled if fit.lambda.is_none() => {
            "rounding allows no further progress, so loosen --tol"
        }
        Status::Stalled => {
            "rounding allows no further progress, so loosen --tol or try another --method"
        }
        Status::MaxIterations if is_saved => {
            "raise --max-iter, or go on by adding --init with the result's folder"
        }
        Status::MaxIterations => "raise --max-iter",
        _ if is_saved => "to go on, repeat the command and add --init with the result's folder",
        _ => "nothing was saved, as there was no --out",
    };
    let iterations = count(fit.iterations, "iteration");
    Some(format!("not converged ({}) after {iterations}; {advice}", fit.status))
}
