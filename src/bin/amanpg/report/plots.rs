//! The plots of a fit.

use super::chart::{Axis, BLUE, Chart, GREY, Marks, ORANGE, Point, Ticks};
use super::legend::Legend;
use super::thin;
use crate::results::{Names, Outcome, Step, Summary};
use crate::text::shorten;

pub const MAX_DOTS: usize = 2000;
pub const MAX_BARS: usize = 300;
const MAX_NAMED_DOTS: usize = 50;
const MAX_CURVE_POINTS: usize = 600;
const HALF_PAGE: (u32, u32) = (500, 320);

/// The adjusted variance of the first `limit` components, beside PCA's.
pub fn variance(summary: &Summary, limit: usize) -> Chart {
    let bars = |variances: &[f64], left: f64| -> Vec<[Point; 2]> {
        let numbered = variances.iter().take(limit).zip(1..);
        numbered
            .map(|(&height, j)| [(f64::from(j) + left, height), (f64::from(j) + left + 0.36, 0.0)])
            .collect()
    };
    let (pca, sparse) =
        (bars(&summary.pca_variance, -0.37), bars(&summary.adjusted_variance, 0.01));
    let corners = || pca.iter().chain(&sparse).flatten();
    Chart {
        size: HALF_PAGE,
        x: Axis::new("Component", Ticks::Whole, corners().map(|corner| corner.0)),
        y: Axis::new("Variance", Ticks::Plain, corners().map(|corner| corner.1)),
        marks: vec![Marks::Bars(pca, GREY), Marks::Bars(sparse, BLUE)],
    }
}

/// One component's loadings in input order.
pub fn loadings(loadings: &[f64]) -> Chart {
    let gap = if loadings.len() <= 100 { 0.12 } else { 0.0 };
    let (mut positive, mut negative) = (Vec::new(), Vec::new());
    for (run, low, high) in thin::envelope(loadings, MAX_BARS) {
        let (left, right) = (run.start as f64 + 0.5 + gap, run.end as f64 + 0.5 - gap);
        if high > 0.0 {
            positive.push([(left, high), (right, 0.0)]);
        }
        if low < 0.0 {
            negative.push([(left, 0.0), (right, low)]);
        }
    }
    Chart {
        size: (660, 260),
        x: Axis::new("Variable, in input order", Ticks::Whole, [0.0, loadings.len() as f64 + 0.5]),
        y: Axis::new("Loading", Ticks::Plain, loadings.iter().copied().chain([0.0])),
        marks: vec![Marks::Bars(positive, BLUE), Marks::Bars(negative, ORANGE)],
    }
}

/// The scores of component `first` against the next, or against sample order if it is the last.
pub fn scores(outcome: &Outcome, first: usize, legend: &Legend) -> Chart {
    let order: Vec<f64>;
    let component = |j: usize| (Names::COMPONENTS.get(j), Ticks::Plain, outcome.scores[j]);
    let sides = if first + 1 < outcome.scores.len() {
        [component(first), component(first + 1)]
    } else {
        order = (1..=legend.of_sample.len()).map(|sample| sample as f64).collect();
        [("Sample, in input order".into(), Ticks::Whole, &order[..]), component(first)]
    };
    let (across, up) = (sides[0].2, sides[1].2);
    let [x, y] = sides.map(|(title, ticks, values)| Axis::new(&title, ticks, values.to_vec()));
    let kept = thin::cloud(across, up, &legend.of_sample, MAX_DOTS);
    let dots = kept.iter().map(|&i| ((across[i], up[i]), legend.symbol(i))).collect();
    let named = if kept.len() <= MAX_NAMED_DOTS { &kept[..] } else { &[] };
    let names = named.iter().map(|&i| ((across[i], up[i]), shorten(&outcome.samples.get(i), 16)));
    Chart { size: (500, 380), x, y, marks: vec![Marks::Dots(dots), Marks::Labels(names.collect())] }
}

/// F at each iteration.
pub fn objective(history: &[Step]) -> Option<Chart> {
    against_iteration("Objective F", Ticks::Plain, history, |step| step.objective)
}

/// The stopping measure at each iteration.
pub fn stationarity(history: &[Step]) -> Option<Chart> {
    against_iteration("Stationarity", Ticks::Powers, history, |step| step.stationarity.log10())
}

fn against_iteration(
    title: &str,
    ticks: Ticks,
    history: &[Step],
    value: fn(&Step) -> f64,
) -> Option<Chart> {
    let numbered = history.iter().map(|step| (step.iteration as f64, value(step)));
    let points: Vec<Point> = numbered.filter(|point| point.1.is_finite()).collect();
    (points.len() > 1).then(|| Chart {
        size: (500, 260),
        x: Axis::new("Iteration", Ticks::Whole, points.iter().map(|point| point.0)),
        y: Axis::new(title, ticks, points.iter().map(|point| point.1)),
        marks: vec![Marks::Line(thin::curve(points, MAX_CURVE_POINTS), BLUE)],
    })
}
