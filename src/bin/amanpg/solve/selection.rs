//! The library calls that make many fits: `-p auto`, cross-validation and `--stability`.

use std::ops::ControlFlow;

use amanpg::select::{CrossValidation, ParallelAnalysis, Stability, StepObserver, Subsampling};
use amanpg::{Data, Fit, Matrix, SparsePca};
use anyhow::{Context, Result};

use super::{Count, Problem, interrupt};
use crate::results::{Names, Tuned};
use crate::terminal::Spinner;
use crate::text::list;

impl Problem<'_> {
    /// Sets the model's number of components, if `-p auto` asks for that.
    pub(super) fn choose_components(&mut self) -> Result<()> {
        if self.options.components != Some(Count::Auto) {
            return Ok(());
        }
        if let Some(components) = self.start.as_ref().map(Matrix::cols) {
            self.note(format!("Chose -p {components}, as --init has."));
            return Ok(());
        }
        let choice = self.select("Choosing the components", |model, data, observer| {
            ParallelAnalysis::new().run_observed(&model, data, observer)
        });
        let choice = choice.context("-p auto")?;
        let components = choice.components;
        self.model = self.model.clone().components(components);
        if choice.is_noise {
            self.note("Chose -p 1, the least there is.".into());
            self.warnings
                .push("no component stands out from permuted data, so this may be noise".into());
        } else {
            let more = if choice.has_more { "; weaker structure goes on beyond them" } else { "" };
            self.note(format!(
                "Chose -p {components}: so many stand out from permuted data{more}."
            ));
        }
        self.permuted = Some(choice.into());
        Ok(())
    }

    /// Sets the model's non-zeros, and with them its number of components, by cross-validation.
    pub fn choose_nonzeros(&mut self, validation: &CrossValidation) -> Result<Tuned> {
        let components = self.options.components.and_then(Count::given);
        let components = components.or(self.start.as_ref().map(Matrix::cols));
        let tuning = self.select("Cross-validating", |model, data, observer| {
            let model = components.into_iter().fold(model, SparsePca::components);
            validation.run_observed(&model, data, observer)
        })?;
        self.model =
            self.model.clone().components(tuning.nonzeros.len()).nonzeros(&tuning.nonzeros);

        let curves = || tuning.curves.iter().enumerate();
        let noise = curves().filter(|(_, curve)| curve.is_noise);
        let noise = list(noise.map(|(j, _)| Names::COMPONENTS.get(j).into()));
        self.warnings.extend((!noise.is_empty()).then(|| {
            format!("{noise} may be noise, doing no better than chance on held-out samples")
        }));
        let most = tuning.candidates.last().filter(|&&most| most < self.dataset.variables());
        let rising = curves().filter(|(_, curve)| !curve.is_noise && Some(&curve.chosen) == most);
        let rising = list(rising.map(|(j, _)| Names::COMPONENTS.get(j).into()));
        if !rising.is_empty() {
            self.note(format!("{rising} took the largest count tried; a larger may do better."));
        }
        Ok(Tuned::new(&tuning))
    }

    /// How often the variables of `fit` are chosen again on this many subsamples.
    pub fn stability(&self, fit: &Fit, subsamples: usize) -> Result<Stability> {
        self.select("Refitting on subsamples", |model, data, observer| {
            Subsampling::new().subsamples(subsamples).run_observed(&model, data, fit, observer)
        })
    }

    /// Makes a call under a progress bar. `--init` has seen all samples, so it plays no part.
    fn select<T>(
        &self,
        activity: &'static str,
        call: impl FnOnce(SparsePca, Data, &mut StepObserver) -> amanpg::Result<T>,
    ) -> Result<T> {
        let spinner = Spinner::new(activity, self.quiet);
        self.call(self.model.clone(), false, |model, data| {
            call(model, data, &mut |step| {
                let share = step.done as f64 / step.total as f64;
                spinner.advance(share, || format!("{activity}: {} of {}", step.done, step.total));
                if interrupt::requested() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })
        })
    }
}
