//! What the heat map shows: samples in order, and averaged where there are too many.

use std::ops::Range;

use crate::report::legend::Legend;

/// About as many as there is room for at four pixels each.
pub const MAX_COLUMNS: usize = 200;

/// The samples in their order, cut into columns that never mix two groups.
pub struct Columns {
    order: Vec<usize>,
    spans: Vec<Range<usize>>,
    /// Each group's entry in the legend, and its columns.
    pub groups: Vec<(usize, Range<usize>)>,
}

impl Columns {
    /// Orders by group, then by the component on which a sample stands out most, then by its score
    /// there. So the neighbours that are averaged are alike.
    pub fn new(scores: &[&[f64]], legend: &Legend) -> Self {
        let moments: Vec<_> = scores.iter().map(|column| mean_and_spread(column)).collect();
        let samples = legend.of_sample.len();
        let key = |sample: usize| {
            let own = scores.iter().zip(&moments);
            let own = own.map(|(column, (mean, spread))| (column[sample] - mean) / spread);
            let (component, score) =
                own.enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or_default();
            ((legend.of_sample[sample], component), score, sample)
        };
        let mut keys: Vec<_> = (0..samples).map(key).collect();
        keys.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));

        let (mut spans, mut groups, mut first) = (Vec::new(), Vec::new(), 0);
        for (group, entry) in legend.entries.iter().enumerate().filter(|it| it.1.samples > 0) {
            let width = entry.samples.min((entry.samples * MAX_COLUMNS).div_ceil(samples));
            let edge = |column: usize| first + column * entry.samples / width;
            groups.push((group, spans.len()..spans.len() + width));
            spans.extend((0..width).map(|column| edge(column)..edge(column + 1)));
            first += entry.samples;
        }
        Self { order: keys.into_iter().map(|key| key.2).collect(), spans, groups }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The sample of each column, if none has more.
    pub fn lone_samples(&self) -> Option<&[usize]> {
        (self.spans.len() == self.order.len()).then_some(&self.order)
    }

    /// The number of samples in each column.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.spans.iter().map(Range::len)
    }

    /// The column of each sample.
    pub fn of_sample(&self) -> Vec<usize> {
        let mut columns = vec![0; self.order.len()];
        for (column, span) in self.spans.iter().enumerate() {
            self.order[span.clone()].iter().for_each(|&sample| columns[sample] = column);
        }
        columns
    }
}

/// The spread is never zero.
fn mean_and_spread(values: &[f64]) -> (f64, f64) {
    let length = values.len() as f64;
    let mean = values.iter().sum::<f64>() / length;
    let spread = (values.iter().map(|value| (value - mean).powi(2) / length).sum::<f64>()).sqrt();
    (mean, spread.max(f64::MIN_POSITIVE))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Groups;

    #[test]
    fn a_rare_group_keeps_a_column_of_its_own() {
        let labels: Vec<_> = (0..5000).map(|i| if i == 1234 { "rare" } else { "common" }).collect();
        let scores: Vec<f64> = (0..5000).map(|i| f64::from(i).sin()).collect();
        let legend = Legend::new(Some(&Groups::new("", &labels)), 5000);
        let columns = Columns::new(&[&scores], &legend);
        assert_eq!(columns.groups, [(0, 0..MAX_COLUMNS), (1, MAX_COLUMNS..MAX_COLUMNS + 1)]);
        assert_eq!(columns.of_sample()[1234], MAX_COLUMNS);
        assert_eq!(columns.sizes().last(), Some(1));
        assert!(columns.order[..4999].is_sorted_by(|&a, &b| scores[a] >= scores[b]));
    }
}
