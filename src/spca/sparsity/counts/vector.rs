//! Sparse vectors over the variables, and the choice of their largest entries.

/// (variable, value) in increasing order of the variables, which are counted over all processes.
pub(super) type Sparse = Vec<(usize, f64)>;

/// The low bits of a magnitude that give way to its index. What is left resolves 2e-10, so values
/// that differ by rounding alone tie, and the tie falls the same way on any number of processes.
const INDEX_BITS: u32 = 20;

const GROUP: usize = 8;

/// The `count` entries of greatest magnitude that are not zero, in order. Among equals the first
/// wins. Indices must be under `bound`.
pub(super) fn largest(mut entries: Sparse, count: usize, bound: usize) -> Sparse {
    entries.retain(|entry| entry.1 != 0.0);
    if let Some(losers) = entries.len().checked_sub(count + 1) {
        let mask = (bound.next_power_of_two() as u64 - 1) | ((1 << INDEX_BITS) - 1);
        let key = |(i, value): (usize, f64)| ((value.abs().to_bits() + mask / 2) | mask) - i as u64;
        let mut keys = Vec::from_iter(entries.iter().map(|&entry| key(entry)));
        let best_loser = *keys.select_nth_unstable(losers).1;
        // Without a branch, which would go either way at random.
        let mut length = 0;
        for place in 0..entries.len() {
            entries[length] = entries[place];
            length += usize::from(key(entries[place]) > best_loser);
        }
        entries.truncate(length);
    }
    entries
}

/// The same for dense `values`, whose indices count from `first`.
///
/// The `count` largest maxima of groups set a bar that few other values pass.
pub(super) fn largest_in(values: &[f64], first: usize, count: usize, bound: usize) -> Sparse {
    if values.len() / 12 <= count {
        return largest((first..).zip(values.iter().copied()).collect(), count, bound);
    }
    let peaks = maxima(values);
    let mut summits = peaks.clone();
    while summits.len() / 16 > count {
        summits = maxima(&summits);
    }
    let mut bits = Vec::from_iter(summits.iter().map(|summit| !summit.to_bits()));
    let bar = (1.0 - 1e-6) * f64::from_bits(!*bits.select_nth_unstable(count).1);
    let mut passed = Vec::with_capacity(2 * count + GROUP);
    for (k, group) in values.chunks(GROUP).enumerate() {
        if peaks[k] > bar {
            let mut length = passed.len();
            passed.resize(length + GROUP, (0, 0.0));
            for (place, &value) in group.iter().enumerate() {
                passed[length] = (first + GROUP * k + place, value);
                length += usize::from(value.abs() > bar);
            }
            passed.truncate(length);
        }
    }
    largest(passed, count, bound)
}

fn maxima(values: &[f64]) -> Vec<f64> {
    let max = |a: f64, b: f64| if a > b { a } else { b };
    let (groups, rest) = values.as_chunks::<GROUP>();
    let mut maxima =
        vec![rest.iter().fold(0.0, |peak, value| max(peak, value.abs())); groups.len() + 1];
    for (peak, g) in maxima.iter_mut().zip(groups) {
        let lane =
            |k: usize| max(max(g[k].abs(), g[k + 2].abs()), max(g[k + 4].abs(), g[k + 6].abs()));
        *peak = max(lane(0), lane(1));
    }
    maxima
}

/// The places of the `count` greatest magnitudes that are not zero, the greatest first.
pub(super) fn ranked(values: impl ExactSizeIterator<Item = f64>, count: usize) -> Vec<usize> {
    let bound = values.len();
    let mut chosen = largest(values.enumerate().collect(), count, bound);
    chosen
        .sort_by_key(|entry| !((entry.1.abs().to_bits() + (1 << (INDEX_BITS - 1))) >> INDEX_BITS));
    chosen.into_iter().map(|entry| entry.0).collect()
}

/// a + `multiple` · b.
pub(super) fn plus(a: &Sparse, multiple: f64, b: &Sparse) -> Sparse {
    let (mut sum, mut j, mut k) = (Vec::with_capacity(a.len() + b.len()), 0, 0);
    while let (Some(x), Some(y)) = (a.get(j), b.get(k)) {
        let (takes_a, takes_b) = (x.0 <= y.0, y.0 <= x.0);
        sum.push((x.0.min(y.0), f64::from(takes_a) * x.1 + f64::from(takes_b) * multiple * y.1));
        (j, k) = (j + usize::from(takes_a), k + usize::from(takes_b));
    }
    sum.extend_from_slice(&a[j..]);
    sum.extend(b[k..].iter().map(|&(i, value)| (i, multiple * value)));
    sum
}

pub(super) fn normalised(mut vector: Sparse) -> Sparse {
    let length = squared_norm(&vector).sqrt();
    vector.iter_mut().for_each(|entry| entry.1 /= length);
    vector
}

/// ‖x‖².
pub(super) fn squared_norm(vector: &Sparse) -> f64 {
    vector.iter().map(|entry| entry.1 * entry.1).sum()
}

/// In eight independent chains, which is several times as fast as one.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((groups, rest), (partners, others)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut chains = [0.0; 8];
    for (a, b) in groups.iter().zip(partners) {
        for k in 0..8 {
            chains[k] += a[k] * b[k];
        }
    }
    let rest: f64 = rest.iter().zip(others).map(|(a, b)| a * b).sum();
    let lane = |k: usize| (chains[k] + chains[k + 4]) + (chains[k + 2] + chains[k + 6]);
    lane(0) + lane(1) + rest
}

pub(super) fn add_multiple(sum: &mut [f64], multiple: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += multiple * term);
}
