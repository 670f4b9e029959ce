//! Ctrl-C, a scheduler's SIGTERM and a lost terminal's SIGHUP ask the solver to stop.

use std::ffi::c_int;
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};
use std::{io, process, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::terminal;

/// `timeout` and launchers deliver one request as several signals.
const ECHO: Duration = Duration::from_secs(1);
/// What a shell reports for a program that Ctrl-C ended.
const KILLED_BY_SIGINT: i32 = 130;

static REQUESTED_AT: OnceLock<Instant> = OnceLock::new();

/// Starts to catch the signals. Until now there was nothing worth saving.
pub fn catch() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        if let Err(error) = listen() {
            terminal::warning(format!("Ctrl-C or SIGTERM will not save the result: {error}"));
        }
    });
}

/// Whether a signal has asked to stop.
pub fn requested() -> bool {
    REQUESTED_AT.get().is_some()
}

fn listen() -> io::Result<()> {
    // Under `nohup` the solve is meant to outlive its terminal.
    let hangup = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    let mut signals = Signals::new(hangup.into_iter().chain([SIGINT, SIGTERM]))?;
    thread::Builder::new().spawn(move || signals.forever().for_each(answer))?;
    Ok(())
}

/// Only Ctrl-C can insist. A scheduler and a launcher each pass SIGTERM on, seconds apart, and
/// SIGKILL is their last word.
fn answer(signal: c_int) {
    match REQUESTED_AT.get() {
        None => {
            REQUESTED_AT.get_or_init(Instant::now);
            let way_out = if signal == SIGINT { "; Ctrl-C again quits without it" } else { "" };
            terminal::note(format!("Stopping with the best result so far{way_out}."));
        }
        Some(first) if signal == SIGINT && first.elapsed() > ECHO => {
            process::exit(KILLED_BY_SIGINT)
        }
        Some(_) => {}
    }
}

#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
