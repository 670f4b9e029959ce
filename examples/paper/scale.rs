//! AManPG-D on random data of growing size.

use amanpg::{Method, Settings, generate};
use anyhow::Result;

use crate::cases::RULES;
use crate::lab::Lab;
use crate::summary::{Run, Summary};

/// n, m, p and λ as in the paper, and the number of runs, which there is always 10.
const SIZES: [(usize, usize, usize, f64, u64); 8] = [
    (3000, 40, 4, 3.0, 10),
    (6000, 40, 4, 3.0, 10),
    (6000, 80, 4, 2.0, 10),
    (6000, 80, 8, 2.0, 10),
    (12000, 160, 8, 1.5, 10),
    (24000, 320, 8, 1.0, 10),
    (48000, 640, 16, 0.75, 3),
    (96000, 1280, 16, 0.5, 2),
];

const QUICK_SIZES: usize = 5;

pub fn run(lab: &Lab, is_quick: bool, runs: Option<u64>) -> Result<()> {
    let sizes = if is_quick { &SIZES[..QUICK_SIZES] } else { &SIZES };
    let total: u64 = sizes.iter().map(|size| runs.unwrap_or(size.4)).sum();
    let progress = lab.progress("scale", total * RULES.len() as u64);
    let mut summary = Summary::default();
    for &(n, m, p, lambda, usual_runs) in sizes {
        for seed in 1..=runs.unwrap_or(usual_runs) {
            let data = generate::random(m, n, seed)?;
            for (rule, tolerance) in RULES {
                let settings = Settings::new().method(Method::AmanpgD).tolerance(tolerance);
                let fit = lab.model().components(p).lambda(lambda).settings(settings).fit(&data)?;
                summary.add(format!("{n} | {m} | {p} | {lambda} | {rule}"), Run::from(&fit));
                progress.inc(1);
            }
        }
    }
    drop(progress);
    lab.save("scale.md", &summary.markdown("n | m | p | λ | Rule"))
}
