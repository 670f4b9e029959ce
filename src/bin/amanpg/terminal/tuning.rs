//! What `tune` prints.

use std::io::{self, Write};

use super::table::Table;
use crate::results::{Names, TuneSummary};
use crate::text::{number, shorten};

/// Of a long curve, about so many evenly spaced counts are shown, besides the chosen and the best.
const ROWS: usize = 8;
const BAR_WIDTH: f64 = 24.0;

/// Each component's curve, then the choice.
pub fn write_tuning(out: &mut dyn Write, summary: &TuneSummary) -> io::Result<()> {
    let TuneSummary { subject, tuned, .. } = summary;
    writeln!(out, "{}: {}, {} folds", shorten(&subject.input, 80), subject.sizes(), tuned.folds)?;
    let mut table =
        Table::new(["", "Non-zeros", "Net held-out variance", "± s.e.", "", ""], &[0, 4, 5]);
    for (j, trials) in tuned.curves().enumerate() {
        let stride = if trials.len() <= 2 * ROWS { 1 } else { trials.len().div_ceil(ROWS) };
        let highest = trials.iter().map(|trial| trial.net_variance).fold(0.0, f64::max);
        let mut name = String::from(Names::COMPONENTS.get(j));
        for (at, trial) in trials.iter().enumerate() {
            let mark = match (trial.nonzeros == tuned.nonzeros[j], trial.nonzeros == tuned.best[j])
            {
                (true, _) if tuned.noise[j] => "chosen, but noise",
                (true, true) => "chosen, best",
                (true, false) => "chosen",
                (false, true) => "best",
                _ if at % stride == 0 || at + 1 == trials.len() => "",
                _ => continue,
            };
            table.push([
                std::mem::take(&mut name),
                trial.nonzeros.to_string(),
                number(trial.net_variance, 4),
                number(trial.standard_error, 2),
                "█".repeat(
                    (trial.net_variance / highest * BAR_WIDTH).clamp(0.0, BAR_WIDTH).round()
                        as usize,
                ),
                mark.into(),
            ]);
        }
    }
    table.write(out)?;
    writeln!(out, "Choice     -p {} --nonzeros {}", subject.components, tuned.argument())
}
