//! Ctrl-C saves the work, and `--init` goes on from it.

use std::fs;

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

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_saves_a_result_to_go_on_from() {
    use rustix::process::{Pid, Signal, kill_process};

    let scratch = Scratch::new();
    scratch.run("generate random --samples 40 --variables 3000 --out data.npy");
    let fit = "fit data.npy -p 4 --lambda 2 --out result";
    // Steps this short would take hours.
    let mut command =
        scratch.command(&format!("{fit} --method manpg --step 1e-9 --tol 0 --max-iter 1000000000"));
    let quiet = std::process::Stdio::null;
    let mut child = command.stdout(quiet()).stderr(quiet()).spawn().unwrap();
    let catches_ctrl_c = |process: u32| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() >> (Signal::INT.as_raw() - 1) & 1 == 1
    };
    while !catches_ctrl_c(child.id()) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));

    let stopped: serde_json::Value =
        serde_json::from_str(&scratch.text("result/summary.json")).unwrap();
    assert_eq!(stopped["status"], "interrupted");
    assert!(number(&stopped["orthogonality_error"]) < 1e-10);
    let resumed = scratch.json(&format!("{fit} --init result"));
    assert!(number(&resumed["objective"]) < number(&stopped["objective"]));
}
