//! The plot of a sweep: what each gain in sparsity costs in variance.

use std::io::{self, Write};

use super::chart::{Axis, BLUE, Chart, Marks, Point, Ticks};
use crate::results::Sweep;
use crate::text::rounded;

/// Writes an SVG file of variance against sparsity, with λ beside the points.
pub fn write_tradeoff(out: &mut dyn Write, sweep: &Sweep) -> io::Result<()> {
    let points: Vec<Point> =
        sweep.points.iter().map(|point| (point.sparsity, point.variance_vs_pca)).collect();
    let texts = sweep.points.iter().map(|point| format!("λ = {}", rounded(point.lambda, 3)));
    let labels = points.iter().copied().zip(texts).collect();
    let chart = Chart {
        size: (760, 460),
        x: Axis::new("Loadings that are zero", Ticks::Percent, [0.0, 1.0]),
        // The room under zero is for the label of a collapsed fit.
        y: Axis::new("Adjusted variance, as a share of PCA's", Ticks::Percent, [-0.001, 1.0]),
        marks: vec![
            Marks::Line(points.clone(), BLUE),
            Marks::plain_dots(&points),
            Marks::Labels(labels),
        ],
    };
    out.write_all(chart.svg()?.as_bytes())
}
