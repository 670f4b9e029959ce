//! A result is wholly one run's where locks do nothing, syncs are refused and runs are killed.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use rustix::io::Errno;

use crate::support::*;

/// A scratch folder in which commands run with `faults.c` preloaded.
struct Faulty(Scratch);

impl Faulty {
    fn new() -> Self {
        let scratch = Scratch::new();
        fs::write(scratch.path("faults.c"), include_str!("faults.c")).unwrap();
        let compile = "cc -Wall -Wextra -Werror -shared -fPIC faults.c -o faults.so";
        expect(0, &mut scratch.shell(compile));
        Self(scratch)
    }

    fn command(&self, arguments: &str, (fault, value): (&str, i32)) -> Command {
        let mut command = self.0.command(arguments);
        command.env("LD_PRELOAD", self.0.path("faults.so")).env(fault, value.to_string());
        command
    }

    /// The result of a fit with `p` components, beside a user's file if `is_shared`.
    fn reset(&self, p: usize, is_shared: bool) {
        let _ = fs::remove_dir_all(self.0.path("result"));
        self.0.run(&fit(p));
        if is_shared {
            fs::write(self.0.path("result/notes.txt"), "mine").unwrap();
        }
    }

    /// The number of components in each of the result's files that tell it, and are in place.
    fn components(&self) -> Vec<usize> {
        let read = |name: &str| {
            let path = format!("result/{name}");
            self.0.path(&path).exists().then(|| match name {
                "loadings.npy" => self.0.npy(&path).0[1] as usize,
                "summary.json" => {
                    let json: serde_json::Value = self.0.text(&path).parse().unwrap();
                    number(&json["components"]) as usize
                }
                _ => self.0.table(&path).columns.len(),
            })
        };
        let names = ["loadings.npy", "loadings.csv", "scores.csv", "summary.json"];
        names.into_iter().filter_map(read).collect()
    }

    #[track_caller]
    fn assert_whole_and_tidy(&self, is_shared: bool) {
        let found = self.components();
        assert_eq!(found, [found[0]; 4]);
        let (inside, beside) = (self.0.contents("result"), self.0.contents("."));
        assert_eq!(inside.contains_key("notes.txt"), is_shared);
        let hidden = inside.keys().chain(beside.keys()).find(|name| name.starts_with('.'));
        assert_eq!(hidden, None);
    }
}

fn fit(p: usize) -> String {
    format!("fit data.csv -p {p} --lambda 0.1 --threads 1 --out result")
}

#[test]
fn racing_writers_and_a_reader_need_no_locks() {
    let faulty = Faulty::new();
    for round in 0..12 {
        let is_shared = round % 2 == 1;
        faulty.reset(5, is_shared);
        let runs = (1..=4).map(fit).chain(["transform result data.csv".into()]);
        std::thread::scope(|scope| {
            for arguments in runs {
                let mut command = faulty.command(&arguments, ("DELAY", 1 + 500 * round));
                scope.spawn(move || expect(0, &mut command));
            }
        });
        faulty.assert_whole_and_tidy(is_shared);
        assert_ne!(faulty.components()[0], 5);
    }
}

#[test]
fn a_kill_at_any_step_leaves_the_old_result_or_the_new() {
    let faulty = Faulty::new();
    for is_shared in [false, true] {
        faulty.reset(2, is_shared);
        let mut seen = Vec::new();
        for step in 1.. {
            let mut command = faulty.command(&fit(3), ("KILL_AT", step));
            if command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success() {
                break;
            }
            let scores = faulty.0.run("transform result data.csv").stdout;
            let p = scores.lines().next().unwrap().matches("PC").count();
            let mut in_place = faulty.components();
            assert!(is_shared || in_place == [p; 4], "step {step}: {in_place:?}");
            in_place.dedup();
            assert!(in_place.len() <= 1, "step {step}: old beside new");
            seen.push(p);

            faulty.0.run(&fit(2));
            faulty.assert_whole_and_tidy(is_shared);
        }
        seen.dedup();
        assert_eq!(seen, [2, 3]);
    }
}

#[test]
fn another_machine_s_working_folder_stays_until_it_has_long_been_silent() {
    let scratch = Scratch::new();
    let theirs = scratch.path("result/.amanpg-fit-partial-0-999999999-0");
    fs::create_dir_all(&theirs).unwrap();
    scratch.run(&fit(2));
    assert!(theirs.exists());
    let yesterday = SystemTime::now() - Duration::from_secs(86400);
    fs::File::open(&theirs).unwrap().set_modified(yesterday).unwrap();
    scratch.run(&fit(2));
    assert!(!theirs.exists());
}

#[test]
fn a_refused_sync_is_no_failure_but_a_failed_one_is() {
    let faulty = Faulty::new();
    faulty.reset(2, false);
    for (error, status, p) in
        [(Errno::IO, 1, 2), (Errno::NOSPC, 1, 2), (Errno::NOTSUP, 0, 3), (Errno::INVAL, 0, 3)]
    {
        let fault = ("SYNC_ERROR", error.raw_os_error());
        expect(status, &mut faulty.command(&fit(3), fault));
        assert_eq!(faulty.components(), [p; 4]);
        expect(status, &mut faulty.command("transform result data.csv --out new.csv", fault));
        assert_eq!(faulty.0.path("new.csv").exists(), status == 0);
    }
}

#[test]
fn an_extra_file_goes_with_its_result_and_a_user_s_of_that_name_stays() {
    for (is_ours, is_shared) in [(true, false), (true, true), (false, false)] {
        let scratch = Scratch::new();
        scratch.run(&fit(2));
        fs::write(scratch.path("result/stability.csv"), "variable,PC1,PC2\n").unwrap();
        if is_ours {
            let summary = scratch.text("result/summary.json");
            let mut summary: serde_json::Value = summary.parse().unwrap();
            summary["stability"] = 10.into();
            fs::write(scratch.path("result/summary.json"), summary.to_string()).unwrap();
        }
        if is_shared {
            fs::write(scratch.path("result/notes.txt"), "mine").unwrap();
        }
        scratch.run(&fit(3));
        assert_eq!(scratch.path("result/stability.csv").exists(), !is_ours);
    }
}
