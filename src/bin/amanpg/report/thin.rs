//! Cuts a series down to what a plot can show, keeping its extremes.

use std::collections::HashSet;
use std::ops::Range;

use super::chart::Point;

/// Splits `values` into at most `limit` runs, each with its least and greatest value, or zero.
pub fn envelope(values: &[f64], limit: usize) -> impl Iterator<Item = (Range<usize>, f64, f64)> {
    let width = values.len().div_ceil(limit).max(1);
    values.chunks(width).enumerate().map(move |(index, run)| {
        let low = run.iter().copied().fold(0.0, f64::min);
        let high = run.iter().copied().fold(0.0, f64::max);
        (index * width..index * width + run.len(), low, high)
    })
}

/// About `limit` evenly spaced points of a curve, with both ends.
pub fn curve(points: Vec<Point>, limit: usize) -> Vec<Point> {
    let (length, stride) = (points.len(), points.len().div_ceil(limit));
    let kept = points
        .into_iter()
        .enumerate()
        .filter(|(index, _)| index % stride == 0 || index + 1 == length);
    kept.map(|(_, point)| point).collect()
}

/// At most `limit` points of a cloud. Half are evenly spaced in the list, to show its density.
/// The rest are one from each cell of a grid that those left empty, so that no outlier is lost.
pub fn cloud(x: &[f64], y: &[f64], limit: usize) -> Vec<Point> {
    let points = x.iter().copied().zip(y.iter().copied());
    if x.len() <= limit {
        return points.collect();
    }
    let side = (limit / 2).isqrt();
    let (column, row) = (cell_of(x, side), cell_of(y, side));
    let mut kept: Vec<Point> = points.clone().step_by(x.len().div_ceil(limit / 2)).collect();
    let mut taken: HashSet<_> = kept.iter().map(|&(x, y)| (column(x), row(y))).collect();
    kept.extend(points.filter(|&(x, y)| taken.insert((column(x), row(y)))));
    kept
}

fn cell_of(values: &[f64], cells: usize) -> impl Fn(f64) -> usize {
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    move |value| (((value - low) / (high - low) * cells as f64) as usize).min(cells - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_outlier() {
        let mut values: Vec<f64> = (0..100_000).map(|i| f64::from(i).sin()).collect();
        values[54_321] = -40.0;
        let points = cloud(&values, &values, 500);
        assert!(points.len() <= 500 && points.contains(&(-40.0, -40.0)));
        let runs: Vec<_> = envelope(&values, 300).collect();
        assert!(runs.len() <= 300);
        assert!(runs.iter().any(|(run, low, _)| run.contains(&54_321) && *low == -40.0));
    }
}
