//! AnnData's .h5ad files: a matrix of observations by variables, with a table for each side.

use anyhow::{Context, Result, bail, ensure};
use hdf5_pure::Group;

use super::{frame, name, nodes};
use crate::input::dataset::{Dataset, Gaps};
use crate::input::names::{choose, cite};
use crate::input::npy::sparse;
use crate::input::options::InputOptions;
use crate::input::storage::Storage;
use crate::input::table::{Layout, Role};
use crate::text::list;

pub fn read(root: &Group, options: &InputOptions) -> Result<Dataset> {
    ensure!(options.key.is_none(), "--key does not apply to AnnData; see --layer");
    let exists = |path: &str| root.group(path).is_ok() || root.dataset(path).is_ok();
    let mut layers =
        root.group("layers").map_or(Ok(Vec::new()), |group| nodes::children(&group))?;
    let raw = ["raw/", "raw."].into_iter().find(|raw| exists(&format!("{raw}X")));
    let raw = raw.filter(|_| !layers.iter().any(|layer| layer == "raw"));
    layers.extend(raw.map(|_| "raw".to_owned()));
    let others = list(layers.iter().map(cite));

    let (matrix, var) = match (options.layer.as_deref(), raw) {
        (None | Some("X"), _) if exists("X") => ("X".to_owned(), "var".to_owned()),
        (None, _) if layers.is_empty() => bail!("it has neither X nor a layer"),
        (None, _) => bail!("it has no X; choose one of {others} with --layer"),
        (Some("raw"), Some(raw)) => (format!("{raw}X"), format!("{raw}var")),
        (layer, _) => {
            (format!("layers/{}", choose("layer", "--layer", layer, &layers)?), "var".into())
        }
    };
    let (samples, variables) = (frame::index(root, "obs")?, frame::index(root, &var)?);
    let side = if options.variables_in_rows { &var } else { "obs" };
    let labels = options.label_column.as_ref().map(|name| frame::column(root, side, name));
    let labels = labels.transpose()?;

    let mut dataset = read_matrix(root, &matrix).with_context(|| matrix.clone())?;
    name(&mut dataset, samples, variables)?;
    let mut notice = format!("Took it as AnnData, and read {}", cite(&matrix));
    if options.layer.is_none() && !layers.is_empty() {
        notice += &format!("; --layer can choose {others}");
    }
    dataset.notices.insert(0, notice + ".");
    keep_wanted_columns(&mut dataset, options)?;
    let dataset = dataset.transposed_if(options.variables_in_rows);
    let fits = labels.iter().all(|labels| labels.len() == dataset.samples());
    ensure!(fits, "the column for --group does not have a cell for each sample");
    Ok(Dataset { labels, ..dataset })
}

fn read_matrix(root: &Group, path: &str) -> Result<Dataset> {
    let Ok(group) = root.group(path) else {
        let (_, cols) = sparse::check_shape(&root.dataset(path)?.shape()?)?;
        let storage = Storage::from_rows(nodes::array(root, path)?.values()?, cols);
        return Ok(Dataset::new(storage, Gaps::Unknown, Vec::new()));
    };
    // The second name of each attribute is the one before 0.7.
    let attributes = group.attrs()?;
    let either = |new, old| attributes.get(new).or(attributes.get(old));
    let shape = either("shape", "h5sparse_shape").and_then(|shape| shape.to_u64s());
    let encoding = either("encoding-type", "h5sparse_format").and_then(|name| name.as_strings());
    let lanes_are_rows = match encoding.and_then(<[String]>::first).map(String::as_str) {
        Some("csr_matrix" | "csr") => true,
        Some("csc_matrix" | "csc") => false,
        other => bail!("it is encoded as {}, which is no matrix", cite(other.unwrap_or_default())),
    };
    let shape = shape.context("it has no shape")?;
    sparse::read(&shape, lanes_are_rows, |name| nodes::array(&group, name))
}

/// Applies `--columns` and `--skip-columns`.
fn keep_wanted_columns(dataset: &mut Dataset, options: &InputOptions) -> Result<()> {
    if options.columns.is_empty() && options.skip_columns.is_empty() {
        return Ok(());
    }
    let (roles, names) = (vec![Role::Value; dataset.variables()], dataset.variable_names.clone());
    let layout = Layout::of_known_format(roles, names, options, &mut dataset.notices)?;
    let kept: Vec<usize> = layout.with_role(Role::Value).collect();
    ensure!(!kept.is_empty(), "no column is left");
    dataset.keep_variables(&kept)
}
