//! Missing and infinite cells, and what `--missing` does about them.

use anyhow::{Result, bail, ensure};

use super::dataset::{Dataset, Gaps};
use super::names::cite;
use super::options::Missing;
use crate::text::{count, list};

/// Applies `policy`. Values that no reader has seen are left for the library to check, unless
/// they may need mending.
pub fn apply(dataset: &mut Dataset, policy: Missing) -> Result<()> {
    ensure!(policy != Missing::Project, "--missing project is for transform only");
    match (&dataset.gaps, policy) {
        (Gaps::None, _) | (Gaps::Unknown, Missing::Error) => return Ok(()),
        (_, Missing::Error) => return check_finite(dataset),
        _ if dataset.covariance => return check_finite(dataset),
        _ => {}
    }
    let gaps = Census::take(dataset)?.per_variable;
    let samples = dataset.samples();
    let is_dropped = |variable: usize| match policy {
        Missing::Mean => gaps[variable] == samples,
        _ => gaps[variable] > 0,
    };
    dataset.dropped = (0..gaps.len()).filter(|&variable| is_dropped(variable)).collect();
    ensure!(
        dataset.dropped.len() < gaps.len(),
        match policy {
            Missing::Mean => "every cell is missing",
            _ => "every variable has a missing cell, so none would be left; use --missing mean",
        }
    );

    if !dataset.dropped.is_empty() {
        dataset.replace(|variable, _| is_dropped(variable).then_some(0.0));
        let names = &dataset.variable_names;
        dataset.notices.push(format!(
            "Dropped {} with {}: {}.",
            count(dataset.dropped.len(), "variable"),
            if policy == Missing::Mean { "no values" } else { "missing cells" },
            list(dataset.dropped.iter().map(|&variable| label(names, variable)))
        ));
    }
    let kept = (0..gaps.len()).filter(|&variable| !is_dropped(variable));
    let to_fill: usize = kept.map(|variable| gaps[variable]).sum();
    if to_fill > 0 {
        let means = means(dataset, &gaps);
        dataset.fill_missing(|variable| means[variable]);
        let filled = count(to_fill, "missing cell");
        dataset.notices.push(format!("Filled {filled} with the variable's mean."));
    }
    dataset.gaps = Gaps::None;
    Ok(())
}

/// Fails on an infinite cell, which nothing mends.
pub fn refuse_infinite(dataset: &Dataset) -> Result<()> {
    if dataset.gaps == Gaps::Unknown {
        Census::take(dataset)?;
    }
    Ok(())
}

/// Fails if a cell is missing or infinite, with a message that counts and locates them.
///
/// This costs a pass over the matrix, which [`read`](super::read) spares a .npy file under
/// `--missing error`. Call it when the library reports a value that is not finite.
pub fn check_finite(dataset: &Dataset) -> Result<()> {
    let Census { per_variable, first } = Census::take(dataset)?;
    let Some(first) = first else {
        return Ok(());
    };
    bail!(
        "{} in {}, the first at {}; {}",
        count(per_variable.iter().sum(), "missing cell"),
        count(per_variable.iter().filter(|&&gaps| gaps > 0).count(), "variable"),
        match &dataset.gaps {
            Gaps::FirstAt(place) => place.clone(),
            _ => place(dataset, first),
        },
        if dataset.covariance {
            "a covariance matrix must be complete, in both triangles"
        } else {
            "choose --missing drop-variables or --missing mean"
        }
    )
}

/// How many cells each variable misses, and the sample and variable of the first.
struct Census {
    per_variable: Vec<usize>,
    first: Option<(usize, usize)>,
}

impl Census {
    fn take(dataset: &Dataset) -> Result<Self> {
        let mut per_variable = vec![0; dataset.variables()];
        let (mut first, mut first_infinite, mut infinite) = (None, None, 0);
        dataset.for_each(|sample, variable, value| {
            if value.is_nan() {
                per_variable[variable] += 1;
                first.get_or_insert((sample, variable));
            } else if value.is_infinite() {
                infinite += 1;
                first_infinite.get_or_insert((sample, variable));
            }
        });
        if let Some(cell) = earliest(dataset, first_infinite)? {
            let infinite = dataset.pool(&[infinite])?.iter().sum();
            bail!("{}, the first at {}", count(infinite, "infinite cell"), place(dataset, cell));
        }
        let per_variable = dataset.pool(&per_variable[dataset.held()])?;
        Ok(Self { per_variable, first: earliest(dataset, first)? })
    }
}

/// Of the cells that the processes found, the one that comes first in the file.
fn earliest(dataset: &Dataset, own: Option<(usize, usize)>) -> Result<Option<(usize, usize)>> {
    let found = dataset.pool(own.map(<[usize; 2]>::from).as_slice().as_flattened())?;
    let cells = found.as_chunks().0.iter().map(|&[sample, variable]| (sample, variable));
    Ok(if dataset.storage.lanes_are_rows { cells.min() } else { cells.min_by_key(|cell| cell.1) })
}

/// Each variable's mean over the cells that it has.
fn means(dataset: &Dataset, gaps: &[usize]) -> Vec<f64> {
    // A running mean is exact for a constant variable, which must stay constant: scaling would
    // blow a rounding error up to unit norm.
    let mut running = vec![(0.0, 0.0); gaps.len()];
    dataset.for_each(|_, variable, value| {
        if !value.is_nan() {
            let (mean, count) = &mut running[variable];
            *count += 1.0;
            *mean += value / *count - *mean / *count;
        }
    });
    // The zeros that a sparse matrix does not store count too.
    let present = gaps.iter().map(|gaps| (dataset.samples() - gaps) as f64);
    let with_zeros = |(&(mean, stored), present): (&(f64, f64), f64)| mean * (stored / present);
    running.iter().zip(present).map(with_zeros).collect()
}

fn place(dataset: &Dataset, (sample, variable): (usize, usize)) -> String {
    format!(
        "{} {}, variable {}",
        if dataset.covariance { "row" } else { "sample" },
        label(&dataset.sample_names, sample),
        label(&dataset.variable_names, variable)
    )
}

/// A name, or else a number from 1.
fn label(names: &Option<Vec<String>>, at: usize) -> String {
    names.as_ref().map_or_else(|| (at + 1).to_string(), |names| cite(&names[at]))
}
