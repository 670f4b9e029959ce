//! The tables that compare the methods on one kind of data.

use std::ops::ControlFlow;

use amanpg::{Fit, Matrix, Method, Settings, SparsePca, Status};
use anyhow::Result;

use crate::cases::{RULES, Source};
use crate::lab::Lab;
use crate::summary::{Run, Summary};

/// The proximal methods of the paper's tables, whose worst F is SOC's target.
const TABULATED: [Method; 4] =
    [Method::ManpgAda, Method::ManpgAdaD, Method::Amanpg, Method::AmanpgD];

/// The other methods for this model, which run at the stated rule only.
const OTHERS: [Method; 4] = [Method::Manpg, Method::ManpgD, Method::Soc, Method::Auto];

/// SOC's measure at about the iteration where its relative primal residual falls under 1e-4.
const SETTLED: f64 = 4e-9;

pub fn run(lab: &Lab, source: &Source, runs: u64) -> Result<()> {
    let progress =
        lab.progress(source.name(), runs * (source.lambdas().len() * RULES.len()) as u64);
    let mut summary = Summary::default();
    for seed in 1..=runs {
        let data = source.data(seed)?;
        for (rule, tolerance) in RULES {
            for lambda in source.lambdas() {
                let model = source.configure(lab.model()).lambda(lambda);
                let mut add =
                    |name: &str, run| summary.add(format!("{rule} | {lambda} | {name}"), run);
                let fit = |method| {
                    let settings = Settings::new().method(method).tolerance(tolerance);
                    model.clone().settings(settings).fit(&data)
                };
                let fits = TABULATED.into_iter().map(fit).collect::<Result<Vec<_>, _>>()?;
                add("soc, to their F", soc_to_target(&model, &data, &fits)?);
                fits.iter().for_each(|fit| add(fit.method.name(), fit.into()));
                for method in OTHERS.into_iter().filter(|_| tolerance == RULES[0].1) {
                    add(method.name(), Run::from(&fit(method)?));
                }
                progress.inc(1);
            }
        }
    }
    drop(progress);
    lab.save(&format!("{}.md", source.name()), &summary.markdown("Rule | λ | Method"))
}

/// SOC as the paper stops it: at the worst F of the `others`, once its copies of X agree.
/// A run that settles at a higher local minimum counts as not converged.
fn soc_to_target(model: &SparsePca, data: &Matrix, others: &[Fit]) -> Result<Run> {
    let target = others.iter().map(|fit| fit.objective).fold(f64::MIN, f64::max) + 1e-7;
    let settings = Settings::new().method(Method::Soc).tolerance(1e-14);
    let fit = model.clone().settings(settings).fit_observed(data, &mut |progress| {
        if progress.objective < target && progress.stationarity < SETTLED {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    let mut run = Run::from(&fit);
    run.has_converged = fit.status != Status::MaxIterations && run.objective < target;
    Ok(run)
}
