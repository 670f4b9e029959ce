//! Ctrl-C and `--checkpoint` save the work, and `--init` goes on from it.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::*;

const FIT: &str = "fit data.csv --lambda 0.5";

#[test]
fn every_form_of_a_solution_is_a_start_that_needs_no_work() {
    let scratch = Scratch::new();
    let first = scratch.json(&format!("{FIT} -p 2 --tol 1e-13 --out result"));
    let loadings = scratch.table("result/loadings.csv");
    let mut resaved = loadings.clone();
    resaved.names.reverse();
    resaved.rows.reverse();
    resaved.save(&scratch.path("resaved.csv"));
    for start in ["result", "result/loadings.npy", "result/loadings.csv", "resaved.csv"] {
        let again = scratch.json(&format!("{FIT} --init {start} --out result"));
        assert!(
            number(&again["iterations"]) <= 1.0 && number(&first["iterations"]) > 5.0,
            "{start}"
        );
        assert_close(
            &scratch.table("result/loadings.csv").rows.concat(),
            &loadings.rows.concat(),
            1e-5,
        );
    }
}

#[test]
fn a_start_that_does_not_fit_is_refused() {
    let scratch = Scratch::new();
    scratch.run(&format!("{FIT} -p 2 --out result"));
    scratch.fails(1, &format!("{FIT} -p 3 --init result"), "--init");
    scratch.fails(1, &format!("{FIT} --init absent.npy"), "absent.npy");
    fs::write(scratch.path("edited.csv"), "variable,PC1\ngene0,x\n").unwrap();
    scratch.fails(1, &format!("{FIT} --init edited.csv"), "edited.csv: line 2, column 2");
    fs::write(scratch.path("ones.csv"), "1.5,1.5\n".repeat(VARIABLES)).unwrap();
    scratch.fails(1, &format!("{FIT} --init ones.csv"), "orthonormal");
}

const LONG_FIT: &str = "fit data.npy -p 4 --lambda 2 --out result";
/// Steps this short would take hours.
const CRAWL: &str = "--method manpg --step 1e-9 --tol 0 --max-iter 1000000000";

/// Sends `signal` once the first checkpoint is there, and returns the exit status and the summary.
fn stop(scratch: &Scratch, options: &str, signal: Signal) -> (Option<i32>, Value) {
    scratch.run("generate random --samples 40 --variables 3000 --out data.npy");
    let mut command = scratch.command(&format!("{LONG_FIT} {options}"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !scratch.path("result/summary.json").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
    kill_process(Pid::from_child(&child), signal).unwrap();
    let status = child.wait().unwrap().code();
    (status, serde_json::from_str(&scratch.text("result/summary.json")).unwrap())
}

#[test]
fn ctrl_c_or_a_checkpoint_before_a_kill_leaves_a_result_to_go_on_from() {
    for (signal, expected) in [(Signal::INT, Some(3)), (Signal::KILL, None)] {
        let scratch = Scratch::new();
        let (status, stopped) = stop(&scratch, &format!("{CRAWL} --checkpoint 0.2"), signal);
        assert_eq!((status, &stopped["status"]), (expected, &"interrupted".into()));
        assert!(number(&stopped["orthogonality_error"]) < 1e-10);
        let resumed = scratch.json(&format!("{LONG_FIT} --init result"));
        assert!(number(&resumed["objective"]) < number(&stopped["objective"]));
    }
}

#[test]
fn ctrl_c_among_the_subsamples_keeps_the_fit() {
    let options = "--stability 100000 --checkpoint 1000";
    let (status, stopped) = stop(&Scratch::new(), options, Signal::INT);
    assert_eq!((status, &stopped["status"]), (Some(3), &"converged".into()));
    assert!(stopped["warnings"].to_string().contains("--stability was interrupted"));
}

#[test]
fn checkpoints_do_not_change_the_result() {
    let scratch = Scratch::new();
    scratch.run(&format!("{FIT} --starts 1 --out plain"));
    scratch.run(&format!("{FIT} --starts 1 --checkpoint 0.000001 --out result"));
    assert_eq!(scratch.text("result/loadings.csv"), scratch.text("plain/loadings.csv"));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_before_there_are_loadings_leaves_the_previous_result() {
    let scratch = Scratch::new();
    scratch.run(&format!("{FIT} --out result"));
    let before = scratch.contents("result");
    scratch.run("generate random --samples 300 --variables 10000 --out data.npy");
    let mut command = scratch.command("fit data.npy -p auto --nonzeros auto --out result");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let catches_ctrl_c = |process: u32| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() >> (Signal::INT.as_raw() - 1) & 1 == 1
    };
    while !catches_ctrl_c(child.id()) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(scratch.contents("result") == before);
}
