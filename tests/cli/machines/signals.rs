//! A scheduler's SIGTERM and a lost terminal's SIGHUP save the work, as Ctrl-C does.

use std::process::{Child, Stdio};
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::*;

/// Steps this short would take hours.
const ENDLESS: &str = "fit data.csv -p 2 --lambda 0.5 --out result --threads 1 --checkpoint 0.2 \
    --method manpg --step 1e-9 --tol 0 --max-iter 1000000000";

/// Starts the fit with SIGHUP's action set by `env`, and waits until it is solving.
fn start(scratch: &Scratch, hangup: &str) -> Child {
    let mut command = scratch.shell(&format!("exec env --{hangup}-signal=HUP \"$0\" {ENDLESS}"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !scratch.path("result/summary.json").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(5));
    }
    child
}

fn status(child: &Child, key: &str) -> String {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.lines().find_map(|line| line.strip_prefix(key)).unwrap().trim().into()
}

fn is_among(child: &Child, mask: &str, signal: Signal) -> bool {
    u64::from_str_radix(&status(child, mask), 16).unwrap() >> (signal.as_raw() - 1) & 1 == 1
}

fn assert_saves(scratch: &Scratch, mut child: Child, signal: Signal) {
    kill_process(Pid::from_child(&child), signal).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let stopped: serde_json::Value = scratch.text("result/summary.json").parse().unwrap();
    assert_eq!(stopped["status"], "interrupted");
    let resumed = scratch.json("fit data.csv --lambda 0.5 --init result");
    assert!(number(&resumed["objective"]) < number(&stopped["objective"]));
}

#[test]
fn sigterm_and_sighup_save_a_result_to_go_on_from() {
    for signal in [Signal::TERM, Signal::HUP] {
        let scratch = Scratch::new();
        assert_saves(&scratch, start(&scratch, "default"), signal);
    }
}

#[test]
fn under_nohup_sighup_stays_ignored() {
    let scratch = Scratch::new();
    let child = start(&scratch, "ignore");
    let is_ignored = is_among(&child, "SigIgn:", Signal::HUP);
    assert_saves(&scratch, child, Signal::TERM);
    assert!(is_ignored);
}
