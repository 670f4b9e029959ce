//! The programs whose output is recognised. Another is a row of the table.
//!
//! Every name is a glob, with `?` for a space or the like, which R and people respell.

use glob::{MatchOptions, Pattern};

/// What is known of one program's output.
pub struct Producer {
    pub name: &'static str,
    signatures: &'static [Signature],
    pub variables_in_rows: bool,
    /// Columns that name the rows, the best first.
    pub row_names: Names,
    /// Columns that are not measurements.
    pub annotations: Names,
    /// Kinds of measurement, the best first. Only the first kind that is there is kept.
    pub measurements: Names,
    /// Rows that are not measurements, by name.
    pub other_rows: Names,
    /// Columns in which a `+` marks such a row.
    pub marks: Names,
}

type Names = &'static [&'static str];

enum Signature {
    /// The header has all of these, in any order.
    Header(Names),
    /// The header starts with these, in this letter case.
    Start(Names),
    /// A row has this name.
    Row(&'static str),
    /// A matrix of this name has lists of features and barcodes beside it.
    Matrix(&'static str),
}

use Signature::{Header, Matrix, Row, Start};

const GENES_IN_ROWS: Producer = Producer {
    name: "",
    signatures: &[],
    variables_in_rows: true,
    row_names: &[],
    annotations: &[],
    measurements: &[],
    other_rows: &[],
    marks: &[],
};

const PRODUCERS: &[Producer] = &[
    Producer {
        name: "featureCounts",
        signatures: &[Header(&["Geneid", "Chr", "Start", "End"]), Start(&["Geneid", "Length"])],
        row_names: &["Geneid"],
        annotations: &["Chr", "Start", "End", "Strand", "Length"],
        ..GENES_IN_ROWS
    },
    Producer {
        name: "HTSeq",
        signatures: &[
            Row("__no_feature"),
            Row("__alignment_not_unique"),
            Row("alignment_not_unique"),
        ],
        other_rows: &[
            "__*",
            "no_feature",
            "ambiguous",
            "too_low_aQual",
            "not_aligned",
            "alignment_not_unique",
        ],
        ..GENES_IN_ROWS
    },
    Producer {
        name: "cBioPortal",
        signatures: &[
            Header(&["Hugo?Symbol", "Entrez?Gene?Id"]),
            Start(&["Hugo_Symbol"]),
            Start(&["Entrez_Gene_Id"]),
            Start(&["Composite.Element.REF"]),
        ],
        row_names: &["Composite?Element?REF", "Hugo?Symbol", "Entrez?Gene?Id"],
        annotations: &["Hugo?Symbol", "Entrez?Gene?Id", "Cytoband", "Locus?ID"],
        ..GENES_IN_ROWS
    },
    Producer {
        name: "PLINK",
        signatures: &[Header(&["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"])],
        variables_in_rows: false,
        row_names: &["IID"],
        annotations: &["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"],
        ..GENES_IN_ROWS
    },
    Producer {
        name: "PLINK",
        signatures: &[Header(&["CHR", "SNP", "(C)M", "POS", "COUNTED", "ALT"])],
        row_names: &["SNP"],
        annotations: &["CHR", "SNP", "(C)M", "POS", "COUNTED", "ALT"],
        ..GENES_IN_ROWS
    },
    Producer {
        name: "MaxQuant",
        signatures: &[
            Header(&["*Protein?IDs", "LFQ*"]),
            Start(&["Protein IDs"]),
            Start(&["Protein.IDs"]),
            Start(&["Majority protein IDs"]),
        ],
        row_names: &["Protein?IDs", "Majority?protein?IDs"],
        measurements: &[
            "LFQ*",
            "Reporter?intensity?corrected?*",
            "Ratio?[HM]?[LM]?normalized?*",
            "Intensity?*",
            "iBAQ?[!p]*",
        ],
        marks: &[
            "Reverse",
            "Decoy",
            "Potential?contaminant",
            "Contaminant",
            "Only?identified?by?site",
        ],
        ..GENES_IN_ROWS
    },
    Producer {
        name: "STARsolo",
        signatures: &[
            Matrix("UniqueAndMult-*.mtx"),
            Matrix("umiDedup-*.mtx"),
            Matrix("*spliced.mtx"),
            Matrix("ambiguous.mtx"),
        ],
        ..GENES_IN_ROWS
    },
];

impl Producer {
    /// The program that writes such a header.
    pub fn of_header(names: &[String]) -> Option<&'static Self> {
        let named = || names.iter().map(String::as_str).skip_while(|name| name.is_empty());
        Self::find(|signature| match signature {
            Header(globs) => globs.iter().all(|glob| named().any(matcher(&[glob]))),
            Start(start) => named().take(start.len()).eq(start.iter().copied()),
            _ => false,
        })
    }

    /// The program that writes one of these rows.
    pub fn of_rows(names: &[String]) -> Option<&'static Self> {
        Self::find(
            |signature| matches!(signature, Row(row) if names.iter().any(|name| name == row)),
        )
    }

    /// The program that writes a Matrix Market file of this name.
    pub fn of_matrix(name: &str) -> Option<&'static Self> {
        Self::find(|signature| matches!(signature, Matrix(glob) if matcher(&[glob])(name)))
    }

    fn find(fits: impl Fn(&Signature) -> bool) -> Option<&'static Self> {
        PRODUCERS.iter().find(|producer| producer.signatures.iter().any(&fits))
    }
}

/// Tells whether a name matches any of `globs`, in any letter case.
pub fn matcher(globs: &[&str]) -> impl Fn(&str) -> bool + use<> {
    let patterns: Vec<_> = globs.iter().filter_map(|glob| Pattern::new(glob).ok()).collect();
    let any_case = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    move |name| patterns.iter().any(|pattern| pattern.matches_with(name, any_case))
}
