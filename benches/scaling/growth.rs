//! Exponents of growth, and the verdict on them.

use std::fmt;

/// How far an exponent may exceed its model's. Counts vary with the number of Newton steps; times
/// also with the level of cache that the data fits in. A wrong power would add 1.
const FLOPS_SLACK: f64 = 0.3;
const TIME_SLACK: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Sample {
    /// The swept dimension.
    pub value: f64,
    pub model: f64,
    pub flops: f64,
    pub seconds: Option<f64>,
}

pub struct Series {
    pub operation: &'static str,
    pub variable: &'static str,
    pub samples: Vec<Sample>,
}

/// The least-squares slope of log cost against log dimension; none where a cost is missing or 0.
fn exponent(samples: &[Sample], cost: impl Fn(&Sample) -> Option<f64>) -> Option<f64> {
    let logs =
        |sample: &Sample| Some((sample.value.ln(), cost(sample).filter(|&cost| cost > 0.0)?.ln()));
    let points = samples.iter().map(logs).collect::<Option<Vec<_>>>()?;
    let centre = points.iter().map(|point| point.0).sum::<f64>() / points.len() as f64;
    let spread: f64 = points.iter().map(|point| (point.0 - centre).powi(2)).sum();
    Some(points.iter().map(|point| (point.0 - centre) * point.1).sum::<f64>() / spread)
}

/// The exponents of the model, the flops and the time.
fn exponents(samples: &[Sample]) -> [Option<f64>; 3] {
    [
        exponent(samples, |s| Some(s.model)),
        exponent(samples, |s| Some(s.flops)),
        exponent(samples, |s| s.seconds),
    ]
}

impl Series {
    /// Counts are also judged on the upper half alone, where a steep term would show first.
    pub fn obeys_model(&self) -> bool {
        let within = |found: Option<f64>, model: Option<f64>, slack: f64| {
            found.zip(model).is_none_or(|(found, model)| found <= model + slack)
        };
        let [model, flops, time] = exponents(&self.samples);
        let [upper_model, upper_flops, _] = exponents(&self.samples[self.samples.len() / 2..]);
        within(flops, model, FLOPS_SLACK)
            && within(upper_flops, upper_model, FLOPS_SLACK)
            && within(time, model, TIME_SLACK)
    }
}

impl fmt::Display for Series {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = exponents(&self.samples)
            .map(|exponent| exponent.map_or("–".into(), |value| format!("{value:.2}")));
        let verdict = if self.obeys_model() { "ok" } else { "EXCEEDS THE MODEL" };
        write!(
            formatter,
            "| {} | {} | {} | {verdict} |",
            self.operation,
            self.variable,
            cells.join(" | ")
        )
    }
}
