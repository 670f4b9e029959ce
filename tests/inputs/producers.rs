//! Tables of known programs, and plain ones that may lie on their side.

use crate::support::*;

const COUNTS: [[f64; 5]; 4] = [
    [73., 20., 8., 57., 63.],
    [12., 73., 13., 45., 67.],
    [20., 78., 33., 27., 7.],
    [25., 54., 41., 18., 14.],
];
const GENES: &str = "GA|GB|GC|GD|GE";

#[test]
fn counts_are_read_as_samples_by_genes_with_or_without_flags() {
    for (name, program, by_hand) in [
        ("featurecounts.tsv", "featureCounts", "--skip-columns Start,End,Length"),
        ("featurecounts-multiexon.tsv", "featureCounts", "--skip-columns 2,3,4,5,6"),
        ("htseq.tsv", "HTSeq", "--skip-footer 5"),
    ] {
        assert_notice(&read(case_bytes(name), ""), program);
        for flags in ["", "--variables-in-rows", &format!("--variables-in-rows {by_hand}")] {
            let dataset = read(case_bytes(name), flags);
            assert_eq!(rows(&dataset), COUNTS, "{name} {flags}");
            assert_eq!(names(&dataset), ["s1|s2|s3|s4", GENES]);
        }
        assert_eq!(names(&read(case_bytes(name), "--samples-in-rows")), [GENES, "s1|s2|s3|s4"]);
        assert_eq!(rows(&read(case_bytes(name), "--skip-columns s1")), COUNTS[1..]);
    }
    assert_eq!(read(case_bytes("htseq.tsv"), "--plain-table").samples(), 10);
}

#[test]
fn edits_in_a_spreadsheet_do_not_hide_the_program() {
    for name in ["featurecounts-multiexon.tsv", "cbioportal.tsv", "maxquant-equal.tsv"] {
        let text = String::from_utf8(case_bytes(name)).unwrap();
        let reverse = |line: &str| line.rsplit('\t').collect::<Vec<_>>().join("\t") + "\n";
        let mut expected = rows(&read(&text, ""));
        for edited in
            [text.to_uppercase(), text.replace('\t', ","), format!("My run\t\t\t\t\n{text}")]
        {
            assert_eq!(rows(&read(&edited, "")), expected, "{edited}");
        }
        expected.reverse();
        assert_eq!(rows(&read(text.lines().map(reverse).collect::<String>(), "")), expected);
    }
}

#[test]
fn htseq_is_known_by_its_last_rows_however_far_down() {
    let genes: String = (0..20_000).map(|k| format!("g{k}\t{}\t{}\n", k % 7, k % 3)).collect();
    let dataset = read(genes + "__no_feature\t900\t800\n__ambiguous\t5\t6\n", "");
    assert_eq!((dataset.samples(), dataset.variables()), (2, 20_000));
}

#[test]
fn cbioportal_loses_its_gene_numbers() {
    assert_eq!(names(&read(case_bytes("cbioportal.tsv"), "")), ["s1|s2|s3|s4", GENES]);
    let numbered = "Hugo_Symbol\tEntrez_Gene_Id\t11\t12\nGA\t7157\t1.5\t2\nGB\t\t3\t1\n";
    assert_eq!(names(&read(numbered, "")), ["11|12", "GA|GB"]);
}

#[test]
fn plink_keeps_only_genotypes() {
    let dataset = read(case_bytes("plink.raw"), "--group PHENOTYPE");
    assert_eq!(names(&dataset), ["I0|I1|I2|I3|I4|I5", "rs1_A|rs2_C|rs3_G"]);
    assert_eq!(joined(&dataset.labels), "1|1|1|2|2|2");
    let by_hand = read(case_bytes("plink.raw"), "--skip-columns PAT,MAT,SEX,PHENOTYPE");
    assert_eq!((rows(&by_hand), &*names(&by_hand)[0]), (rows(&dataset), "F0|F1|F2|F3|F4|F5"));
    let numbered = "FID IID PAT MAT SEX PHENOTYPE a_A b_C\n1 11 0 0 1 -9 0 2\n2 12 0 0 2 -9 1 1\n";
    assert_eq!(names(&read(numbered, "")), ["11|12", "a_A|b_C"]);
}

#[test]
fn maxquant_gives_one_kind_of_intensity_without_decoys() {
    for name in ["maxquant.tsv", "maxquant-equal.tsv"] {
        assert_eq!(rows(&read(case_bytes(name), "")), COUNTS[..3]);
    }
    let groups = "Protein IDs\tPeptides\tIntensity\tIntensity a\tIntensity b\tLFQ intensity a\t\
                  LFQ intensity b\tReverse\tPotential contaminant\tid\n\
                  P1;P2\t3\t30\t10\t20\t11\t21\t\t\t0\nREV__P3\t1\t3\t1\t2\tNaN\t0\t+\t\t1\n\
                  P4\t2\t70\t30\t40\t31\t41\t\t\t2\nCON__P5\t9\t9\t4\t5\t4\t5\t\t+\t3\n";
    let dataset = read(groups, "");
    assert_eq!(
        (rows(&dataset), &*names(&dataset)[1]),
        (vec![vec![11., 31.], vec![21., 41.]], "P1;P2|P4")
    );
    assert_eq!(rows(&read(groups, "--columns Intensity?*")), [[10., 30.], [20., 40.]]);
}

#[test]
fn rows_that_look_like_genes_get_a_warning_and_nothing_else() {
    let symbols = ",a,b\nRPL3,1,2\nCD79B,2,1\nZNF1,0,3\nSLC2A1,4,4\nMS4A1,5,1\n";
    let accessions = ",GSM1001,GSM1002\np,1,2\nq,2,1\nr,0,3\ns,4,4\nt,5,1\n";
    for text in [
        case_bytes("genes-in-rows.tsv"),
        case_bytes("names-last.tsv"),
        symbols.into(),
        accessions.into(),
    ] {
        let dataset = read(&text, "");
        assert!(dataset.samples() == 5 && dataset.warnings[0].contains("--variables-in-rows"));
        for (flags, is_turned) in [("--samples-in-rows", false), ("--variables-in-rows", true)] {
            let stated = read(&text, flags);
            assert!(stated.warnings.is_empty() && (stated.variables() == 5) == is_turned);
        }
    }
    for text in ["id,TP53,MYC\ns1,1,2\ns2,2,1\n", "id,gene,a\ns1,MYC,2\ns2,MYC,1\n"] {
        assert!(read(text, "").warnings.is_empty());
    }
}

#[test]
fn an_axis_is_a_header_or_gets_a_warning() {
    let spectra = read(case_bytes("spectra-uneven.csv"), "");
    assert_eq!(names(&spectra), ["s0|s1|s2|s3", "700.2|704.1|708.3|712.2|716.0"]);
    refused(case_bytes("spectra-two-axes.csv"), "", &["Wavenumber", "--skip-rows 2"]);
    assert_eq!(rows(&read(case_bytes("spectra-two-axes.csv"), "--skip-rows 2")), rows(&spectra));

    let in_columns = |flags| read(case_bytes("spectra-in-columns.csv"), flags);
    assert!(in_columns("").warnings[0].contains("column 2 (\"Wavelength (nm)\")"));
    let mended = in_columns("--skip-columns 2 --variables-in-rows");
    assert!(mended.warnings.is_empty() && rows(&mended) == rows(&spectra));
    assert!(read("time,a\n3,1\n1,2\n2,5\n", "").warnings.is_empty());
}
