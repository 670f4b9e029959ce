//! The best component to add to some others: many scouts set out, and fewer go on in each round.
//!
//! Those that get through the first are remembered. A group of variables that loses one place may
//! win another, and judging it beside new neighbours takes no pass over the data.

use rand::Rng;
use rand_pcg::Pcg64;

use super::ascent::UNMEASURED;
use super::passes::{BATCH, Component, Image, Passes};
use super::scout::{Scout, Split, advance};
use super::seeds::Seeds;
use super::vector::ranked;

/// The steps of each round, and the share of its scouts, as a divisor, that go on to the next.
const ROUNDS: [(usize, usize); 3] = [(3, 4), (5, 3), (7, 2)];
const QUICK_ROUND: [(usize, usize); 1] = [(4, 4)];

/// Scouts whose new scores correlate past this are on their way to the same component.
const ALIKE: f64 = 0.98;

/// Remembered components that enter a tournament, besides one for each batch of seeds.
const RECALLED: usize = 4;

const MOST_REMEMBERED: usize = 2048;

/// The component that is sought.
pub(super) struct Vacancy<'v> {
    pub count: usize,
    /// Of the other components' scores.
    pub basis: &'v [Image],
    pub seeds: usize,
    /// A component that must not win again, nor any that correlates with it past a limit.
    pub barred: Option<(&'v Component, f64)>,
    /// The share by which chance may mark a remembered component down.
    pub chance: f64,
}

pub(super) struct Tournament {
    seeds: Seeds,
    /// Components, each with the count that it was found for.
    memory: Vec<(usize, Component)>,
}

impl Tournament {
    pub fn new(passes: &mut Passes<'_, '_, '_>) -> Self {
        Self { seeds: Seeds::new(passes), memory: Vec::new() }
    }

    pub fn remember(&mut self, count: usize, component: &Component) {
        if self.memory.len() == MOST_REMEMBERED {
            self.memory.drain(..MOST_REMEMBERED / 4);
        }
        self.memory.push((count, component.clone()));
    }

    /// The winner, unless the search was stopped or no variance is left.
    pub fn winner(
        &mut self,
        passes: &mut Passes<'_, '_, '_>,
        random: &mut Pcg64,
        vacancy: &Vacancy<'_>,
    ) -> Option<Scout> {
        let &Vacancy { count, basis, seeds, .. } = vacancy;
        let barred = vacancy.barred.map(|(x, limit)| (Scout::new(passes, x.clone(), basis), limit));
        let is_barred = |passes: &Passes<'_, '_, '_>, scout: &Scout| {
            barred.as_ref().is_some_and(|(barred, limit)| scout.resembles(passes, barred, *limit))
        };
        let mut scouts = self.recall(passes, random, vacancy, is_barred);
        // Without new seeds there is little to choose, and the ascent will finish the winner.
        let (seeds, rounds) = if seeds == 0 && !scouts.is_empty() {
            (Vec::new(), &QUICK_ROUND[..])
        } else {
            let count = seeds.max(BATCH).saturating_sub(scouts.len() + 1);
            (self.seeds.draw(passes, basis, count, random.random()), &ROUNDS[..])
        };
        for batch in seeds.chunks(BATCH) {
            let components = passes.components(batch.iter().map(|&i| vec![(i, 1.0)]).collect());
            scouts.extend(components.into_iter().map(|each| Scout::new(passes, each, basis)));
        }

        for (round, &(steps, divisor)) in rounds.iter().enumerate() {
            if scouts.iter().all(|scout| scout.has_settled) {
                break;
            } else if !passes.may_iterate(UNMEASURED) {
                return None;
            }
            advance(passes, &mut scouts, basis, (count, steps));
            if round == 0 {
                scouts.iter().for_each(|scout| self.seeds.visit(passes, &scout.component.loadings));
            }
            let places = scouts.len().div_ceil(divisor);
            let order = ranked(scouts.iter().map(|scout| scout.split.new), scouts.len());
            let field = std::mem::take(&mut scouts);
            for scout in order.iter().map(|&k| &field[k]) {
                if scouts.len() < places
                    && !is_barred(passes, scout)
                    && !is_among(passes, scout, &scouts)
                {
                    scouts.push(scout.clone());
                }
            }
            if scouts.is_empty() {
                // All went back to the barred component. This is at least another way to it.
                return order.last().map(|&k| field[k].clone());
            }
            if round < 2 {
                scouts.iter().for_each(|scout| self.remember(count, &scout.component));
            }
        }
        scouts.into_iter().next()
    }

    /// The remembered components that add most. Repeats that turn up on the way are forgotten.
    fn recall(
        &mut self,
        passes: &Passes<'_, '_, '_>,
        random: &mut Pcg64,
        vacancy: &Vacancy<'_>,
        is_barred: impl Fn(&Passes<'_, '_, '_>, &Scout) -> bool,
    ) -> Vec<Scout> {
        let merits = self.memory.iter().map(|(count, component)| {
            let luck = 1.0 - vacancy.chance * random.random::<f64>();
            if *count == vacancy.count {
                luck * Split::new(passes, component, vacancy.basis).new
            } else {
                0.0
            }
        });
        let (mut scouts, mut is_repeat) = (Vec::new(), vec![false; self.memory.len()]);
        let (mut seen, wanted) = (Vec::new(), RECALLED + vacancy.seeds / BATCH);
        for k in ranked(merits, 16 * wanted) {
            let scout = Scout::new(passes, self.memory[k].1.clone(), vacancy.basis);
            is_repeat[k] = is_among(passes, &scout, &scouts) || is_among(passes, &scout, &seen);
            if !is_repeat[k] {
                if is_barred(passes, &scout) { &mut seen } else { &mut scouts }.push(scout);
            }
            if scouts.len() == wanted {
                break;
            }
        }
        let mut is_repeat = is_repeat.into_iter();
        self.memory.retain(|_| is_repeat.next() == Some(false));
        scouts
    }
}

fn is_among(passes: &Passes<'_, '_, '_>, scout: &Scout, others: &[Scout]) -> bool {
    others.iter().any(|other| scout.resembles(passes, other, ALIKE))
}
