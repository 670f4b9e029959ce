//! One function for each thing that a binding offers.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use amanpg::select::{CrossValidation, ParallelAnalysis, Subsampling, Tuning};
use amanpg::{Data, Fit, Grid, MatRef, SparsePca};

use crate::options::With;
use crate::value::record;
use crate::{Arguments, Failure, Record, Result, Value, results};

const PATH_STEPS: usize = 20;

/// The borrowed matrix that an operation works on.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// Dense, in double precision, as scores must be.
    Double(MatRef<'a>),
    /// Any other form.
    Other(Data<'a>),
}

pub(crate) fn run(
    operation: &str,
    input: Input<'_>,
    arguments: &Arguments,
    stop: Arc<AtomicBool>,
) -> Result<Record> {
    let data = match input {
        Input::Double(matrix) => matrix.into(),
        Input::Other(data) => data,
    };
    let job = || Job::new(data, arguments, stop);
    match (operation, input) {
        ("fit", _) => job()?.fit(),
        ("path", _) => job()?.path(),
        ("tune", _) => job()?.tune(),
        ("stability", _) => job()?.stability(),
        ("transform", _) => {
            Ok(record!(scores: arguments.model()?.transform(data, &arguments.execution()?)?))
        }
        ("inverse_transform", Input::Double(scores)) => {
            Ok(record!(data: arguments.model()?.inverse_transform(scores)?))
        }
        ("explained", _) => {
            let explained = arguments.model()?.explained_variance(data, &arguments.execution()?)?;
            Ok(record!(variance_vs_total: explained.variance_vs_total))
        }
        _ => Err(Failure::Argument(format!("there is no operation {operation:?} on such data"))),
    }
}

/// An operation that fits.
struct Job<'a> {
    data: Data<'a>,
    arguments: &'a Arguments,
    builder: SparsePca,
    stop: Arc<AtomicBool>,
    warnings: Vec<Value>,
}

impl<'a> Job<'a> {
    fn new(data: Data<'a>, arguments: &'a Arguments, stop: Arc<AtomicBool>) -> Result<Self> {
        let flag = Arc::clone(&stop);
        let builder = arguments.builder()?.stop_when(move || flag.load(Ordering::Relaxed));
        let mut job = Self { data, arguments, builder, stop, warnings: Vec::new() };
        if arguments.is_auto("components") {
            let choice =
                ParallelAnalysis::new().run_observed(&job.builder, data, &mut job.observer())?;
            job.builder = job.builder.components(choice.components);
            job.warnings
                .extend(choice.is_noise.then(|| "no component stands out from noise".into()));
        }
        Ok(job)
    }

    fn observer<Step>(&self) -> impl FnMut(Step) -> ControlFlow<()> + use<Step> {
        let stop = Arc::clone(&self.stop);
        move |_| match stop.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn finish(self, mut record: Record) -> Result<Record> {
        record.push(("warnings", self.warnings.into()));
        Ok(record)
    }

    fn fit(mut self) -> Result<Record> {
        let fit = self.solve()?;
        self.finish(results::fit(fit))
    }

    fn solve(&mut self) -> Result<Fit> {
        if self.arguments.is_auto("nonzeros") {
            let tuning = self.cross_validate()?;
            self.builder = self.builder.clone().nonzeros(&tuning.nonzeros);
        }
        let fit = self.builder.fit(self.data)?;
        self.warnings.extend(results::warnings(&fit.warnings, self.arguments));
        Ok(fit)
    }

    fn path(self) -> Result<Record> {
        let steps = Grid::Steps(self.arguments.count("steps")?.unwrap_or(PATH_STEPS));
        let grid = self.arguments.numbers("grid")?.map_or(steps, Grid::Lambdas);
        let points = self.builder.clone().path_loadings(true).path(self.data, grid)?;
        let points = points.into_iter().map(|point| results::point(point, self.arguments).into());
        let points: Vec<Value> = points.collect();
        self.finish(record!(points: points))
    }

    fn tune(mut self) -> Result<Record> {
        let tuning = self.cross_validate()?;
        self.finish(results::tuning(tuning)?)
    }

    fn cross_validate(&mut self) -> Result<Tuning> {
        let tuning = CrossValidation::new()
            .with(self.arguments.count("folds")?, CrossValidation::folds)
            .with(self.arguments.counts("candidates")?.as_deref(), CrossValidation::candidates)
            .run_observed(&self.builder, self.data, &mut self.observer())?;
        let noise = (1..).zip(&tuning.curves).filter(|(_, curve)| curve.is_noise);
        self.warnings.extend(noise.map(|(component, _): (usize, _)| {
            format!("component {component} holds no more variance in new samples than noise").into()
        }));
        Ok(tuning)
    }

    fn stability(mut self) -> Result<Record> {
        let subsampling =
            Subsampling::new().with(self.arguments.count("subsamples")?, Subsampling::subsamples);
        let fit = self.solve()?;
        let stability =
            subsampling.run_observed(&self.builder, self.data, &fit, &mut self.observer())?;
        let mut record = results::fit(fit);
        record
            .extend(record!(frequencies: stability.frequencies, subsamples: stability.subsamples));
        self.finish(record)
    }
}
