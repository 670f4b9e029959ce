//! A job that is asked to stop, or killed, leaves a result to go on from.
#![cfg(target_os = "linux")]

use std::fs;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::*;

/// Steps this short would take hours.
const ENDLESS: &str = "fit data.npy -p 3 --lambda 1 --out result \
    --method manpg --step 1e-9 --tol 0 --max-iter 1000000000";

/// Far more processor time, in hundredths of a second, than it takes to find the start.
const START_TICKS: u64 = 40;

/// Runs two ranks, and calls `stop` with the launcher and them once both solve and it `is_time`.
fn stop_when(
    scratch: &Scratch,
    options: &str,
    is_time: impl Fn() -> bool,
    stop: impl FnOnce(Pid, &[Pid]),
) -> Run {
    let mut command = mpirun_with_grace(2);
    command.args(["-n", "2", AMANPG]).args(format!("{ENDLESS} {options}").split_whitespace());
    run_while(command.current_dir(scratch.path("")), |launcher| {
        // The launcher's own limit on time ends this loop.
        let mut at_first = Vec::new();
        while launcher.try_wait().unwrap().is_none() {
            let ranks = solving_children(launcher.id());
            let used = Vec::from_iter(ranks.iter().map(|&rank| ticks(rank)));
            if at_first.len() < 2 {
                at_first = used;
            } else if used.iter().zip(&at_first).all(|(now, first)| *now > first + START_TICKS)
                && is_time()
            {
                return stop(Pid::from_child(launcher), &ranks);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    })
}

/// The children of `parent` that are the command, and catch SIGTERM.
fn solving_children(parent: u32) -> Vec<Pid> {
    let solving = |entry: fs::DirEntry| {
        let status = fs::read_to_string(entry.path().join("status")).ok()?;
        let field = |key| status.lines().find_map(|line| line.strip_prefix(key)).map(str::trim);
        let caught = u64::from_str_radix(field("SigCgt:")?, 16).ok()?;
        let is_ours = field("PPid:")?.parse() == Ok(parent) && field("Name:")? == "amanpg";
        let pid = Pid::from_raw(field("Pid:")?.parse().ok()?)?;
        (is_ours && caught >> (Signal::TERM.as_raw() - 1) & 1 == 1).then_some(pid)
    };
    fs::read_dir("/proc").unwrap().flatten().filter_map(solving).collect()
}

/// The processor time that a process has used, for itself and in the kernel.
fn ticks(process: Pid) -> u64 {
    let stat = fs::read_to_string(format!("/proc/{}/stat", process.as_raw_nonzero()));
    stat.unwrap_or_default().split(' ').skip(13).take(2).flat_map(str::parse::<u64>).sum()
}

fn send(signal: Signal, processes: &[Pid]) {
    // One may have ended because another did.
    processes.iter().for_each(|&process| _ = kill_process(process, signal));
}

#[track_caller]
fn assert_resumable(scratch: &Scratch, job: &Run) {
    let summary = fs::read_to_string(scratch.path("result/summary.json"));
    let stopped: Value = summary.unwrap_or_else(|_| panic!("{job:?}")).parse().unwrap();
    assert_eq!((&stopped["status"], &stopped["variables"]), (&"interrupted".into(), &101.into()));
    let resumed = scratch.job(3, "fit data.npy --lambda 1 --init result --json").json();
    assert!(number(&resumed["objective"]) < number(&stopped["objective"]));
}

#[test]
fn a_signal_to_every_rank_or_to_one() {
    for (signal, count) in [(Signal::TERM, 2), (Signal::HUP, 1)] {
        let scratch = Scratch::with(&example(30, 101));
        let job = stop_when(&scratch, "", || true, |_, ranks| send(signal, &ranks[2 - count..]));
        assert_eq!(job.status, Some(3), "{job:?}");
        assert_resumable(&scratch, &job);
    }
}

#[test]
fn a_signal_to_the_launcher() {
    let scratch = Scratch::with(&example(30, 101));
    let job = stop_when(&scratch, "", || true, |launcher, _| send(Signal::TERM, &[launcher]));
    assert_resumable(&scratch, &job);
}

#[test]
fn a_checkpoint_outlives_a_lost_rank() {
    let scratch = Scratch::with(&example(30, 101));
    let is_saved = || scratch.path("result/summary.json").exists();
    let job =
        stop_when(&scratch, "--checkpoint 0.2", is_saved, |_, ranks| send(Signal::KILL, ranks));
    assert_ne!(job.status, Some(3), "{job:?}");
    assert_resumable(&scratch, &job);
}
