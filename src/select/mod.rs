//! Choices that need many fits: how many components and non-zeros, and how stable they are.
