//! The step that keeps both constraints: the unit vector with few non-zeros, orthogonal to other
//! components, that points most nearly along a direction.
//!
//! On a given support it is a projection. Choosing the support is combinatorial, so a few are
//! tried. The current one is among them, which makes the step an ascent.

/// The non-zeros of a unit vector, as (variable, loading).
pub(super) type Column = Vec<(usize, f64)>;

/// How often the variables are ranked, each time by what the last projection left of the direction.
const RANKINGS: usize = 3;

/// What is left of a unit vector under this is rounding.
const DUST: f64 = 1e-13;

/// Which supports a component may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Overlap {
    /// Any. With nearly as many components as variables, the first can leave the last no room.
    Free,
    /// Unused variables, or another component's. A block of k variables then has room for k
    /// components, and there is always a next one.
    Blocks,
}

pub(super) struct Truncation<'c> {
    others: Vec<&'c Column>,
    /// The variables that the others use, and the rest.
    used: Vec<usize>,
    unused: Vec<usize>,
    count: usize,
    overlap: Overlap,
    /// Each variable's place in the support at hand.
    places: Vec<Option<usize>>,
}

/// A direction, less a combination of the other components that makes it orthogonal on a support.
struct Projection {
    entries: Column,
    length: f64,
    multipliers: Vec<f64>,
}

impl<'c> Truncation<'c> {
    pub fn new(others: Vec<&'c Column>, variables: usize, count: usize, overlap: Overlap) -> Self {
        let mut is_used = vec![false; variables];
        others.iter().copied().flatten().for_each(|&(i, _)| is_used[i] = true);
        let (used, unused) = (0..variables).partition(|&i| is_used[i]);
        Self { others, used, unused, count, overlap, places: vec![None; variables] }
    }

    /// The best vector found along `direction`, in O(n + Kp²); none if nothing is left of it.
    pub fn apply(&mut self, direction: &[f64], current: Option<&Column>) -> Option<Column> {
        let mut spare = largest(self.unused.iter().copied(), self.count, |i| direction[i].abs());
        let mut tried = Vec::new();
        if self.overlap == Overlap::Free {
            self.try_rankings(direction, &spare, &mut tried);
        }
        let is_crowded =
            self.overlap == Overlap::Blocks || spare.len() < self.count.min(self.others.len());
        let shared =
            self.others.iter().copied().filter(|other| is_crowded && other.len() <= self.count);
        let supports: Vec<Vec<_>> = (current.into_iter().chain(shared))
            .map(|column| column.iter().map(|entry| entry.0).collect())
            .collect();
        for support in supports.iter().chain([&spare]) {
            tried.push(self.project(direction, support));
        }

        let best = tried.into_iter().max_by(|a, b| a.length.total_cmp(&b.length))?;
        let mut entries = best.entries;
        // Orthogonality forces a zero where two supports meet in one variable. Its place is free.
        if self.overlap == Overlap::Free && entries.len() < self.count {
            spare.retain(|i| entries.binary_search_by_key(i, |entry| entry.0).is_err());
            let added =
                largest(spare.into_iter(), self.count - entries.len(), |i| direction[i].abs());
            entries.extend(added.into_iter().map(|i| (i, direction[i])));
            entries.sort_unstable_by_key(|entry| entry.0);
        }
        let length = entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        entries.retain(|entry| entry.1.abs() > DUST * length);
        entries.iter_mut().for_each(|entry| entry.1 /= length);
        (length > 1e-100).then_some(entries)
    }

    fn try_rankings(&mut self, direction: &[f64], spare: &[usize], tried: &mut Vec<Projection>) {
        let (mut left, mut previous) = (direction.to_vec(), Vec::new());
        for _ in 0..RANKINGS {
            let shortlist = self.used.iter().chain(spare).copied();
            let support = largest(shortlist, self.count, |i| left[i].abs());
            if support == previous || support == spare {
                break;
            }
            let projection = self.project(direction, &support);
            self.used.iter().for_each(|&i| left[i] = direction[i]);
            for (other, multiplier) in self.others.iter().zip(&projection.multipliers) {
                other.iter().for_each(|&(i, loading)| left[i] += multiplier * loading);
            }
            tried.push(projection);
            previous = support;
        }
    }

    /// Gram–Schmidt on the support. Each vector carries along what it holds of each component.
    fn project(&mut self, direction: &[f64], support: &[usize]) -> Projection {
        let (size, carried) = (support.len(), self.others.len());
        support.iter().enumerate().for_each(|(place, &i)| self.places[i] = Some(place));
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for (k, other) in self.others.iter().enumerate() {
            let mut met = other
                .iter()
                .filter_map(|&(i, loading)| Some((self.places[i]?, loading)))
                .peekable();
            if met.peek().is_none() || basis.len() == size {
                continue;
            }
            let mut vector = vec![0.0; size + carried];
            met.for_each(|(place, loading)| vector[place] = loading);
            vector[size + k] = 1.0;
            let length = orthogonalise(&mut vector, &basis, size);
            if length > 10.0 * DUST {
                basis.push(vector.iter().map(|entry| entry / length).collect());
            }
        }
        support.iter().for_each(|&i| self.places[i] = None);

        let mut vector: Vec<_> = support.iter().map(|&i| direction[i]).collect();
        let whole = dot(&vector, &vector).sqrt();
        vector.resize(size + carried, 0.0);
        let length = orthogonalise(&mut vector, &basis, size);
        let length = if length > 1e-10 * whole { length } else { 0.0 };
        let multipliers = vector.split_off(size);
        let is_kept = |entry: &(usize, f64)| length > 0.0 && entry.1.abs() > DUST * length;
        let entries = support.iter().copied().zip(vector).filter(is_kept).collect();
        Projection { entries, length, multipliers }
    }
}

/// The `count` variables of most merit, in increasing order. Among equals the first wins.
pub(super) fn largest(
    variables: impl Iterator<Item = usize>,
    count: usize,
    merit: impl Fn(usize) -> f64,
) -> Vec<usize> {
    let cut = |kept: &mut Vec<(f64, usize)>| {
        let (_, &mut (bar, _), _) =
            kept.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        kept.truncate(count);
        bar
    };
    // Once the bar has risen, most variables cost one comparison.
    let (mut kept, mut bar) = (Vec::new(), f64::NEG_INFINITY);
    for i in variables {
        let merit = merit(i);
        if merit >= bar {
            kept.push((merit, i));
            if kept.len() / 4 > count {
                bar = cut(&mut kept);
            }
        }
    }
    if kept.len() > count {
        cut(&mut kept);
    }
    let mut chosen: Vec<_> = kept.into_iter().map(|entry| entry.1).collect();
    chosen.sort_unstable();
    chosen
}

/// Takes the basis out of `vector`, twice for the sake of rounding, and returns the length left.
/// Only the first `size` entries count in inner products.
fn orthogonalise(vector: &mut [f64], basis: &[Vec<f64>], size: usize) -> f64 {
    for unit in basis.iter().chain(basis) {
        let share = dot(&unit[..size], vector);
        vector.iter_mut().zip(unit).for_each(|(entry, unit)| *entry -= share * unit);
    }
    dot(&vector[..size], vector).sqrt()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// xᵀv for a sparse x.
pub(super) fn inner(column: &Column, dense: &[f64]) -> f64 {
    column.iter().map(|&(i, loading)| loading * dense[i]).sum()
}
