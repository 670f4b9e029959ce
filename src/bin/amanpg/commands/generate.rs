//! `amanpg generate`: seeded test data.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use amanpg::{Matrix, generate};
use anyhow::Result;

use super::{Ending, WrongUsage};
use crate::disk::{OutputFile, is_stream};
use crate::results::{Names, columns, npy, table};

#[derive(clap::Args)]
pub struct Options {
    kind: Kind,

    /// Number of rows
    #[arg(long, value_name = "M")]
    samples: NonZeroUsize,

    /// Number of columns
    #[arg(long, value_name = "N")]
    variables: NonZeroUsize,

    /// The same seed gives the same data
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// The file to write, ending in .npy or .csv; `-`, a device or a pipe gets CSV
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Kind {
    /// Independent standard normal entries
    Random,
    /// Five sparse components, repeated, with noise
    Synthetic,
}

pub fn run(options: &Options) -> Result<Ending> {
    let write = match options.out.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("npy") => write_npy,
        Some(extension) if extension.eq_ignore_ascii_case("csv") => write_csv,
        _ if is_stream(&options.out) => write_csv,
        _ => return Err(WrongUsage("--out must end in .npy or .csv".into()).into()),
    };
    let file = OutputFile::check(&options.out)?;
    let generate = match options.kind {
        Kind::Random => generate::random,
        Kind::Synthetic => generate::synthetic,
    };
    let data = generate(options.samples.get(), options.variables.get(), options.seed)?;
    file.write(&|out| write(out, &data))?;
    Ok(Ending::Complete)
}

fn write_npy(out: &mut dyn Write, data: &Matrix) -> io::Result<()> {
    npy::write(out, data.rows(), data.cols(), |row, col| data[(row, col)])
}

fn write_csv(out: &mut dyn Write, data: &Matrix) -> io::Result<()> {
    let headings = Names::variables(None).take(data.cols());
    table::write(out, "sample", headings, Names::samples(None), &columns(data))
}
