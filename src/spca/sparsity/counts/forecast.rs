//! Where the components are heading together.
//!
//! Two components that share variables can each be the best that is orthogonal to the other, and
//! still gain by turning at once. So each is made orthogonal to the forecast of those that have
//! yet to move: their gradient step on their supports, projected to keep all inner products.

use super::vector::Sparse;

/// Kaczmarz sweeps over the pairs of components, and the change at which they end.
const MOST_SWEEPS: usize = 50;
const SETTLED: f64 = 1e-14;

/// The forecast of `columns` for directions that list their variables, unless no two share variables.
pub(super) fn forecast(columns: &[Sparse], directions: &[Sparse]) -> Option<Vec<Sparse>> {
    let pairs = pairs(columns);
    if pairs.is_empty() {
        return None;
    }
    // A column's step is its direction's part across it, over the part along it.
    let (mut steps, mut mobilities) = (Vec::new(), Vec::new());
    for (column, direction) in columns.iter().zip(directions) {
        let mut rest = direction.iter();
        let mut value = |i: usize| rest.find(|entry| entry.0 == i).map_or(0.0, |entry| entry.1);
        let own = Vec::from_iter(column.iter().map(|&(i, x)| (x, value(i))));
        let along: f64 = own.iter().map(|&(x, g)| x * g).sum();
        let mobility = if along > 1e-100 { along.recip() } else { 0.0 };
        steps.push(Vec::from_iter(own.iter().map(|&(x, g)| mobility * (g - along * x))));
        mobilities.push(mobility);
    }
    for _ in 0..MOST_SWEEPS {
        let mut worst = 0.0_f64;
        for &Pair { j, k, ref places } in &pairs {
            let (mut excess, mut stiffness) = (0.0, 0.0);
            for &(a, b) in places {
                let (x, y) = (columns[j][a].1, columns[k][b].1);
                excess += y * steps[j][a] + x * steps[k][b];
                stiffness += mobilities[j] * y * y + mobilities[k] * x * x;
            }
            let multiplier = if stiffness > 0.0 { excess / stiffness } else { 0.0 };
            for &(a, b) in places {
                steps[j][a] -= multiplier * mobilities[j] * columns[k][b].1;
                steps[k][b] -= multiplier * mobilities[k] * columns[j][a].1;
            }
            worst = worst.max(excess.abs());
        }
        if worst < SETTLED {
            break;
        }
    }
    let moved = |(column, step): (&Sparse, Vec<f64>)| {
        column.iter().zip(step).map(|(&(i, x), step)| (i, x + step)).collect()
    };
    Some(columns.iter().zip(steps).map(moved).collect())
}

/// Two components, and the place in each of every variable that they share.
struct Pair {
    j: usize,
    k: usize,
    places: Vec<(usize, usize)>,
}

fn pairs(columns: &[Sparse]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (j, k) in (0..columns.len()).flat_map(|k| (0..k).map(move |j| (j, k))) {
        let (mut places, mut a, mut b) = (Vec::new(), 0, 0);
        while let (Some(x), Some(y)) = (columns[j].get(a), columns[k].get(b)) {
            if x.0 == y.0 {
                places.push((a, b));
            }
            (a, b) = (a + usize::from(x.0 <= y.0), b + usize::from(y.0 <= x.0));
        }
        pairs.extend((!places.is_empty()).then_some(Pair { j, k, places }));
    }
    pairs
}
