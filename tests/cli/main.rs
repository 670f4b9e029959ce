//! Runs the `amanpg` command as a user would.
#![cfg(feature = "cli")]

mod counts;
mod fit;
mod folder;
mod generate;
mod groups;
mod machines;
mod path;
mod profile;
mod report;
mod resume;
mod selection;
mod starts;
mod support;
mod transform;
mod usage;
