//! `generate` writes the same seeded matrix in either format.

use crate::support::*;

#[test]
fn both_formats_hold_the_same_numbers_and_the_seed_decides_them() {
    let scratch = Scratch::new();
    for kind in ["random", "synthetic"] {
        for (seed, file) in [(7, "a.npy"), (7, "a.csv"), (8, "b.npy")] {
            scratch.run(&format!(
                "generate {kind} --samples 10 --variables 40 --seed {seed} --out {file}"
            ));
        }
        assert_eq!(scratch.npy("a.npy"), (vec![10, 40], scratch.table("a.csv").rows.concat()));
        assert_ne!(scratch.npy("a.npy"), scratch.npy("b.npy"));
    }
}

#[test]
fn impossible_requests_are_refused() {
    let scratch = Scratch::new();
    scratch.fails(2, "generate random --samples 5 --variables 5 --out a.xlsx", ".npy");
    scratch.fails(1, "generate random --samples 5 --variables 5 --out absent/a.npy", "absent");
    scratch.fails(1, "generate random --samples 5 --variables 5 --out a.npy/", "names a folder");
    scratch.fails(2, "generate random --samples 0 --variables 5 --out a.npy", "--samples");
    scratch.fails(2, "generate random --samples 5 --variables 0 --out a.csv", "--variables");
    let vast = "generate random --samples 9000000000 --variables 9000000000 --out a.npy";
    scratch.fails(1, vast, "9000000000");
    assert_eq!(scratch.contents(".").len(), 1);
}
