//! The plot of a sweep: what each gain in sparsity costs in variance.

use std::io::{self, Write};

use super::chart::{Axis, BLUE, Chart, Marks, Point, Ticks};
use crate::results::Sweep;
use crate::text::number;

/// Writes an SVG file of variance against sparsity, with λ beside the points.
pub fn write_tradeoff(out: &mut dyn Write, sweep: &Sweep) -> io::Result<()> {
    let points: Vec<Point> =
        sweep.points.iter().map(|point| (point.sparsity, point.variance_vs_pca)).collect();
    let mut labels: Vec<(Point, String)> = Vec::new();
    for (&(x, y), point) in points.iter().zip(&sweep.points) {
        let is_clear = |((other_x, other_y), _): &(Point, String)| {
            (x - other_x).abs() > 0.11 || (y - other_y).abs() > 0.04
        };
        if labels.iter().all(is_clear) {
            labels.push(((x, y), format!("λ = {}", number(point.lambda, 3))));
        }
    }
    let chart = Chart {
        size: (760, 460),
        // The room past 100% is for the labels.
        x: Axis::new("Loadings that are zero", Ticks::Percent, [0.0, 1.06]),
        y: Axis::new("Adjusted variance, as a share of PCA's", Ticks::Percent, [0.0, 1.02]),
        marks: vec![
            Marks::Line(points.clone(), BLUE),
            Marks::Dots(points, BLUE),
            Marks::Labels(labels),
        ],
    };
    out.write_all(chart.svg()?.as_bytes())
}
