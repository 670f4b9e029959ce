//! AnnData's tables `obs` and `var`, in the forms that its versions have given them.

use anyhow::{Context, Result, bail};
use hdf5_pure::Group;

use super::nodes::{array, children, field, text_attribute, texts};
use crate::input::names::no_labels;

/// The names of the rows of the table at `path`.
pub fn index(root: &Group, path: &str) -> Result<Vec<String>> {
    let read = || match root.dataset(path) {
        // Before 0.7 a table was a dataset of records.
        Ok(records) => field(&records, "index")?.context("it has no index"),
        Err(_) => {
            let table = root.group(path)?;
            values(&table, &text_attribute(&table, "_index")?.context("it has no index")?)
        }
    };
    read().with_context(|| path.to_owned())
}

/// The column `name` of the table at `path`.
pub fn column(root: &Group, path: &str, name: &str) -> Result<Vec<String>> {
    if let Ok(records) = root.dataset(path) {
        let cells = field(&records, name)?.with_context(|| no_labels(name, &[]))?;
        return Ok(match texts(root, &format!("uns/{name}_categories")) {
            Ok(categories) => look_up(cells, &categories),
            Err(_) => cells,
        });
    }
    let table = root.group(path)?;
    let mut columns = children(&table)?;
    columns.retain(|column| !["_index", "__categories"].contains(&column.as_str()));
    if !columns.iter().any(|column| column == name) {
        bail!(no_labels(name, &columns));
    }
    values(&table, name).with_context(|| path.to_owned())
}

/// A column as text, with nothing for a missing cell.
fn values(table: &Group, name: &str) -> Result<Vec<String>> {
    let Ok(parts) = table.group(name) else {
        let cells = texts(table, name)?;
        // Where 0.7 kept the categories.
        return Ok(match texts(table, &format!("__categories/{name}")) {
            Ok(categories) => look_up(cells, &categories),
            Err(_) => cells,
        });
    };
    if parts.dataset("codes").is_ok() {
        let categories = nullable(&parts, "categories")?;
        return Ok(look_up(texts(&parts, "codes")?, &categories));
    }
    nullable(table, name)
}

/// A plain array, or one with a mask of missing cells.
fn nullable(parent: &Group, name: &str) -> Result<Vec<String>> {
    let Ok(parts) = parent.group(name) else {
        return texts(parent, name);
    };
    let (mut cells, mask) =
        (texts(&parts, "values")?, array(&parts, "mask")?.collect(|x| x != 0.0)?);
    cells
        .iter_mut()
        .zip(mask)
        .filter(|(_, is_missing)| *is_missing)
        .for_each(|(cell, _)| cell.clear());
    Ok(cells)
}

/// The code −1 is a missing cell.
fn look_up(codes: Vec<String>, categories: &[String]) -> Vec<String> {
    let category = |code: String| categories.get(code.parse::<usize>().ok()?).cloned();
    codes.into_iter().map(|code| category(code).unwrap_or_default()).collect()
}
