//! Who may use a file or a folder: its owner, group, mode, ACLs and other extended attributes.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::Path;

#[derive(PartialEq)]
pub struct Attributes {
    owner: u32,
    group: u32,
    mode: u32,
    /// On Linux these include the ACLs. One that cannot be read has no value.
    extended: BTreeMap<OsString, Option<Vec<u8>>>,
}

impl Attributes {
    pub fn of(path: &Path) -> Option<Self> {
        let found = fs::metadata(path).ok()?;
        let names = xattr::list(path).into_iter().flatten();
        let extended = names.map(|name| (name.clone(), xattr::get(path, name).ok().flatten()));
        let extended = extended.collect();
        Some(Self { owner: found.uid(), group: found.gid(), mode: found.mode(), extended })
    }

    /// Gives `to` as many of the attributes of `from` as the user and the file system allow.
    pub fn copy(from: &Path, to: &Path) {
        let Some(Self { owner, group, mode, extended }) = Self::of(from) else {
            return;
        };
        let _ = chown(to, None, Some(group));
        // Backwards, as `user.*` needs the right to write, which an ACL in `system.*` may take away.
        for (name, value) in extended.iter().rev().filter(|(name, _)| is_transferable(name)) {
            let _ = value.as_ref().map(|value| xattr::set(to, name, value));
        }
        let _ = fs::set_permissions(to, Permissions::from_mode(mode));
        let _ = chown(to, Some(owner), None);
    }
}

/// Whether it is neither the file system's own bookkeeping, nor bound to the old content.
fn is_transferable(name: &OsStr) -> bool {
    let bound = ["trusted.", "security.capability", "security.evm", "security.ima"];
    !bound.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes()))
}
