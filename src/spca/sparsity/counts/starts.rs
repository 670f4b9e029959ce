//! Feasible sets of components to ascend from.

use std::f64::consts::FRAC_PI_4;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::Goal;
use super::exchange::exchanges;
use super::passes::{BATCH, Passes};
use super::set::Set;
use super::tournament::{Tournament, Vacancy};
use super::truncation::{Overlap, Truncation};
use super::vector::{Sparse, largest, largest_in, plus, ranked};
use crate::error::{Error, Result};
use crate::matrix::Matrix;

/// Components to seek afresh beside the rest of a set.
pub(super) struct Renewal {
    pub places: Vec<usize>,
    /// The most new seeds for each of them.
    pub seeds: usize,
    /// The correlation that the first may have with the one that it replaces.
    pub likeness: Option<f64>,
    /// The share by which chance may mark a remembered component down.
    pub chance: f64,
    /// Whether the rest give way to the new components where they share variables.
    pub pushes_in: bool,
}

pub(super) struct Starts<'r, 's, 'a, 'o> {
    pub passes: &'r mut Passes<'s, 'a, 'o>,
    pub truncation: Truncation,
    random: Pcg64,
    goal: &'r Goal,
    tournament: Option<Tournament>,
}

impl<'r, 's, 'a, 'o> Starts<'r, 's, 'a, 'o> {
    pub fn new(passes: &'r mut Passes<'s, 'a, 'o>, goal: &'r Goal) -> Self {
        let random = Pcg64::seed_from_u64(passes.started.options.seed);
        let truncation = Truncation::new(passes.norms.len());
        Self { passes, truncation, random, goal, tournament: None }
    }

    /// The truncation of dense loadings. It makes no pass over the data, and finds room if any is.
    pub fn truncated(&mut self, loadings: &Matrix) -> Result<Set> {
        let (counts, p) = (&self.goal.counts, self.goal.counts.len());
        let lengths = vec![counts.iter().sum(); p];
        let directions = self.passes.largest_of(loadings.view().columns(), &lengths);
        let order = Vec::from_iter(0..p);
        for overlap in [Overlap::Free, Overlap::Blocks] {
            if let Some(set) = self.assembled(&directions, &order, overlap)? {
                return self.sorted(set);
            }
        }
        Err(Error::RankTooSmall { components: p, rank: p - 1 })
    }

    /// `set` with some components sought afresh, each beside those that are there by then.
    pub fn renewed(&mut self, set: &Set, renewal: &Renewal) -> Result<Option<Set>> {
        let (counts, places) = (&self.goal.counts, &renewal.places);
        let tournament = self.tournament.get_or_insert_with(|| Tournament::new(self.passes));
        let kept = Vec::from_iter((0..counts.len()).filter(|j| !places.contains(j)));
        let mut others = Vec::from_iter(kept.iter().map(|&j| set.components[j].clone()));
        let mut directions = set.loadings();
        for (turn, &j) in places.iter().enumerate() {
            let basis = Set::new(self.passes, others.clone())?.basis();
            let worthwhile = self.passes.effort.seeds(counts[j]) / (2 * counts.len());
            let vacancy = Vacancy {
                count: counts[j],
                basis: &basis,
                seeds: worthwhile.max(1).next_multiple_of(BATCH).min(renewal.seeds),
                barred: Some(&set.components[j]).zip(renewal.likeness).filter(|_| turn == 0),
                chance: renewal.chance,
            };
            let Some(winner) = tournament.winner(self.passes, &mut self.random, &vacancy) else {
                return Ok(None);
            };
            directions[j] = winner.gradient;
            others.push(winner.component);
        }
        let order = if renewal.pushes_in { [&places[..], &kept] } else { [&kept[..], places] };
        self.assembled(&directions, &order.concat(), Overlap::Free)?
            .map(|set| self.sorted(set))
            .transpose()
    }

    /// `set` with two components turned in their plane. A right angle exchanges their places.
    pub fn turned(&mut self, set: &Set, (j, k): (usize, usize), angle: f64) -> Result<Option<Set>> {
        let (counts, (sine, cosine)) = (&self.goal.counts, angle.sin_cos());
        // Signs are arbitrary, and must not decide which way the turn goes.
        let sine = sine.copysign(set.covariance[(j, k)]) * sine.signum();
        let images = [[cosine, sine], [-sine, cosine]].map(|[a, b]| {
            set.combine((0..counts.len()).map(|l| f64::from(l == j) * a + f64::from(l == k) * b))
        });
        let lengths = [2 * (counts[j] + counts[k]); 2];
        let mut directions = set.loadings();
        let turned = self.passes.survey(&images, &lengths, &Vec::new());
        [j, k].into_iter().zip(turned).for_each(|(l, direction)| directions[l] = direction);
        self.assembled_in_any_order(&directions)
    }

    /// `set` after the exchange of a variable in each component where that promises a gain.
    pub fn exchanged(&mut self, set: &Set) -> Result<Option<Set>> {
        let exchanges = exchanges(self.passes, set);
        if exchanges.iter().all(Option::is_none) {
            return Ok(None);
        }
        let pairs = exchanges.into_iter().zip(set.loadings());
        self.assembled_in_any_order(&Vec::from_iter(pairs.map(|(new, old)| new.unwrap_or(old))))
    }

    /// `set` with the components at these places each moved to the next, and so to its count.
    fn cycled(&mut self, set: &Set, places: &[usize]) -> Result<Option<Set>> {
        let images = Vec::from_iter(places.iter().map(|&j| set.components[j].image.clone()));
        let lengths =
            vec![2 * places.iter().map(|&j| self.goal.counts[j]).sum::<usize>(); places.len()];
        let mut directions = set.loadings();
        let moved = self.passes.survey(&images, &lengths, &Vec::new());
        places
            .iter()
            .cycle()
            .skip(1)
            .zip(moved)
            .for_each(|(&j, direction)| directions[j] = direction);
        self.assembled_in_any_order(&directions)
    }

    /// All components afresh, in random order, and the first unlike the one of `set`.
    pub fn scattered(&mut self, set: &Set) -> Result<Option<Set>> {
        let mut places = Vec::from_iter(0..self.goal.counts.len());
        places.shuffle(&mut self.random);
        let renewal =
            Renewal { places, seeds: 0, likeness: Some(0.9), chance: 0.3, pushes_in: false };
        self.renewed(set, &renewal)
    }

    /// `set` with the gradients of two components weighted at random. Where components crowd each
    /// other, which variables they share matters more than their scores.
    pub fn shaken(&mut self, set: &Set) -> Result<Option<Set>> {
        let counts = &self.goal.counts;
        let gradients = self.passes.survey(&set.gradient_images(), counts, &set.used());
        let mut directions = set.loadings();
        for _ in 0..2 {
            let j = self.random.random_range(0..counts.len());
            let gradient = &gradients[j];
            // Drawn in order of size, so that places play no part.
            let order = ranked(gradient.iter().map(|entry| entry.1), gradient.len());
            let mut noisy = Vec::from_iter(order.into_iter().map(|place| {
                (gradient[place].0, gradient[place].1 * self.random.random::<f64>().powi(2))
            }));
            noisy.sort_unstable_by_key(|entry| entry.0);
            directions[j] =
                largest(noisy, self.random.random_range(1..=counts[j]), self.passes.norms.len());
        }
        self.assembled_in_any_order(&directions)
    }

    /// A random variation of `set`: components that change places, a turn of two, all from some
    /// place on sought afresh, or a few.
    pub fn varied(&mut self, set: &Set) -> Result<Option<Set>> {
        let (random, p) = (&mut self.random, self.goal.counts.len());
        let mut places = Vec::from_iter(0..p);
        places.shuffle(random);
        if self.goal.keeps_order && random.random_bool(0.4) {
            let length = if random.random_bool(0.3) { 3 } else { 2 };
            return self.cycled(set, &places[..p.min(length)]);
        }
        match random.random_range(0..13) {
            0 | 1 if p > 1 => {
                // Components that correlate have most to gain from each other.
                let (c, j, partners) = (&set.covariance, places[0], &places[1..p.min(4)]);
                let closeness = |&k: &usize| c[(j, k)] / c[(k, k)].sqrt().max(1e-100);
                let closest = ranked(partners.iter().map(closeness), 1);
                let angle = FRAC_PI_4 * [-1.0, 1.0, 2.0][random.random_range(0..3)];
                return self.turned(set, (j, partners[closest.first().map_or(0, |&k| k)]), angle);
            }
            2..7 => places = Vec::from_iter(random.random_range(0..p.min(3))..p),
            7 | 8 => places = Vec::from_iter(places[0].min(p.saturating_sub(2))..p),
            9 | 10 => places.truncate(1),
            11 => places.truncate(2),
            _ => places.truncate(3),
        }
        let renewal = Renewal {
            places,
            seeds: if random.random_bool(0.2) { BATCH } else { 0 },
            likeness: Some([0.98, 0.9, 0.7][random.random_range(0..3)]),
            chance: 0.1,
            pushes_in: random.random(),
        };
        self.renewed(set, &renewal)
    }

    /// Offers these components to later tournaments.
    pub fn remember(&mut self, set: &Set) {
        if let Some(tournament) = &mut self.tournament {
            let pairs = self.goal.counts.iter().zip(&set.components);
            pairs.for_each(|(&count, component)| tournament.remember(count, component));
        }
    }

    fn sorted(&self, set: Set) -> Result<Set> {
        Ok(if self.goal.keeps_order { None } else { set.sorted(self.passes)? }.unwrap_or(set))
    }

    fn assembled_in_any_order(&mut self, directions: &[Sparse]) -> Result<Option<Set>> {
        let mut order = Vec::from_iter(0..directions.len());
        order.shuffle(&mut self.random);
        self.assembled(directions, &order, Overlap::Free)
    }

    /// Truncates the directions in this order, each orthogonal to those before it.
    fn assembled(
        &mut self,
        directions: &[Sparse],
        order: &[usize],
        overlap: Overlap,
    ) -> Result<Option<Set>> {
        let (counts, norms) = (&self.goal.counts, &self.passes.norms);
        let mut columns = vec![Vec::new(); counts.len()];
        for &j in order {
            let rivals = if overlap == Overlap::Free { &counts[j..=j] } else { counts };
            let limits = (rivals.iter().copied().min().unwrap_or(1), overlap);
            let column =
                self.truncation.apply(&directions[j], None, columns.iter(), limits).or_else(|| {
                    // If there is room for a component, a random direction finds it.
                    let most = largest_in(norms, 0, counts.iter().sum(), norms.len());
                    let mut direction =
                        columns.iter().fold(most, |all, used| plus(&all, 0.0, used));
                    let mut random = Pcg64::seed_from_u64(self.random.random());
                    direction.iter_mut().for_each(|entry| entry.1 = random.random_range(-1.0..1.0));
                    self.truncation.apply(&direction, None, columns.iter(), limits)
                });
            let Some(column) = column else { return Ok(None) };
            columns[j] = column;
        }
        let components = self.passes.components(columns);
        Set::new(self.passes, components).map(Some)
    }
}
