//! Means over seeds, as rows of a Markdown table.

use amanpg::{Fit, Status};

/// The figures of one fit that a table averages.
pub struct Run {
    pub has_converged: bool,
    pub objective: f64,
    iterations: f64,
    sparsity: f64,
    variance: f64,
    seconds: f64,
}

impl From<&Fit> for Run {
    fn from(fit: &Fit) -> Self {
        Self {
            has_converged: fit.status == Status::Converged,
            objective: fit.objective,
            iterations: fit.iterations as f64,
            sparsity: fit.sparsity,
            variance: fit.variance_vs_pca,
            seconds: fit.solve_time.as_secs_f64(),
        }
    }
}

/// Runs grouped by their row's leading cells, in order of first appearance.
#[derive(Default)]
pub struct Summary {
    rows: Vec<(String, Vec<Run>)>,
}

impl Summary {
    pub fn add(&mut self, label: String, run: Run) {
        match self.rows.iter_mut().find(|row| row.0 == label) {
            Some((_, runs)) => runs.push(run),
            None => self.rows.push((label, vec![run])),
        }
    }

    /// `heading` names the leading cells.
    pub fn markdown(&self, heading: &str) -> String {
        let heading =
            format!("{heading} | Converged | Iterations | F | Sparsity | Variance | Seconds");
        let rows = self.rows.iter().map(|(label, runs)| {
            let converged = runs.iter().filter(|run| run.has_converged).count();
            let cells = [
                mean(runs, |run| run.iterations, 0),
                mean(runs, |run| run.objective, 2),
                mean(runs, |run| run.sparsity, 3),
                mean(runs, |run| run.variance, 3),
                mean(runs, |run| run.seconds, 3),
            ];
            format!("{label} | {converged} of {} | {}", runs.len(), cells.join(" | "))
        });
        markdown(&heading, rows)
    }
}

/// A table, from lines whose cells are separated by bars.
pub fn markdown(heading: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "---|".repeat(heading.split('|').count());
    rows.into_iter()
        .fold(format!("| {heading} |\n|{rule}\n"), |table, row| table + "| " + &row + " |\n")
}

/// The mean, with its standard error where there are several runs.
fn mean(runs: &[Run], figure: fn(&Run) -> f64, digits: usize) -> String {
    let count = runs.len() as f64;
    let mean = runs.iter().map(figure).sum::<f64>() / count;
    if runs.len() == 1 {
        return format!("{mean:.digits$}");
    }
    let squares: f64 = runs.iter().map(|run| (figure(run) - mean).powi(2)).sum();
    format!("{mean:.digits$} ± {:.digits$}", (squares / (count * (count - 1.0))).sqrt())
}
