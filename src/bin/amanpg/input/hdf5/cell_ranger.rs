//! Cell Ranger's .h5 files: a group for each genome in version 2, and one called `matrix` since.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use hdf5_pure::Group;

use super::name;
use super::nodes::{array, texts};
use crate::input::dataset::Dataset;
use crate::input::names::{choose, cite};
use crate::input::npy::sparse;
use crate::input::options::InputOptions;
use crate::text::list;

pub fn read(root: &Group, genomes: &[String], options: &InputOptions) -> Result<Dataset> {
    ensure!(
        options.layer.is_none() && options.columns.is_empty() && options.skip_columns.is_empty(),
        "--layer, --columns and --skip-columns do not apply to a 10x .h5 file"
    );
    let group = root.group(choose("genome", "--key", options.key.as_deref(), genomes)?)?;
    let is_version_2 = group.group("features").is_err();
    let features = texts(&group, if is_version_2 { "gene_names" } else { "features/name" })?;
    let shape = array(&group, "shape")?.collect(|side| side as u64)?;
    let mut dataset = sparse::read(&shape, false, |name| array(&group, name))?;
    name(&mut dataset, features, texts(&group, "barcodes")?)?;

    let row = if options.samples_in_rows { "sample" } else { "variable" };
    dataset.notices.insert(0, format!("Took it as a 10x .h5 file, with each feature a {row}."));
    let kinds = BTreeSet::from_iter(texts(&group, "features/feature_type").unwrap_or_default());
    if kinds.len() > 1 {
        let kinds = list(kinds.iter().map(cite));
        dataset.notices.push(format!("Kept features of every type: {kinds}."));
    }
    Ok(dataset.transposed_if(!options.samples_in_rows))
}
