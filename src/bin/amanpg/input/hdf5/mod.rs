//! HDF5 files: AnnData's and Cell Ranger's.

mod anndata;
mod bytes;
mod cell_ranger;
mod frame;
mod nodes;

use std::fs::File;

use anyhow::{Context, Result, bail, ensure};
use hdf5_pure::{ChunkCacheConfig, FileAccessProperties};

use bytes::Bytes;

use super::dataset::Dataset;
use super::names::cite;
use super::options::InputOptions;
use crate::text::list;

pub fn read(file: File, options: &InputOptions) -> Result<Dataset> {
    let damaged = "the HDF5 file is cut short or damaged";
    // Each chunk is read once, so only their index is worth keeping.
    let cache = ChunkCacheConfig::disabled().with_index_cache(true);
    let access = FileAccessProperties::new().with_chunk_cache(cache);
    let file =
        hdf5_pure::File::from_source_with_options(Bytes::new(file)?, access).context(damaged)?;
    let root = file.root();
    let children = nodes::children(&root).context(damaged)?;
    if ["obs", "var"].iter().all(|name| children.iter().any(|child| child == name)) {
        return anndata::read(&root, options);
    }
    let mut genomes = children.clone();
    genomes.retain(|name| root.dataset(&format!("{name}/barcodes")).is_ok());
    if genomes.is_empty() {
        bail!(
            "it is an HDF5 file, but neither AnnData nor a 10x matrix: it holds {}; save the matrix \
             as .h5ad or .npy",
            list(children.iter().map(cite))
        );
    }
    cell_ranger::read(&root, &genomes, options)
}

/// Gives the rows and the columns of `matrix` their names.
fn name(matrix: &mut Dataset, rows: Vec<String>, cols: Vec<String>) -> Result<()> {
    let (named, shape) = ((rows.len(), cols.len()), (matrix.samples(), matrix.variables()));
    ensure!(named == shape, "the matrix has the shape {shape:?}, but its names {named:?}");
    (matrix.sample_names, matrix.variable_names) = (Some(rows), Some(cols));
    Ok(())
}
