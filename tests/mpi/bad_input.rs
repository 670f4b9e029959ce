//! A fault on any rank ends the job, with one message and the usual exit status.

use std::fs;
use std::process::Command;

use crate::support::*;

const FIT: &str = "fit data.npy -p 2 --lambda 1";

#[test]
fn a_bad_cell_gets_the_message_of_one_process() {
    for (value, cause) in [
        (f64::NAN, "2 missing cells in 2 variables, the first at sample 3, variable 101"),
        (f64::INFINITY, "2 infinite cells, the first at sample 3, variable 101"),
        (1e200, "variable 50 (counted from 0) has magnitude"),
    ] {
        let mut data = example(30, 101);
        (data[(7, 50)], data[(2, 100)]) = (value, value);
        let scratch = Scratch::with(&data);
        scratch.alone(FIT).assert_fails(1, cause);
        scratch.job(3, &format!("{FIT} --out result")).assert_fails(1, cause);
        assert!(!scratch.path("result").exists());
    }
}

#[test]
fn a_file_that_one_rank_sees_differently() {
    let scratch = Scratch::with(&example(30, 101));
    let there = scratch.path("elsewhere");
    let job = || scratch.launch(&format!("-n 2 @ {FIT} : -n 1 -wdir {} @ {FIT}", there.display()));
    fs::create_dir(&there).unwrap();
    job().assert_fails(1, "on rank 2: cannot read data.npy");
    scratch.save("elsewhere/data.npy", &example(30, 100), "<f8", false);
    job().assert_fails(1, "on rank 2: the input must be as on rank 0, 30 × 101");
    fs::write(there.join("data.npy"), &fs::read(scratch.path("data.npy")).unwrap()[..999]).unwrap();
    job().assert_fails(1, "cut short");
}

#[test]
fn a_destination_that_cannot_be_written() {
    let scratch = Scratch::with(&example(30, 101));
    scratch.job(3, &format!("{FIT} --out data.npy/result")).assert_fails(1, "data.npy/result");
}

#[test]
fn wrong_usage_and_impossible_requests() {
    let scratch = Scratch::with(&example(30, 101));
    scratch.job(3, "fit data.npy --lambada 1").assert_fails(2, "--lambada");
    scratch.job(3, "fit data.npy -p 3 --lambda 1,2").assert_fails(2, "-p is 3");
    scratch.job(3, "fit data.npy -p 30").assert_fails(1, "the rank is only 29");
    scratch.job(3, &format!("{FIT} --init absent")).assert_fails(1, "--init");
    let unequal = scratch.launch(&format!("-n 1 @ {FIT} : -n 1 @ {FIT} --no-center"));
    unequal.assert_fails(2, "on rank 1: the arguments must be as on rank 0");
}

#[test]
fn what_is_not_distributed_is_refused_by_name() {
    let scratch = Scratch::with(&example(30, 30));
    assert!(Command::new("mkfifo").arg(scratch.path("pipe")).status().unwrap().success());
    for (arguments, status, name) in [
        ("fit pipe", 1, "a pipe"),
        ("fit -", 1, "standard input"),
        ("fit data.npy --covariance", 1, "--covariance"),
        ("fit data.npy --lambda 0.1 --method soc", 1, "soc"),
        ("fit data.npy --lambda 0.1 --method gpower-l1", 1, "gpower"),
        ("tune data.npy", 2, "tune"),
        ("fit data.npy --nonzeros 3 --stability 4", 2, "--stability"),
        ("transform result data.npy", 2, "transform"),
        ("generate random --samples 3 --variables 3 --out new.npy", 2, "generate"),
    ] {
        scratch.job(2, arguments).assert_fails(status, name);
    }
}
