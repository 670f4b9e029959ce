//! Choosing components and counts, and stability.
