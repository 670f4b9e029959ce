//! One routine for `.Call`, which lends the data and translates the values.

mod blas;
mod interrupt;
mod values;

use amanpg::Error;
use amanpg_shared::{Arguments, Failure, Record, Value};
use extendr_api::prelude::*;

/// Runs an operation. `arguments` is named by the library's settings, and `labels` has R's names
/// for them. A failure is returned, for R to signal once no Rust frame is left to jump over.
#[extendr]
fn run(operation: &str, data: Robj, arguments: List, labels: Vec<String>) -> Robj {
    let record = attempt(operation, &data, &arguments, labels).unwrap_or_else(describe);
    values::to_r(Value::Record(record))
}

fn attempt(
    operation: &str,
    data: &Robj,
    arguments: &List,
    labels: Vec<String>,
) -> amanpg_shared::Result<Record> {
    let mut translated = Arguments::default();
    for ((name, value), label) in arguments.iter().zip(labels) {
        let value = values::from_r(&value, &label)?;
        translated.insert(name.to_owned(), label, value);
    }
    let _blas = blas::Borrowed::new();
    amanpg_shared::call(operation, values::lend(data)?, &translated, interrupt::is_pending)
}

fn describe(failure: Failure) -> Record {
    let cell = match failure {
        Failure::Library(
            Error::NonFinite { what: "the data", row, column, .. }
            | Error::Negative { row, column, .. },
        ) => Some(vec![row + 1, column + 1]),
        _ => None,
    };
    vec![
        ("failure", failure.to_string().into()),
        ("is_interrupt", Value::Flag(matches!(failure, Failure::Library(Error::Interrupted)))),
        ("cell", cell.into()),
    ]
}

extendr_module! {
    mod orthospca;
    fn run;
}
