//! Hidden working folders, each of one run alone.
//!
//! A folder is used or cleared away only after a rename, which one run alone can win. So to take a
//! living run for dead costs that run another attempt, and never spoils its result.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io, process};

use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};

use super::attributes::Attributes;

/// How long a folder must lie untouched before its run, on another machine, is taken for dead.
const SILENCE: Duration = Duration::from_secs(3600);

/// A working folder. Dropping it discards whatever is then at its path.
pub struct Scratch(PathBuf);

impl Scratch {
    /// An empty one in `folder`, open to the same people.
    pub fn create(folder: &Path, prefix: &str) -> io::Result<Self> {
        let scratch = Self::named(folder, prefix);
        fs::create_dir(&scratch.0)?;
        let inherited_group = passes_on_group(&scratch.0);
        Attributes::copy(folder, &scratch.0);
        // A user outside the group loses that bit by any change of mode, and it matters more.
        if inherited_group && !passes_on_group(&scratch.0) {
            fs::remove_dir(&scratch.0)?;
            fs::create_dir(&scratch.0)?;
        }
        Ok(scratch)
    }

    /// Removes another run's working folder, unless that run renames it first.
    pub fn discard(path: &Path, prefix: &str) {
        let claimed = Self::named(path.parent().unwrap_or(path), prefix);
        let _ = fs::rename(path, &claimed.0);
    }

    /// Removes those in `folder` that killed runs have left.
    pub fn discard_abandoned(folder: &Path, prefix: &str) {
        for path in abandoned(folder, &format!("{prefix}partial")) {
            Self::discard(&path, prefix);
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    fn named(folder: &Path, prefix: &str) -> Self {
        Self(folder.join(unique_name(&format!("{prefix}partial"))))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// A name that is never used again, and that tells which process made it.
pub fn unique_name(stem: &str) -> String {
    format!("{stem}-{}-{}-{:x}", machine(), process::id(), RandomState::new().hash_one(()))
}

/// The folders in `folder` that were named from `stem` by processes that are gone.
pub fn abandoned(folder: &Path, stem: &str) -> Vec<PathBuf> {
    let is_abandoned = |entry: &fs::DirEntry| -> Option<bool> {
        let name = entry.file_name();
        let signature: Vec<_> = name.to_str()?.strip_prefix(stem)?.split('-').collect();
        let found = entry.metadata().ok().filter(fs::Metadata::is_dir)?;
        let is_silent = found.modified().ok()?.elapsed().is_ok_and(|age| age > SILENCE);
        Some(match signature[..] {
            ["", its_machine, pid, _] => is_silent || (its_machine == machine() && has_ended(pid)),
            // Version 0.1 did not sign its folders.
            _ => true,
        })
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(|entry| is_abandoned(entry) == Some(true)).map(|entry| entry.path()).collect()
}

fn passes_on_group(folder: &Path) -> bool {
    const SET_GROUP: u32 = 0o2000;
    fs::metadata(folder).is_ok_and(|found| found.mode() & SET_GROUP != 0)
}

fn has_ended(pid: &str) -> bool {
    let pid = pid.parse().ok().and_then(Pid::from_raw);
    pid.is_some_and(|pid| test_kill_process(pid) == Err(Errno::SRCH))
}

/// Stands for the host or container within which a process's number has its meaning.
fn machine() -> String {
    let mut hasher = DefaultHasher::new();
    rustix::system::uname().nodename().hash(&mut hasher);
    fs::read_link("/proc/self/ns/pid").ok().hash(&mut hasher);
    format!("{:x}", hasher.finish())
}
