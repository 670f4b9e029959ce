//! Devices, pipes and open descriptors are written through.

use std::fs;
use std::os::unix::fs::{FileTypeExt, symlink};

use crate::support::*;

#[test]
fn a_descriptor_is_written_where_the_shell_left_it() {
    let scratch = Scratch::new();
    scratch.run("fit data.csv -p 2 --lambda 0.5 --out result");
    let scores = scratch.run("transform result data.csv").stdout;
    // Made as /dev/stdout is, but where a fault can do no harm.
    symlink("/proc/self/fd/1", scratch.path("stdout")).unwrap();
    for (out, descriptor) in [("stdout", 1), ("-", 1), ("/proc/self/fd/7", 7), ("/dev/fd/7", 7)] {
        for (redirection, kept) in [(">>", "earlier\n"), (">", "")] {
            fs::write(scratch.path("log"), "earlier\n").unwrap();
            let script = format!(
                "{{ echo before >&{descriptor}; \"$0\" transform result data.csv --out {out}; \
                 echo after >&{descriptor}; }} {descriptor}{redirection} log"
            );
            expect(0, &mut scratch.shell(&script));
            assert_eq!(scratch.text("log"), format!("{kept}before\n{scores}after\n"), "{out}");
        }
    }
    assert!(scratch.path("stdout").is_symlink());
}

#[test]
fn generated_data_goes_through_a_named_pipe_or_to_standard_output() {
    let scratch = Scratch::new();
    let generate = "generate random --samples 3 --variables 4 --out";
    scratch.run(&format!("{generate} plain.csv"));
    assert_eq!(scratch.run(&format!("{generate} -")).stdout, scratch.text("plain.csv"));
    let script = format!("mkfifo pipe; timeout 60 cat pipe & \"$0\" {generate} pipe; wait");
    assert_eq!(expect(0, &mut scratch.shell(&script)).stdout, scratch.text("plain.csv"));
    assert!(scratch.path("pipe").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn a_stream_cannot_be_a_result_s_folder() {
    let scratch = Scratch::new();
    expect(0, &mut scratch.shell("mkfifo pipe"));
    for arguments in ["fit data.csv --out -", "path data.csv --out -", "fit data.csv --out pipe"] {
        scratch.fails(2, arguments, "--json");
    }
    assert!(!scratch.path("-").exists());
    scratch.run("fit data.csv --lambda 0.5 --out ./-");
}
