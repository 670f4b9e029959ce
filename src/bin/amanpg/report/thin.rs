//! Cuts a series down to what a plot can show, keeping its extremes.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::chart::Point;

/// The points of each group that a cloud always keeps.
const FEW: usize = 10;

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

/// The places of at most `limit` points of a cloud, in order. The first few of every group are
/// kept. Half of the rest are evenly spaced in the list, to show its density, and half are one from
/// each cell of a grid that those left empty, so that no outlier is lost.
pub fn cloud(x: &[f64], y: &[f64], groups: &[usize], limit: usize) -> Vec<usize> {
    let all = 0..x.len();
    if x.len() <= limit {
        return all.collect();
    }
    let mut seen = HashMap::new();
    let is_early =
        |&at: &usize| *seen.entry(groups[at]).and_modify(|n| *n += 1).or_insert(1) <= FEW;
    let mut kept: BTreeSet<usize> = all.clone().filter(is_early).collect();
    let half = (limit - kept.len()) / 2;
    kept.extend(all.clone().step_by(x.len().div_ceil(half)));
    let (column, row) = (cell_of(x, half.isqrt()), cell_of(y, half.isqrt()));
    let cell = |&at: &usize| (column(x[at]), row(y[at]));
    let mut taken: HashSet<_> = kept.iter().map(cell).collect();
    kept.extend(all.filter(|at| taken.insert(cell(at))));
    kept.into_iter().collect()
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
    fn thinning_keeps_a_lone_outlier_and_a_rare_group() {
        let mut values: Vec<f64> = (0..100_000).map(|i| f64::from(i).sin()).collect();
        values[54_321] = -40.0;
        let groups: Vec<_> = (0..values.len()).map(|i| usize::from(i == 777)).collect();
        let kept = cloud(&values, &values, &groups, 500);
        assert!(kept.len() <= 500 && kept.contains(&54_321) && kept.contains(&777));
        let runs: Vec<_> = envelope(&values, 300).collect();
        assert!(runs.len() <= 300);
        assert!(runs.iter().any(|(run, low, _)| run.contains(&54_321) && *low == -40.0));
    }
}
