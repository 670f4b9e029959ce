//! Which variables the heat map shows, and the shade of each of their cells.

use amanpg::Model;
use anyhow::Result;

use super::grid::Columns;
use super::{SHADE, SHADES};
use crate::input::Dataset;
use crate::results::largest;

const MAX_ROWS: usize = 64;
const MAX_COMPONENTS: usize = 16;

pub struct Row {
    pub variable: usize,
    /// The first component that has it among its largest.
    pub component: usize,
    /// One for each column, from 0 to twice [`SHADES`].
    pub levels: Vec<usize>,
}

/// The rows, each component's in order of their loadings, still without their cells.
pub fn choose(loadings: &[&[f64]], dataset: &Dataset) -> Result<Vec<Row>> {
    let shown = &loadings[..loadings.len().min(MAX_COMPONENTS)];
    let mut chosen: Vec<[usize; 2]> = Vec::new();
    for (component, column) in shown.iter().enumerate() {
        let mut own = largest(column, MAX_ROWS);
        own.retain(|&(variable, _)| chosen.iter().all(|&[other, _]| other != variable));
        own.truncate((MAX_ROWS - chosen.len()) / (shown.len() - component));
        own.sort_by(|a, b| b.1.total_cmp(&a.1));
        chosen.extend(own.into_iter().map(|(variable, _)| [variable, component]));
    }
    // Of several processes, only the leader has the loadings.
    let chosen = dataset.pool(chosen.as_flattened())?;
    let row = |&[variable, component]: &[usize; 2]| Row { variable, component, levels: Vec::new() };
    Ok(chosen.as_chunks().0.iter().map(row).collect())
}

/// Fills in the cells in one pass over the data, each process for the variables that it holds.
pub fn shade(rows: &mut [Row], columns: &Columns, dataset: &Dataset, model: &Model) -> Result<()> {
    let mut rows: Vec<_> = rows.iter_mut().collect();
    rows.sort_by_key(|row| row.variable);
    let mut places = vec![u8::MAX; dataset.variables()];
    let mut tallies = Vec::new();
    for row in rows.iter().filter(|row| dataset.held().contains(&row.variable)) {
        places[row.variable] = tallies.len() as u8;
        tallies.push(Tally { sums: vec![0.0; columns.len()], ..Tally::default() });
    }
    let column_of = columns.of_sample();
    let totals = model.sample_total().map(|_| sample_totals(dataset)).transpose()?;
    dataset.for_each(|sample, variable, value| {
        if let Some(tally) = tallies.get_mut(usize::from(places[variable])) {
            let total = totals.as_ref().map_or(1.0, |totals| totals[sample]);
            tally.add(column_of[sample], model.normalized_entry(value, total));
        }
    });
    let levels = tallies.iter().flat_map(|tally| tally.levels(columns));
    let levels = dataset.pool(&levels.collect::<Vec<_>>())?;
    for (row, levels) in rows.into_iter().zip(levels.chunks(columns.len())) {
        row.levels = levels.into();
    }
    Ok(())
}

/// Over the variables of all processes, which pool whole numbers only.
fn sample_totals(dataset: &Dataset) -> Result<Vec<f64>> {
    let mut own = vec![0.0; dataset.samples()];
    dataset.for_each(|sample, _, value| own[sample] += value);
    let bits: Vec<_> = own.iter().map(|&total| (total as f32).to_bits() as usize).collect();
    let mut totals = vec![0.0; own.len()];
    for (bits, sample) in dataset.pool(&bits)?.into_iter().zip((0..own.len()).cycle()) {
        totals[sample] += f64::from(f32::from_bits(bits as u32));
    }
    Ok(totals)
}

/// The stored cells of one variable: their sum in each column, and Welford's running moments.
#[derive(Default)]
struct Tally {
    sums: Vec<f64>,
    stored: f64,
    mean: f64,
    squares: f64,
}

impl Tally {
    fn add(&mut self, column: usize, value: f64) {
        self.sums[column] += value;
        self.stored += 1.0;
        let step = value - self.mean;
        self.mean += step / self.stored;
        self.squares += step * (value - self.mean);
    }

    /// Cells that were not stored are zeros.
    fn levels(&self, columns: &Columns) -> impl Iterator<Item = usize> {
        let samples = columns.sizes().sum::<usize>() as f64;
        let mean = self.mean * self.stored / samples;
        let spread = (self.squares / samples + mean * (self.mean - mean)).sqrt();
        self.sums.iter().zip(columns.sizes()).map(move |(sum, size)| {
            let score = if spread > 0.0 { (sum / size as f64 - mean) / spread } else { 0.0 };
            (((score / SHADE).round() as i32).clamp(-SHADES, SHADES) + SHADES) as usize
        })
    }
}
