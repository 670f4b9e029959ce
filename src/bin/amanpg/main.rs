//! The `amanpg` command.

fn main() {}
