//! What every experiment shares: threads, the progress bar and the output folder.

use std::fs;
use std::path::{Path, PathBuf};

use amanpg::{Execution, SparsePca, Threads};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub struct Lab {
    out: PathBuf,
    execution: Execution,
    style: ProgressStyle,
}

impl Lab {
    pub fn new(out: &Path, threads: Option<usize>) -> Result<Self> {
        fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
        Ok(Self {
            out: out.to_owned(),
            execution: Execution::new().threads(threads.map_or(Threads::AllCores, Threads::Count)),
            style: ProgressStyle::with_template("{prefix:12} {wide_bar} {pos}/{len} {elapsed}")?,
        })
    }

    pub fn model(&self) -> SparsePca {
        SparsePca::new().execution(self.execution.clone())
    }

    pub fn progress(&self, name: &'static str, steps: u64) -> ProgressBar {
        let bar = ProgressBar::new(steps).with_style(self.style.clone()).with_prefix(name);
        bar.tick();
        bar.with_finish(ProgressFinish::AndLeave)
    }

    pub fn save(&self, name: &str, contents: &str) -> Result<()> {
        let path = self.out.join(name);
        fs::write(&path, contents).with_context(|| format!("cannot write {}", path.display()))?;
        println!("{}", path.display());
        Ok(())
    }
}
