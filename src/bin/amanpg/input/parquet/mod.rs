//! Parquet files. Their columns have names and types, so only the rows' names are guessed.

mod columns;

use std::fs::File;

use anyhow::{Context, Result, ensure};
use parquet::basic::Compression;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::Type;
use serde_json::Value;

use columns::{Kind, Table};

use super::dataset::{Dataset, Gaps};
use super::limits;
use super::options::InputOptions;
use super::storage::Storage;
use super::table::{self, Layout, Role, vocabulary};

pub fn read(file: File, options: &InputOptions) -> Result<Dataset> {
    let reader =
        SerializedFileReader::new(file).context("the Parquet file is cut short or damaged")?;
    let mut chunks = reader.metadata().row_groups().iter().flat_map(|group| group.columns());
    ensure!(
        !chunks
            .any(|chunk| matches!(chunk.compression(), Compression::BROTLI(_) | Compression::LZO)),
        "Parquet with Brotli or LZO compression is not read; write it with snappy, gzip, zstd or LZ4"
    );
    let metadata = reader.metadata().file_metadata();
    let (fields, index) = (metadata.schema().get_fields(), pandas_index(metadata));
    let (rows, _) = limits::check_shape(metadata.num_rows().max(0) as u64, fields.len() as u64)?;

    let mut roles: Vec<Role> = fields.iter().map(|field| role(field, &index)).collect();
    let looks_like_names = match Kind::of(&fields[0]) {
        Kind::Text => true,
        Kind::Whole => vocabulary::is_index(fields[0].name()),
        _ => false,
    };
    if !roles.contains(&Role::Name) && options.row_names.unwrap_or(looks_like_names) {
        roles[0] = Role::Name;
    }
    let names = fields.iter().map(|field| field.name().to_owned()).collect();
    let mut notices = Vec::new();
    let layout = Layout::settle(roles, Some(names), options, &mut notices)?;
    let variables: Vec<usize> = layout.with_role(Role::Value).collect();
    ensure!(!variables.is_empty(), "no column holds numbers");
    notices.extend(layout.suspects_notice(|_| false, |at| at == 0 && options.row_names.is_some()));

    let table = Table { reader: &reader, rows, layout: &layout };
    let mut storage = Storage::from_rows(table.numbers(&variables)?, rows);
    storage.transpose();
    let mut dataset = Dataset::new(storage, Gaps::Unknown, notices);
    dataset.variable_names = layout.value_names();
    dataset.labels = table.texts(Role::Label)?;
    dataset.sample_names = table.texts(Role::Name)?.or_else(|| range_names(&index, rows));
    let marks = table.texts(Role::Mark)?.unwrap_or_default();
    let marked: Vec<usize> = (0..marks.len()).filter(|&row| marks[row].contains('+')).collect();

    let (mut dataset, variables_in_rows) = table::interpret(dataset, &layout, &marked, options)?;
    let row = if variables_in_rows { "variable" } else { "sample" };
    let names = layout.with_role(Role::Name).next();
    let names =
        names.map_or(String::new(), |at| format!("row names in column {} and ", layout.label(at)));
    dataset
        .notices
        .insert(0, format!("Took it as a Parquet file, having {names}one row per {row}."));
    Ok(dataset.transposed_if(variables_in_rows))
}

fn role(field: &Type, index: &[Value]) -> Role {
    match Kind::of(field) {
        _ if index.iter().any(|level| level == field.name()) => Role::Name,
        Kind::Text | Kind::Other => Role::Text,
        _ if vocabulary::is_saved_index(field.name()) => Role::Text,
        _ => Role::Value,
    }
}

/// The levels of pandas' index: each the name of a column, or a range.
fn pandas_index(metadata: &FileMetaData) -> Vec<Value> {
    let levels = || {
        let entry = metadata.key_value_metadata()?.iter().find(|entry| entry.key == "pandas")?;
        let description: Value = serde_json::from_str(entry.value.as_ref()?).ok()?;
        description["index_columns"].as_array().cloned()
    };
    levels().unwrap_or_default()
}

/// The numbers of an index that is stored as a range, unless it is pandas' default.
fn range_names(index: &[Value], rows: usize) -> Option<Vec<String>> {
    let range = index.first()?;
    let (start, step) = (i128::from(range["start"].as_i64()?), i128::from(range["step"].as_i64()?));
    let names = (0..rows as i128).map(|row| (start + row * step).to_string());
    ((start, step) != (0, 1) || !range["name"].is_null()).then(|| names.collect())
}
