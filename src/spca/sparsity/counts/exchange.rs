//! Exchanges of one variable for another, judged to second order.
//!
//! A component with variance v and unit scores u has v = Σ cᵢ² over its support, where cᵢ = aᵢᵀu.
//! Taking k for i changes that by cₖ² − cᵢ², which is all that a gradient step sees. But u then
//! turns, and gains about ‖cₖrₖ − cᵢrᵢ‖²/v, where r is what the components leave of a variable.

use super::passes::{Image, Passes};
use super::scout::Scout;
use super::set::Set;
use super::vector::{Sparse, plus, ranked};

/// The variables that may leave a component, and as many that may join it.
const CANDIDATES: usize = 8;

/// The turn's gain is a lower bound, and an exchange that fails costs little.
const OPTIMISM: f64 = 1.2;

/// For each component its loadings after the best exchange, if that promises a gain.
pub(super) fn exchanges(passes: &mut Passes<'_, '_, '_>, set: &Set) -> Vec<Option<Sparse>> {
    let lengths = Vec::from_iter(set.components.iter().map(|x| x.loadings.len() + CANDIDATES));
    let (gradients, basis) =
        (passes.survey(&set.gradient_images(), &lengths, &Vec::new()), set.basis());
    let used = set.used();
    let is_free = |entry: &(usize, f64)| used.binary_search_by_key(&entry.0, |e| e.0).is_err();
    let best = |(j, gradient): (usize, Sparse)| {
        let (loadings, variance) = (&set.components[j].loadings, set.variances[j]);
        let outside = gradient.into_iter().filter(is_free).map(|(i, g)| (i, g / variance));
        (variance > 0.0)
            .then(|| best_exchange(passes, loadings, outside.collect(), &basis, variance))?
    };
    gradients.into_iter().enumerate().map(best).collect()
}

/// `outside` has the loadings that unused variables would get.
fn best_exchange(
    passes: &mut Passes<'_, '_, '_>,
    loadings: &Sparse,
    outside: Sparse,
    basis: &[Image],
    variance: f64,
) -> Option<Sparse> {
    let mut candidates = |list: &Sparse, merit: fn(f64) -> f64| {
        let places = ranked(list.iter().map(|entry| merit(entry.1)), CANDIDATES);
        let terms = passes.components(places.into_iter().map(|place| vec![list[place]]).collect());
        Vec::from_iter(terms.into_iter().map(|term| Scout::new(passes, term, basis)))
    };
    let (leaving, joining) = (candidates(loadings, f64::recip), candidates(&outside, f64::abs));
    // With xᵢ = cᵢ/√v, each term is xᵢeᵢ and its new variance xᵢ²‖rᵢ‖².
    let worth = |term: &Scout| variance * term.component.loadings[0].1.powi(2);
    let mut best = (1e-9 * variance, None);
    for (out, new) in leaving.iter().flat_map(|out| joining.iter().map(move |new| (out, new))) {
        let turn = out.split.new + new.split.new - 2.0 * out.new_covariance(passes, new);
        let gain = worth(new) - worth(out) + OPTIMISM * turn;
        if gain > (1.0 + 1e-6) * best.0 {
            best = (gain, Some((&out.component.loadings, &new.component.loadings)));
        }
    }
    best.1.map(|(out, new)| plus(&plus(loadings, -1.0, out), 1.0, new))
}
