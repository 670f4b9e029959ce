//! Names that say what a column or a row is for.

use std::collections::HashSet;

const INDEX: &[&str] = &[
    "#",
    "barcode",
    "case",
    "cell",
    "entrez",
    "feature",
    "gene",
    "geneid",
    "hugo_symbol",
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
/// Axes, with or without a unit after them.
const AXES: &str = "wavelength wavelengths wavenumber wavenumbers ramanshift chemicalshift mz nm cm \
                    ppm frequency time retentiontime theta twotheta";
/// What a column of genes is called, with or without an ending such as `_id`.
const GENE_KEYS: &str = "gene genes symbol ensembl ensemblgene entrez entrezgene hgnc probe probeset \
                         transcript protein idref cpg snp mirna";
/// Each of these and a long number identifies a gene, a probe or a variant.
const GENE_STEMS: &str = "ENSG ENST ENSMUSG ENSMUST ENSRNOG ENSDARG FBgn WBGene ILMN_ cg rs NM_";
/// Each of these and a digit starts the symbols of a large family of genes.
const GENE_FAMILIES: &str =
    "RPL RPS MRPL ZNF SLC TMEM CD IL CCL CXCL COL CYP KRT FAM ATP EIF MS NDUFA";
/// Each of these and a long number identifies a sample.
const SAMPLE_STEMS: &str = "GSM SRR ERR SRX SAMN";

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

/// Whether a row or a column of this name may say where the others were measured.
pub fn is_axis(name: &str) -> bool {
    let bare = letters(name.split(['(', '[', ',']).next().unwrap_or_default());
    let stems = ["", "nm", "um", "cm", "hz", "min", "s"].map(|unit| bare.strip_suffix(unit));
    // In a name like `time3` the number tells measurements apart.
    let is_numbered = name.ends_with(|c: char| c.is_ascii_digit()) && !name.ends_with("-1");
    !is_numbered && AXES.split(' ').any(|axis| stems.contains(&Some(axis)))
}

/// Whether a column of this name lists genes or their like.
pub fn names_genes(name: &str) -> bool {
    let bare = letters(name);
    let stems = ["", "id", "ids", "name", "names", "symbol"].map(|end| bare.strip_suffix(end));
    // Alone, it is as often a stock's.
    bare != "symbol" && GENE_KEYS.split(' ').any(|key| stems.contains(&Some(key)))
}

/// One of `names`, if they seem to be those of genes or probes.
pub fn find_gene(names: &[String]) -> Option<&String> {
    let is_identifier = |name: &str| name.ends_with("_at") || stem(name, GENE_STEMS, 5).is_some();
    if_most(names, is_identifier).or_else(|| {
        let mut families = HashSet::new();
        names.iter().take(100_000).find(|name| {
            families.extend(stem(name, GENE_FAMILIES, 1));
            families.len() >= 5
        })
    })
}

/// One of `names`, if they seem to be those of samples or cells.
pub fn find_sample(names: &[String]) -> Option<&String> {
    if_most(names, |name| {
        let is_barcode = name.ends_with("-1")
            && name.bytes().take_while(|base| b"ACGT".contains(base)).count() >= 12;
        is_barcode || name.starts_with("TCGA") || stem(name, SAMPLE_STEMS, 4).is_some()
    })
}

/// The first name that passes `test`, if most of the first hundred do.
fn if_most(names: &[String], test: impl Fn(&str) -> bool) -> Option<&String> {
    let passed: Vec<_> = names.iter().take(100).filter(|name| test(name)).collect();
    passed.first().copied().filter(|_| 2 * passed.len() > names.len().min(100))
}

/// The one of `stems` that `name` has, in any case, before at least so many `digits`.
fn stem(name: &str, stems: &'static str, digits: usize) -> Option<&'static str> {
    let (start, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let is_numbered = rest.bytes().take_while(u8::is_ascii_digit).count() >= digits;
    stems.split(' ').find(|stem| is_numbered && stem.eq_ignore_ascii_case(start))
}

fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

fn is_among(name: &str, words: &[&str]) -> bool {
    let name = name.trim_end_matches(':');
    words.iter().any(|word| word.eq_ignore_ascii_case(name))
}
