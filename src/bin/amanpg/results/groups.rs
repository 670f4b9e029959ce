//! The labels by which the report tells samples apart.

use std::collections::HashMap;

/// The samples' labels, which are text whatever they look like.
pub struct Groups {
    /// What the labels are of, such as the name of their column.
    pub title: String,
    /// The distinct labels, in an order that does not depend on that of the samples.
    pub labels: Vec<String>,
    /// For each sample, its place in `labels`.
    pub of_sample: Vec<Option<usize>>,
}

impl Groups {
    /// Takes one label per sample; an empty one is none.
    pub fn new(title: &str, given: &[impl AsRef<str>]) -> Self {
        let given = || given.iter().map(|label| label.as_ref().trim());
        let mut places: HashMap<&str, usize> =
            given().filter(|label| !label.is_empty()).map(|label| (label, 0)).collect();
        let mut labels: Vec<&str> = places.keys().copied().collect();
        labels.sort_by_cached_key(|&label| (reading_order(label), label));
        places.extend(labels.iter().copied().zip(0..));
        Self {
            title: title.into(),
            labels: labels.into_iter().map(String::from).collect(),
            of_sample: given().map(|label| places.get(label).copied()).collect(),
        }
    }

    /// The number of samples with each label.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.labels.len()];
        self.of_sample.iter().flatten().for_each(|&group| sizes[group] += 1);
        sizes
    }
}

/// A key that ignores case, and puts "day 2" before "day 10".
fn reading_order(label: &str) -> Vec<(usize, Vec<u8>)> {
    let label = label.to_lowercase();
    let runs = label.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.into()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text_and_come_in_reading_order() {
        let groups = Groups::new("", &["day 10", "Day 2", "", "1", "NA", "1.0", "day 10 ", "01"]);
        assert_eq!(groups.labels, ["1", "1.0", "01", "Day 2", "day 10", "NA"]);
        assert_eq!(groups.of_sample[..3], [Some(4), Some(3), None]);
        assert_eq!(groups.sizes(), [1, 1, 1, 1, 2, 1]);
    }
}
