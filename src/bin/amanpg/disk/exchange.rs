//! Replaces a folder that holds nothing but a result, in one system call.

use std::fs;
use std::io;
use std::path::Path;

use super::attributes::Attributes;
use super::scratch::{Scratch, abandoned, unique_name};
use super::{Layout, is_lost_race, persist, same_file, sync_folder};

/// Puts `staged` in the place of `folder` if it can, with nobody the worse, and says whether it did.
pub fn attempt<const N: usize>(
    staged: &Scratch,
    folder: &Path,
    layout: &Layout<N>,
) -> io::Result<bool> {
    let (Some(parent), stem) = (folder.parent(), layout.prefix() + "swap") else {
        return Ok(false);
    };
    // Where the staged folder stands for the exchange, and the old one after it.
    let sibling = parent.join(unique_name(&stem));
    for leftover in abandoned(parent, &stem) {
        let claimed = parent.join(unique_name(&stem));
        let _ = fs::rename(leftover, &claimed).and_then(|()| clear(&claimed, layout, None));
    }
    if !is_harmless(staged.path(), folder, layout)? {
        return Ok(false);
    }
    sync_folder(staged.path());
    if fs::rename(staged.path(), &sibling).is_err() {
        return Ok(false);
    }
    if exchange(&sibling, folder).is_err() {
        return fs::rename(&sibling, staged.path()).map(|()| false);
    }
    sync_folder(parent);
    // The result is in place. What cannot be cleared away now is left for a later run.
    let _ = persist(
        || clear(&sibling, layout, Some(folder)),
        |outcome| outcome.as_ref().is_err_and(is_lost_race) && sibling.exists(),
    );
    Ok(true)
}

fn is_harmless<const N: usize>(
    staged: &Path,
    folder: &Path,
    layout: &Layout<N>,
) -> io::Result<bool> {
    let mut ours = layout.extras_of(&folder.join(layout.marker())).unwrap_or_default();
    ours.extend(layout.files);
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.path() != staged && !ours.iter().any(|name| entry.file_name() == *name) {
            return Ok(false);
        }
    }
    Ok(!same_file(folder, Path::new(".")) && Attributes::of(folder) == Attributes::of(staged))
}

/// Removes a replaced folder. Whatever else was saved in it at the last moment goes to its `heir`.
fn clear<const N: usize>(old: &Path, layout: &Layout<N>, heir: Option<&Path>) -> io::Result<()> {
    let prefix = layout.prefix();
    for entry in fs::read_dir(old)? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        if layout.names().any(|ours| name == ours) {
            fs::remove_file(path)?;
        } else if name.to_string_lossy().starts_with(&prefix) {
            Scratch::discard(&path, &prefix);
        } else if let Some(heir) = heir {
            fs::rename(path, heir.join(name))?;
        }
    }
    fs::remove_dir(old)
}

/// Only on Linux, where the ACLs are among the attributes that were compared.
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
    }
    #[cfg(not(target_os = "linux"))]
    {
        let _ = (a, b);
        Err(io::ErrorKind::Unsupported.into())
    }
}
