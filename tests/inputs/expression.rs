//! GEO and GCT files.

use crate::support::*;

pub const SERIES: &str = "!Series_title\t\"An \"odd title\n!Sample_title\t\"one\"\t\"two\"\n\n!series_matrix_table_begin\n\
    \"ID_REF\"\t\"GSM1\"\t\"GSM2\"\n1\t1.5\t2\n2\t3\t4\n3\t5\t-6\n!series_matrix_table_end\n";
pub const SOFT: &str = "^DATABASE = Geo\n^DATASET = GDS1\n#GSM1 = Value\n!dataset_table_begin\n\
    ID_REF\tIDENTIFIER\tGSM1\tGSM2\tGene title\tGene ID\n1\tA\t1.5\t2\t5' end, \"x\t77\n2\tB\t3\t4\t\t\n3\t7\t5\t-6\tc\t9\n!dataset_table_end\n";
pub const GCT_2: &str = "#1.2\t\t\t\r\n3\t2\t\t\r\nName\tDescription\tGSM1\tGSM2\r\n1\tna\t1.5\t2\r\n2\t\t3\t4\r\n3\t8\t5\t-6\r\n";
pub const GCT_3: &str = "#1.3\n3\t2\t2\t2\nid\tsymbol\tentrez\tGSM1\tGSM2\ndose\tna\tna\t10\t20\nkind\tna\tna\tx\ty\n\
    1\tA\t7\t1.5\t2\n2\tB\t8\t3\t4\n3\tC\t9\t5\t-6\n";

#[test]
fn names_are_kept_and_rows_are_variables() {
    let resaved = GCT_2.replace('\t', ";").replace("1.5", "1,5");
    for text in [SERIES, SOFT, GCT_2, GCT_3, &resaved] {
        for bytes in [text.into(), gzip(text), utf16(text, u16::to_le_bytes)] {
            for flags in ["", "--variables-in-rows"] {
                let dataset = read(&bytes, flags);
                assert_eq!(rows(&dataset), [[1.5, 3.0, 5.0], [2.0, 4.0, -6.0]], "{text}");
                assert_eq!(joined(&dataset.variable_names), "1|2|3");
                assert_eq!(joined(&dataset.sample_names), "GSM1|GSM2");
            }
        }
    }
}

#[test]
fn samples_and_variables_can_be_left_out() {
    assert_eq!(rows(&read(GCT_2, "--skip-columns GSM1 --skip-rows 5")), [[2.0, -6.0]]);
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for text in [SERIES, SOFT] {
        refused(&text[..text.rfind('!').unwrap()], "", &["cut short"]);
    }
    refused(GCT_2.replace("3\t2\t", "4\t2\t"), "", &["claims 4 rows", "has 3"]);
    refused(GCT_2.replace("3\t2\t", "3\t3\t"), "", &["3 samples", "names 2"]);
    refused(GCT_2.replace("3\t2\t", "2000000000\t2\t"), "", &["more than the file holds"]);
}

#[test]
fn geo_files_without_a_matrix_are_explained() {
    refused(
        "!Series_title\tx\n!series_matrix_table_begin\n\"ID_REF\"\t\"GSM1\"\n!series_matrix_table_end\n",
        "",
        &["supplementary"],
    );
    refused("^DATABASE = GeoMiame\n^SERIES = GSE1\n", "", &["series matrix file"]);
}

#[test]
fn stray_quotes_in_annotations_lose_nothing() {
    let soft = String::from_utf8(case_bytes("stray-quotes.soft")).unwrap();
    assert_eq!(read(&soft, "").variables(), 60);
    refused(soft.replace("count = 60", "count = 61"), "", &["claims 61", "has 60"]);
    let in_one_row = SOFT.replace("1\tA", "1\t\"A").replace("\"x", "x\"");
    assert_eq!(rows(&read(in_one_row, "")), rows(&read(SOFT, "")));
}

#[test]
fn samples_are_labelled_by_their_annotations() {
    let series = format!("!Sample_characteristics_ch1\t\"sex: F\"\t\"sex: M\"\n{SERIES}");
    assert_eq!(joined(&read(&series, "--group sex").labels), "F|M");
    assert_eq!(joined(&read(&series, "--group title").labels), "one|two");
    assert_eq!(joined(&read(GCT_3, "--group dose").labels), "10|20");
    assert_eq!(names(&read(GCT_3, "--samples-in-rows")), ["1|2|3", "GSM1|GSM2"]);
}
