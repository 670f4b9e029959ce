//! The step that keeps both constraints: the unit vector with few non-zeros, orthogonal to other
//! components, that points most nearly along a direction.
//!
//! On a given support it is a projection. Choosing the support is combinatorial, so a few are
//! tried. The current one is among them, which makes the step an ascent.

use super::vector::{
    Sparse, add_multiple, dot, largest, largest_in, normalised, plus, squared_norm,
};

/// How often the variables are ranked, each time by what the projections so far left of them.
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

/// Truncations of directions, each given on a list of variables, in O(Kp + list) if few are shared.
pub(super) struct Truncation {
    /// Each variable's place in the list at hand, plus one. All are 0 between calls.
    places: Vec<u32>,
}

/// One direction. Its vectors are indexed by place in the direction's list.
struct Task {
    direction: Vec<f64>,
    /// The other components that meet the list.
    others: Vec<Sparse>,
}

/// A direction, less a combination of the other components that makes it orthogonal on a support.
struct Projection {
    entries: Sparse,
    length: f64,
    multipliers: Vec<f64>,
}

impl Truncation {
    pub fn new(variables: usize) -> Self {
        Self { places: vec![0; variables] }
    }

    /// The best vector found along `direction`; none if nothing is left of it.
    pub fn apply<'c>(
        &mut self,
        direction: &Sparse,
        current: Option<&Sparse>,
        others: impl Iterator<Item = &'c Sparse>,
        (count, overlap): (usize, Overlap),
    ) -> Option<Sparse> {
        direction.iter().zip(1..).for_each(|(entry, place)| self.places[entry.0] = place);
        let listed = |vector: &Sparse| -> Sparse {
            let entry =
                |&(i, value): &(usize, f64)| Some((self.places[i].checked_sub(1)? as usize, value));
            vector.iter().filter_map(entry).collect()
        };
        let task = Task {
            direction: direction.iter().map(|entry| entry.1).collect(),
            others: others.map(listed).filter(|other| !other.is_empty()).collect(),
        };
        let current = current.map(listed);
        direction.iter().for_each(|entry| self.places[entry.0] = 0);

        let mut entries = task.best(current, count, overlap)?;
        entries.iter_mut().for_each(|entry| entry.0 = direction[entry.0].0);
        Some(entries)
    }
}

impl Task {
    fn best(&self, current: Option<Sparse>, count: usize, overlap: Overlap) -> Option<Sparse> {
        let top = |values: &[f64], count| largest_in(values, 0, count, values.len());
        let mut unused = self.direction.clone();
        self.others.iter().flatten().for_each(|&(place, _)| unused[place] = 0.0);
        let spare = top(&unused, count);

        let mut tried = Vec::from_iter(current.iter().map(|current| self.project(current)));
        let mut multipliers =
            tried.first().map_or(vec![0.0; self.others.len()], |first| first.multipliers.clone());
        let mut previous = current.unwrap_or_default();
        let is_free = overlap == Overlap::Free;
        for round in (0..RANKINGS).filter(|_| is_free && !self.others.is_empty()) {
            let mut left = self.direction.clone();
            for (other, multiplier) in self.others.iter().zip(&multipliers) {
                other.iter().for_each(|&(place, loading)| left[place] += multiplier * loading);
            }
            let support = top(&left, count);
            let is_same =
                |known: &Sparse| known.iter().map(|e| e.0).eq(support.iter().map(|e| e.0));
            if is_same(&previous) || is_same(&spare) {
                break;
            }
            let projection = self.project(&support);
            // Undamped, the rankings swing between two supports.
            for (old, new) in multipliers.iter_mut().zip(&projection.multipliers) {
                *old += (new - *old) / (1 + round) as f64;
            }
            tried.push(projection);
            previous = support;
        }
        if !is_free || spare.len() < count.min(self.others.len()) {
            let blocks = self.others.iter().filter(|other| other.len() <= count);
            tried.extend(blocks.map(|other| self.project(other)));
        }
        tried.push(self.project(&spare));

        // Orthogonality forces a zero where two supports meet in one variable. Its place is free.
        for projection in tried.iter_mut().filter(|each| is_free && each.entries.len() < count) {
            let is_new = |i| projection.entries.binary_search_by_key(&i, |entry| entry.0).is_err();
            let candidates = spare.iter().copied().filter(|entry| is_new(entry.0));
            let added =
                largest(candidates.collect(), count - projection.entries.len(), unused.len());
            projection.length = (projection.length.powi(2) + squared_norm(&added)).sqrt();
            projection.entries = plus(&projection.entries, 1.0, &added);
        }
        let Projection { mut entries, length, .. } = tried.into_iter().reduce(|best, next| {
            if next.length > (1.0 + 1e-12) * best.length { next } else { best }
        })?;
        entries.retain(|entry| entry.1.abs() > DUST * length);
        (length > 1e-100).then(|| normalised(entries))
    }

    /// Gram–Schmidt on the variables of `support` that others use. Each vector carries along what
    /// it holds of each component.
    fn project(&self, support: &Sparse) -> Projection {
        const OUTSIDE: u32 = u32::MAX;
        const UNSHARED: u32 = u32::MAX - 1;
        let (mut rows, mut shared) = (vec![OUTSIDE; self.direction.len()], Vec::new());
        support.iter().for_each(|&(place, _)| rows[place] = UNSHARED);
        for &(place, _) in self.others.iter().flatten() {
            if rows[place] == UNSHARED {
                rows[place] = shared.len() as u32;
                shared.push(self.direction[place]);
            }
        }
        let (size, carried) = (shared.len(), self.others.len());
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for (k, other) in self.others.iter().enumerate() {
            let mut met = other.iter().filter(|entry| rows[entry.0] < UNSHARED).peekable();
            if basis.len() == size || met.peek().is_none() {
                continue;
            }
            let mut vector = vec![0.0; size + carried];
            met.for_each(|&(place, loading)| vector[rows[place] as usize] = loading);
            vector[size + k] = 1.0;
            let length = orthogonalise(&mut vector, &basis, size);
            if length > 10.0 * DUST {
                vector.iter_mut().for_each(|entry| *entry /= length);
                basis.push(vector);
            }
        }

        let whole = dot(&shared, &shared).sqrt();
        shared.resize(size + carried, 0.0);
        if orthogonalise(&mut shared, &basis, size) <= 1e-10 * whole {
            shared[..size].fill(0.0);
        }
        let value = |place: usize| match rows[place] {
            UNSHARED => self.direction[place],
            row => shared[row as usize],
        };
        let mut entries = Vec::from_iter(support.iter().map(|&(place, _)| (place, value(place))));
        let length = squared_norm(&entries).sqrt();
        entries.retain(|entry| entry.1.abs() > DUST * length);
        Projection { entries, length, multipliers: shared.split_off(size) }
    }
}

/// Takes the basis out of `vector`, twice for the sake of rounding, and returns the length left.
/// Only the first `size` entries count in inner products.
fn orthogonalise(vector: &mut [f64], basis: &[Vec<f64>], size: usize) -> f64 {
    for unit in basis.iter().chain(basis) {
        let share = dot(&unit[..size], vector);
        add_multiple(vector, -share, unit);
    }
    dot(&vector[..size], vector).sqrt()
}
