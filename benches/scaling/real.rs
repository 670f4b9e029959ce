//! The default method's cost per gradient as components are added, on a real data set.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use amanpg::{MatRef, SparsePca};
use npyz::{NpyFile, Order};

use crate::growth::{Sample, Series};
use crate::model;

/// The one data set with rank enough for 64 components. One factor dominates it, and many of them
/// collapse, so it is the inner solve's worst case.
const FILE: &str = "meth_christensen.npy";
const LAMBDA: f64 = 0.7;

pub fn series(folder: &Path, is_timed: bool) -> anyhow::Result<Series> {
    let file = NpyFile::new(BufReader::new(File::open(folder.join(FILE))?))?;
    let [m, n] = [0, 1].map(|side| file.shape()[side] as usize);
    let view = if file.order() == Order::C { MatRef::row_major } else { MatRef::col_major };
    let values = file.into_vec::<f64>()?;
    let (operation, variable, mut samples) = ("auto on real data", "p", Vec::new());
    for p in [8, 16, 32, 64] {
        let mut solver = SparsePca::new().components(p).solver(view(&values, m, n)?)?;
        let (before, start) = (solver.ledger().total().flops, std::time::Instant::now());
        let gradients = solver.solve(LAMBDA)?.gradients as f64;
        samples.push(Sample {
            value: p as f64,
            model: model(operation, variable, (m, n, p)),
            flops: (solver.ledger().total().flops - before) as f64 / gradients,
            seconds: is_timed.then(|| start.elapsed().as_secs_f64() / gradients),
        });
    }
    Ok(Series { operation, variable, samples })
}
