//! The progress bar.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const LENGTH: u64 = 1000;

/// A line on standard error, if that is a terminal, that goes away when dropped.
pub struct Spinner(ProgressBar);

impl Spinner {
    /// Shows `activity` and the time spent, unless `quiet`.
    pub fn new(activity: &'static str, quiet: bool) -> Self {
        let bar = if quiet || super::is_mute() {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(LENGTH)
        };
        let bar = bar.with_style(style("{spinner} {msg} {elapsed}")).with_message(activity);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    /// Turns the line into a bar, filled to `share`. Costs nothing while hidden.
    pub fn advance(&self, share: f64, message: impl FnOnce() -> String) {
        if !self.0.is_hidden() {
            self.0.set_style(style("{bar:24} {elapsed:>3}  {wide_msg}"));
            self.0.set_position((share.clamp(0.0, 1.0) * LENGTH as f64) as u64);
            self.0.set_message(message());
        }
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}
