//! Whoever could use a result can use the one that replaces it.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::Path;

use rustix::process::{geteuid, getgroups};

use crate::support::*;

const FIT: &str = "fit data.csv -p 2 --lambda 0.5 --out result";
const ACCESS: &str = "system.posix_acl_access";
const DEFAULT: &str = "system.posix_acl_default";

/// What `setfacl -m u:4321:rx` stores: a version, then each entry's tag, rights and user.
fn acl() -> Vec<u8> {
    let entries = [(1, 7, !0), (2, 5, 4321), (4, 5, !0), (16, 5, !0), (32, 0, !0)];
    let words = entries.into_iter().flat_map(|(tag, rights, user)| [tag | rights << 16, user]);
    [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}

fn attributes(path: &Path) -> (u32, u32, BTreeMap<OsString, Option<Vec<u8>>>) {
    let names = xattr::list(path).unwrap();
    let extended = names.map(|name| (name.clone(), xattr::get(path, name).unwrap()));
    let found = path.metadata().unwrap();
    (found.gid(), found.mode(), extended.collect())
}

fn share(path: &Path, mode: u32) {
    let group = if geteuid().is_root() {
        Some(4321)
    } else {
        getgroups().unwrap().last().map(|group| group.as_raw())
    };
    chown(path, None, group).unwrap();
    xattr::set(path, "user.project", b"kidney").expect("temporary files can have attributes");
    xattr::set(path, ACCESS, &acl()).expect("temporary files can have ACLs");
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

#[test]
fn the_folder_and_its_files_keep_their_group_mode_acls_and_attributes() {
    for has_other_files in [false, true] {
        let scratch = Scratch::new();
        scratch.run(FIT);
        if has_other_files {
            fs::write(scratch.path("result/notes.txt"), "mine").unwrap();
        }
        let paths = [scratch.path("result"), scratch.path("result/scores.csv")];
        share(&paths[0], 0o2750);
        share(&paths[1], 0o440);
        xattr::set(&paths[0], DEFAULT, &acl()).unwrap();
        let before = paths.each_ref().map(|path| attributes(path));
        fs::remove_file(scratch.path("result/loadings.csv")).unwrap();

        scratch.run(FIT);
        assert_eq!(paths.each_ref().map(|path| attributes(path)), before);
        let (group, _, extended) = attributes(&scratch.path("result/loadings.csv"));
        assert!(
            group == before[0].0 && extended.contains_key(&OsString::from(ACCESS)),
            "inherited"
        );
    }
}

#[test]
fn the_folder_gains_no_acl_from_its_default_one() {
    let scratch = Scratch::new();
    scratch.run(FIT);
    xattr::set(scratch.path("result"), DEFAULT, &acl()).unwrap();
    let before = attributes(&scratch.path("result"));
    scratch.run(FIT);
    assert_eq!(attributes(&scratch.path("result")), before);
}

#[test]
fn a_single_file_keeps_them_too() {
    let scratch = Scratch::new();
    scratch.run(FIT);
    fs::write(scratch.path("new.csv"), "old").unwrap();
    share(&scratch.path("new.csv"), 0o640);
    let before = attributes(&scratch.path("new.csv"));
    scratch.run("transform result data.csv --out new.csv");
    assert_eq!(attributes(&scratch.path("new.csv")), before);
    assert_eq!(scratch.table("new.csv").rows.len(), SAMPLES);
}
