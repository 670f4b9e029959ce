//! Redoes the experiments of Huang and Wei's paper from seeds. docs/paper.md discusses the results.

mod cases;
mod components;
mod lab;
mod plot;
mod safeguard;
mod scale;
mod summary;
mod tables;
mod trade_off;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::cases::Source;
use crate::lab::Lab;

/// Writes the paper's tables as Markdown and its figures as SVG.
#[derive(Parser)]
struct Options {
    /// The parts to run; all of them if none is named
    parts: Vec<Part>,
    /// Leave out the three largest sizes of the scale table
    #[arg(long)]
    quick: bool,
    /// Methylation data: a .npy matrix of floats with a sample per row
    #[arg(long, value_name = "FILE")]
    methylation: Option<PathBuf>,
    /// Where the results go
    #[arg(long, value_name = "DIR", default_value = "target/paper")]
    out: PathBuf,
    /// Seeds per mean, in place of 20, or of 10, 3 and 2 in the scale table
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=10_000))]
    runs: Option<u64>,
    /// Threads per solve, in place of one per core
    #[arg(long)]
    threads: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The table for random data
    Random,
    /// The table for synthetic data
    Synthetic,
    /// The table for the file of --methylation
    Methylation,
    /// F against iteration, with and without the safeguard
    Safeguard,
    /// The true components, and PCA's loadings beside sparse ones
    Components,
    /// Variance and orthogonality against sparsity, for AManPG-D and GPower
    Gpower,
    /// The table of sizes up to 1280 × 96000
    Scale,
}

fn main() -> Result<()> {
    let options = Options::parse();
    let methylation = options.methylation.as_deref().map(Source::read).transpose()?;
    anyhow::ensure!(
        methylation.is_some() || !options.parts.contains(&Part::Methylation),
        "the methylation table needs --methylation FILE"
    );
    let lab = Lab::new(&options.out, options.threads)?;
    let (random, synthetic) = (Source::Random, Source::Synthetic);
    let sources: Vec<_> = [&random].into_iter().chain(&methylation).chain([&synthetic]).collect();
    let runs = options.runs.unwrap_or(20);

    let parts = if options.parts.is_empty() { Part::value_variants() } else { &options.parts };
    for part in parts {
        match part {
            Part::Random => tables::run(&lab, &random, runs)?,
            Part::Synthetic => tables::run(&lab, &synthetic, runs)?,
            Part::Methylation => match &methylation {
                Some(source) => tables::run(&lab, source, 1)?,
                None => eprintln!("Without --methylation FILE, its table and panels are left out."),
            },
            Part::Safeguard => safeguard::run(&lab, &sources)?,
            Part::Components => components::run(&lab)?,
            Part::Gpower => trade_off::run(&lab, &sources)?,
            Part::Scale => scale::run(&lab, options.quick, options.runs)?,
        }
    }
    Ok(())
}
