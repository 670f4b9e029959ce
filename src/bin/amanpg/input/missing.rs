//! Missing and infinite cells.

use super::Dataset;

pub fn check_finite(dataset: &Dataset) -> anyhow::Result<()> {
    let mut count = 0_usize;
    dataset.for_each(|_, _, value| count += usize::from(!value.is_finite()));
    anyhow::ensure!(count == 0, "{count} cells are missing or infinite");
    Ok(())
}
