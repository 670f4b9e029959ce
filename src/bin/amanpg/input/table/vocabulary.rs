//! Names that say what a column or a row is for.

const INDEX: &[&str] = &[
    "#",
    "barcode",
    "case",
    "cell",
    "entrez",
    "feature",
    "gene",
    "geneid",
    "id",
    "id_ref",
    "idx",
    "index",
    "name",
    "no",
    "no.",
    "nr",
    "obs",
    "observation",
    "participant",
    "patient",
    "probe",
    "row",
    "row.names",
    "rowid",
    "rowname",
    "rownames",
    "sample",
    "sampleid",
    "subject",
    "symbol",
    "variable",
];
const LABEL: &[&str] = &["batch", "class", "cluster", "group", "label", "outcome", "target"];
const TOTAL: &[&str] = &["gesamt", "grand total", "sum", "summe", "total", "totals"];
const STATISTIC: &[&str] = &["average", "avg", "mean", "median", "sd", "std", "stdev"];

/// Whether a column of this name identifies rows.
pub fn is_index(name: &str) -> bool {
    let lower = name.to_lowercase();
    let is_camel_case = |stem: &str| stem.ends_with(char::is_lowercase);
    is_among(name, INDEX)
        || is_saved_index(name)
        || ["_id", " id", ".id", "-id"].iter().any(|end| lower.ends_with(end))
        || ["ID", "Id"].iter().any(|end| name.strip_suffix(end).is_some_and(is_camel_case))
}

/// Whether this is what pandas or readr call an index that they read as a column.
pub fn is_saved_index(name: &str) -> bool {
    name.starts_with("Unnamed: 0") || name == "...1"
}

/// Whether a numeric column of this name is seldom a measurement.
pub fn is_label(name: &str) -> bool {
    is_among(name, LABEL) || is_index(name) || is_summary(name)
}

pub fn is_total(name: &str) -> bool {
    is_among(name, TOTAL)
}

/// Whether a row or column of this name sums up the others.
pub fn is_summary(name: &str) -> bool {
    is_total(name) || is_among(name, STATISTIC)
}

fn is_among(name: &str, words: &[&str]) -> bool {
    let name = name.trim_end_matches(':');
    words.iter().any(|word| word.eq_ignore_ascii_case(name))
}
