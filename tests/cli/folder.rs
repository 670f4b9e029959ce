//! A result folder is replaced whole or not at all, and the user's files are safe in it.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::support::*;

const FIRST: &str = "fit data.csv -p 2 --lambda 0.5 --out result";
const SECOND: &str = "fit data.csv -p 3 --lambda 0.2 --out result";

fn components(scratch: &Scratch, folder: &str) -> [usize; 3] {
    let width = |name| scratch.table(&format!("{folder}/{name}")).columns.len();
    [
        width("loadings.csv"),
        width("scores.csv"),
        scratch.npy(&format!("{folder}/loadings.npy")).0[1] as usize,
    ]
}

#[test]
fn a_second_fit_replaces_the_first_and_leaves_no_litter() {
    let scratch = Scratch::new();
    scratch.run(FIRST);
    fs::set_permissions(scratch.path("result"), fs::Permissions::from_mode(0o750)).unwrap();
    scratch.run(SECOND);
    assert_eq!(components(&scratch, "result"), [3; 3]);
    assert_eq!((scratch.contents("result").len(), scratch.contents(".").len()), (6, 2));
    assert_eq!(scratch.path("result").metadata().unwrap().mode() & 0o777, 0o750);
}

#[test]
fn other_files_in_the_folder_stay() {
    let scratch = Scratch::new();
    scratch.run(FIRST);
    fs::create_dir(scratch.path("result/figures")).unwrap();
    for name in ["result/notes.txt", "result/figures/scores.csv"] {
        fs::write(scratch.path(name), "mine").unwrap();
    }
    scratch.run(SECOND);
    assert_eq!(components(&scratch, "result"), [3; 3]);
    assert_eq!(
        scratch.text("result/notes.txt") + &scratch.text("result/figures/scores.csv"),
        "minemine"
    );
    assert_eq!(scratch.contents("result").len(), 8);
}

#[test]
fn a_user_s_file_with_one_of_our_names_is_not_overwritten() {
    for name in ["scores.csv", "summary.json"] {
        let scratch = Scratch::new();
        fs::write(scratch.path(name), r#"{"format_version": 1}"#).unwrap();
        let before = scratch.contents(".");
        scratch.fails(1, "fit data.csv --lambda 0.5 --out .", name);
        assert_eq!(scratch.contents("."), before);
    }
}

#[test]
fn the_input_is_not_overwritten() {
    let scratch = Scratch::new();
    scratch.run(FIRST);
    scratch.fails(1, "fit result/scores.csv --lambda 0 --out result", "the input");
}

#[test]
fn the_working_folder_stays_the_same_folder() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("result")).unwrap();
    let inode = || scratch.path("result").metadata().unwrap().ino();
    let before = inode();
    for p in [2, 3] {
        let mut command = scratch.command(&format!("fit ../data.csv -p {p} --lambda 0.5 --out ."));
        expect(0, command.current_dir(scratch.path("result")));
        assert_eq!((components(&scratch, "result"), inode()), ([p; 3], before));
    }
}

#[test]
fn a_link_to_a_folder_stays_a_link() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("real")).unwrap();
    symlink("real", scratch.path("result")).unwrap();
    scratch.run(FIRST);
    scratch.run(SECOND);
    assert!(scratch.path("result").is_symlink());
    assert_eq!(components(&scratch, "real"), [3; 3]);
}

#[test]
fn an_unwritable_destination_is_reported_before_the_input_is_read() {
    let scratch = Scratch::new();
    symlink("nowhere", scratch.path("dangling")).unwrap();
    scratch.fails(1, "fit absent.csv --out data.csv", "data.csv is not a folder");
    scratch.fails(1, "fit absent.csv --out data.csv/result", "data.csv is not a folder");
    scratch.fails(1, "path absent.csv --out dangling", "link to nothing");
}

/// The size limit lets the tables through and stops the report, by an error or by a fatal signal.
#[test]
fn a_failed_or_killed_write_leaves_the_previous_result() {
    for (trap, status) in [("trap '' XFSZ;", Some(1)), ("", None)] {
        let scratch = Scratch::new();
        scratch.run(FIRST);
        let before = scratch.contents("result");
        let script = format!("{trap} ulimit -c 0; ulimit -f 8; exec \"$0\" {SECOND}");
        assert_eq!(scratch.shell(&script).output().unwrap().status.code(), status);
        let mut after = scratch.contents("result");
        assert_eq!(after.len() > before.len(), status.is_none());
        after.retain(|name, _| !name.starts_with(".amanpg-fit-partial"));
        assert_eq!(after, before);

        scratch.run(SECOND);
        assert_eq!((components(&scratch, "result"), scratch.contents("result").len()), ([3; 3], 6));
    }
}

#[test]
fn a_run_killed_while_moving_files_in_still_left_a_whole_result() {
    let scratch = Scratch::new();
    scratch.run("fit data.csv -p 3 --lambda 0.2 --out result/.amanpg-fit-pending");
    let expected = scratch.table("result/.amanpg-fit-pending/scores.csv");
    fs::rename(
        scratch.path("result/.amanpg-fit-pending/loadings.npy"),
        scratch.path("result/loadings.npy"),
    )
    .unwrap();

    scratch.run("transform result data.csv --out new.csv");
    assert_close(&scratch.table("new.csv").rows.concat(), &expected.rows.concat(), 1e-12);
    scratch.run(FIRST);
    assert_eq!((components(&scratch, "result"), scratch.contents("result").len()), ([2; 3], 6));
}

#[test]
fn simultaneous_fits_leave_one_whole_result() {
    let scratch = Scratch::new();
    std::thread::scope(|scope| {
        for p in 1..=5 {
            let scratch = &scratch;
            scope.spawn(move || {
                scratch.run(&format!("fit data.csv -p {p} --lambda 0.1 --out result"))
            });
        }
    });
    let found = components(&scratch, "result");
    assert_eq!(found, [found[0]; 3]);
    assert_eq!((scratch.contents("result").len(), scratch.contents(".").len()), (6, 2));
}
