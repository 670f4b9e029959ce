//! Where the results of `fit`, `path` and `profile` go.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::WrongUsage;
use crate::disk::{Content, Folder, Layout, is_stream};
use crate::results::write_json;
use crate::{cluster, terminal};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// Write the result's files to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,

    /// Show no progress bar
    #[arg(short, long)]
    pub quiet: bool,
}

impl OutputOptions {
    /// The folder of `--out`, if a result can be written to it and this process is to write it.
    pub fn check<const N: usize>(
        &self,
        layout: &'static Layout<N>,
        input: &Path,
    ) -> Result<Option<Folder<N>>> {
        let out = self.out.as_deref().filter(|_| cluster::is_leader());
        if let Some(stream) = out.filter(|path| is_stream(path)) {
            bail!(WrongUsage(format!(
                "--out takes a folder for the result's files, and {} is a stream; \
                 --json prints the summary to standard output",
                stream.display()
            )));
        }
        out.map(|path| Folder::check(path, layout, input)).transpose()
    }

    /// Whether the result is written, by whichever process.
    pub fn is_saved(&self) -> bool {
        self.out.is_some()
    }

    /// Prints `json` or `table`, as asked.
    pub fn print(&self, json: &impl serde::Serialize, table: Content) -> Result<()> {
        if self.json {
            terminal::print(&|out| write_json(out, json))
        } else {
            terminal::print(table)
        }
    }

    /// Says which of the files to look at first.
    pub fn point_to(&self, file: &str) {
        if let Some(folder) = self.out.as_ref().filter(|_| !self.quiet) {
            terminal::note(format!("Wrote the result; see {}", folder.join(file).display()));
        }
    }
}
