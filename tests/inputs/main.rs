//! The command's file readers, compiled in here so that tests see every cell and notice.

#![cfg(feature = "cli")]

// The command uses parts of the modules that these tests do not.
#[allow(dead_code, unused_imports)]
#[path = "../../src/bin/amanpg/input/mod.rs"]
mod input;
#[allow(dead_code)]
#[path = "../../src/bin/amanpg/text.rs"]
mod text;

mod compression;
#[cfg(feature = "formats")]
mod corruption;
mod damage;
mod dialects;
mod expression;
#[cfg(feature = "formats")]
mod formats;
mod guesses;
mod labelled;
mod missing;
mod npy;
mod producers;
mod real_files;
mod round_trip;
mod same_loadings;
mod sparse;
mod support;
