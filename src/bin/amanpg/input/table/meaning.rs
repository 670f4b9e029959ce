//! What the rows of a table are: samples or variables, measurements or not.

use anyhow::{Result, ensure};

use super::head::is_monotonic;
use super::layout::{Layout, Role};
use super::vocabulary;
use crate::input::dataset::Dataset;
use crate::input::names::cite;
use crate::input::options::InputOptions;
use crate::input::producers::{Producer, matcher};
use crate::text::{count, list};

/// Takes a table as it lies in the file, whose `marked` rows ascend, and keeps its measurements.
/// Returns them with whether the rows are variables.
pub fn interpret(
    mut table: Dataset,
    layout: &Layout,
    marked: &[usize],
    options: &InputOptions,
) -> Result<(Dataset, bool)> {
    let is_plain = options.plain_table || options.covariance;
    let names = table.sample_names.as_deref().unwrap_or_default();
    let producer = layout.producer.or_else(|| Producer::of_rows(names).filter(|_| !is_plain));
    let usual = producer.is_some_and(|producer| producer.variables_in_rows);
    let variables_in_rows = options.orientation().unwrap_or(usual);

    if let Some(producer) = producer {
        let is_other = matcher(producer.other_rows);
        let (others, kept): (Vec<usize>, Vec<usize>) = (0..table.samples()).partition(|row| {
            marked.binary_search(row).is_ok() || names.get(*row).is_some_and(|name| is_other(name))
        });
        ensure!(!kept.is_empty(), "none of its rows is a measurement; see --plain-table");
        let label = |&row: &usize| names.get(row).map_or((row + 1).to_string(), cite);
        let left_out = format!(
            "Left out {} that {} does not count as measured: {}.",
            count(others.len(), "row"),
            producer.name,
            list(others.iter().map(label))
        );
        let recognised = format!(
            "Recognised it as written by {}, and kept only the measurements (see --columns, \
             --samples-in-rows and --plain-table).",
            producer.name
        );
        table.notices.insert(0, recognised);
        if !others.is_empty() {
            table.notices.push(left_out);
            table = table.keep_samples(&kept)?;
        }
    } else if !is_plain && !options.samples_in_rows {
        let genes = sign_of_genes(&table, layout).filter(|_| !variables_in_rows).map(|sign| {
            format!(
                "each row was taken as a sample, but {sign}; if the rows are variables, add \
                 --variables-in-rows, and otherwise --samples-in-rows"
            )
        });
        let axes = axis_warnings(&table, layout);
        table.warnings.extend(genes.into_iter().chain(axes));
    }
    Ok((table, variables_in_rows))
}

/// Why the rows seem to be genes or their like, if they do.
fn sign_of_genes(table: &Dataset, layout: &Layout) -> Option<String> {
    let (rows, columns) = (table.sample_names.as_deref(), table.variable_names.as_deref());
    if rows == columns {
        return None;
    }
    if let Some(gene) = rows.and_then(vocabulary::find_gene) {
        return Some(format!("row names such as {} look like genes or probes", cite(gene)));
    }
    if let Some(sample) = columns.and_then(vocabulary::find_sample) {
        return Some(format!("column names such as {} look like samples", cite(sample)));
    }
    // Beside names of another kind, a column of genes only annotates the rows.
    let keys = layout.with_role(if rows.is_some() { Role::Name } else { Role::Text });
    let names = layout.names.as_ref()?;
    let mut keys = keys.filter(|&at| vocabulary::names_genes(&names[at]));
    keys.next().map(|at| format!("column {} seems to name genes", layout.label(at)))
}

/// A warning for each row or column that is called like an axis and runs one way.
fn axis_warnings(table: &Dataset, layout: &Layout) -> Vec<String> {
    let runs_one_way = |is_on_line: &dyn Fn(usize, usize) -> bool| {
        let mut values = Vec::new();
        table.for_each(|row, col, value| values.extend(is_on_line(row, col).then_some(value)));
        values.len() >= 3 && is_monotonic(&values)
    };
    // Each look costs a pass, and a table of many such names has them as measurements.
    let axes = |names: &Option<Vec<String>>| -> Vec<(usize, String)> {
        let names = names.iter().flatten().enumerate();
        let axes = names.filter(|(_, name)| vocabulary::is_axis(name));
        axes.map(|(at, name)| (at, cite(name))).take(3).collect()
    };
    let mut warnings = Vec::new();
    for (at, name) in axes(&table.variable_names) {
        if runs_one_way(&|_, col| col == at) {
            let number = layout.with_role(Role::Value).nth(at).unwrap_or(at) + 1;
            warnings.push(format!(
                "column {number} ({name}) was taken as data, but looks like an axis; leave it out \
                 with --skip-columns {number}, and add --variables-in-rows if each other column \
                 is a sample (--samples-in-rows keeps it as it is)"
            ));
        }
    }
    for (at, name) in axes(&table.sample_names) {
        if runs_one_way(&|row, _| row == at) {
            warnings.push(format!(
                "the row {name} was taken as data, but looks like an axis; see --header and \
                 --skip-rows"
            ));
        }
    }
    warnings
}
