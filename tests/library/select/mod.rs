//! Choosing the components and their non-zeros, and stability.

mod bad_input;
mod components;
mod nonzeros;
mod planted;
mod running;
mod stability;

use planted::Design;

/// Three groups of unequal sizes and strengths, in data small enough to be quick.
fn small() -> Design {
    Design {
        shape: (80, 300),
        groups: 3..=3,
        sizes: 8..=30,
        correlations: 0.6..=0.9,
        ..Design::default()
    }
}

fn noise() -> Design {
    Design { groups: 0..=0, ..small() }
}
