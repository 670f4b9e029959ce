//! Joins the library's fit with the names and circumstances that only the command knows.

use amanpg::select::Stability;
use amanpg::{Backend, Fit, Status};

use crate::results::{Names, Normalizing, Outcome, Seconds, Step, Subject, Summary, columns};
use crate::solve::Problem;
use crate::text::count;

pub fn outcome<'a>(
    problem: &'a Problem,
    fit: &'a Fit,
    stability: Option<&'a Stability>,
    history: &'a [Step],
    is_saved: bool,
) -> Outcome<'a> {
    Outcome {
        summary: summary(problem, fit, stability, is_saved),
        variables: Names::variables(problem.dataset.variable_names.as_deref()),
        samples: Names::samples(problem.dataset.sample_names.as_deref()),
        loadings: columns(&fit.loadings),
        scores: fit.scores.as_ref().map_or_else(|| vec![&[][..]; fit.loadings.cols()], columns),
        model: fit.model(),
        history,
        groups: problem.groups.as_ref(),
        stability: stability.map(|stability| columns(&stability.frequencies)),
    }
}

fn summary(problem: &Problem, fit: &Fit, stability: Option<&Stability>, is_saved: bool) -> Summary {
    let options = problem.options;
    let flops = fit.ledger.iter().map(|(operation, cost)| (operation.to_string(), cost.flops));
    let warnings = early_stop(fit, is_saved)
        .into_iter()
        .chain(problem.warnings.clone())
        .chain(fit.warnings.iter().filter_map(|warning| problem.word(warning)));
    let normalizing = Normalizing {
        normalize: fit.normalize,
        sample_total: fit.sample_total,
        uncounted_variables: fit
            .sample_total
            .map_or_else(Vec::new, |_| problem.dataset.dropped.clone()),
    };
    let format_version = normalizing.format_version();
    Summary {
        subject: Subject { format_version, ..problem.subject(fit.loadings.cols()) },
        normalizing,
        min_samples: options.min_samples,
        named_variables: problem.dataset.variable_names.is_some(),
        center: !options.no_center,
        scale: options.scale.name().into(),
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
        parallel_analysis: problem.permuted.clone(),
        cross_validation: problem.tuned.clone(),
        stability: stability.map(|stability| stability.subsamples),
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
