//! Header or data, index or variable.

use crate::support::*;

/// Asserts the shape, the variables' names and the samples' names.
#[track_caller]
fn taken_as(
    text: &str,
    flags: &str,
    shape: (usize, usize),
    variables: &str,
    samples: &str,
) -> crate::input::Dataset {
    let dataset = read(text, flags);
    let found = (
        (dataset.samples(), dataset.variables()),
        joined(&dataset.variable_names),
        joined(&dataset.sample_names),
    );
    assert_eq!(found, (shape, variables.into(), samples.into()), "{text}");
    dataset
}

#[test]
fn a_row_of_numbers_is_data() {
    assert_notice(&taken_as("1,2,3\n4,5,6\n", "", (2, 3), "", ""), "no header");
    taken_as("0,1,2,3\n4,5,6,7\n", "", (2, 4), "", "");
    taken_as("x,1.5,2\ny,3,1\n", "", (2, 2), "", "x|y");
    taken_as("1.5,2,red\n3,1,blue\n", "", (2, 2), "", "");
    taken_as("x,NA,NA\ny,3,1\nz,2,2\n", "--missing mean", (3, 2), "", "x|y|z");
    taken_as(",5,3\n7,2,3\n4,5,6\n", "--missing mean", (3, 3), "", "");
}

#[test]
fn a_damaged_first_row_is_neither_header_nor_title() {
    refused("1.5,oops,2\n3,4,5\n6,7,9\n", "", &["line 1, column 2", "--header yes"]);
    refused("1.5,oops,bad\n3,4,5\n6,7,9\n", "", &["line 1, column 2"]);
    refused("1,2\n3,4,5\n6,7,9\n", "", &["line 1", "2 cells"]);
    refused("x,2\ny,4,5\nz,7,9\n", "", &["line 1", "2 cells"]);
    refused("a,b,c\nn.d.,n.d.,n.d.\n3,4,5\n6,7,9\n", "", &["lines 1", "and 2"]);
}

#[test]
fn numbers_as_names() {
    taken_as("0,1,2\n0.5,0.2,0.7\n1.5,0.1,0.3\n", "", (2, 3), "0|1|2", "");
    taken_as(",0,1\n0,5,2\n1,1,3\n", "", (2, 2), "0|1", "0|1");
    taken_as("country,2019,2020\nChad,5,2\nPeru,1,3\n", "", (2, 2), "2019|2020", "Chad|Peru");
    taken_as("2019\t2020\nChad\t5\t2\nPeru\t1\t3\n", "", (2, 2), "2019|2020", "Chad|Peru");
    taken_as("gene,7,3\nTP53,5,2\nMYC,1,3\n", "", (2, 2), "7|3", "TP53|MYC");
    taken_as("id,7,3\n11,5,2\n15,1,3\n", "", (2, 2), "7|3", "11|15");
    taken_as("a,b,2020\n1,5,2\n7,1,3\n", "", (2, 3), "a|b|2020", "");
    taken_as("0,1,y\n7,5,2\n3,1,3\n", "", (2, 3), "0|1|y", "");
}

#[test]
fn an_ordered_first_row_needs_a_flag() {
    let spectra = "400,410,420,430\n0.5,0.2,0.7,0.1\n0.4,0.1,0.3,0.2\n";
    refused(spectra, "", &["line 1", "--header yes", "--header no"]);
    taken_as(spectra, "--header yes", (2, 4), "400|410|420|430", "");
    taken_as(spectra, "--header no", (3, 4), "", "");
    refused("0,1,2\n5,2,7\n4,1,3\n", "", &["--header yes"]);
}

#[test]
fn an_index_is_not_a_variable() {
    let body = "1,0.5,2.5\n2,0.1,1.5\n3,0.7,3.5\n4,0.2,0.5\n";
    for corner in ["", "id", "Sample_ID", "PatientID", "Unnamed: 0", "X"] {
        let dataset = taken_as(&format!("{corner},a,b\n{body}"), "", (4, 2), "a|b", "1|2|3|4");
        assert_notice(&dataset, "row names in column 1");
    }
    taken_as(&format!("a,b\n{body}"), "", (4, 2), "a|b", "1|2|3|4");
    taken_as(body, "", (4, 2), "", "1|2|3|4");
    taken_as(body, "--row-names no", (4, 3), "", "");

    assert_notice(&read("842,0.5\n17,0.1\n903,0.7\n55,0.2\n", ""), "may be an index");
    let dosed = format!("dose,a,b\n{body}");
    assert_notice(&taken_as(&dosed, "", (4, 3), "dose|a|b", ""), "may be an index");
    taken_as(&dosed, "--row-names yes", (4, 2), "a|b", "1|2|3|4");
    taken_as("id,a\n0.5,1\n0.7,2\n", "", (2, 2), "id|a", "");
}

#[test]
fn odd_row_names_are_kept() {
    taken_as(
        "g,a,b\nNA,1,2\n7,3,1\nInf,2,2\nMYC,0,1\n1-Mar,4,4\n",
        "--row-names yes",
        (5, 2),
        "a|b",
        "NA|7|Inf|MYC|1-Mar",
    );
    taken_as("g,a,b\nNA,1,2\n7,3,1\nMYC,0,1\n1-Mar,4,4\n", "", (4, 2), "a|b", "NA|7|MYC|1-Mar");
    taken_as("g,a,b\n#1,1,2\n#2,3,1\n", "", (2, 2), "a|b", "#1|#2");
    taken_as(
        "g\ta\nPatient 1001\t1\nPatient 1002\t3\n",
        "",
        (2, 1),
        "a",
        "Patient 1001|Patient 1002",
    );
    taken_as("day,a\n2024-01-02,1\n03.01.2024,3\n", "", (2, 1), "a", "2024-01-02|03.01.2024");
}

#[test]
fn text_columns_are_left_out_with_a_notice() {
    let text = "a,kind,b,class\n1.5,red,2,0\n3,blue,1,1\n";
    let dataset = taken_as(text, "", (2, 3), "a|b|class", "");
    assert_notice(&dataset, "2 (\"kind\")");
    assert_notice(&dataset, "4 (\"class\")");
    taken_as(text, "--skip-columns class,1", (2, 1), "b", "");
    refused(text, "--skip-columns colour", &["colour"]);
    refused("a,b\n1,n.d.\n2,n.d.\n5,0.5\n", "", &["line 2, column 2", "--missing-values"]);
}

#[test]
fn repeated_and_empty_names_become_distinct() {
    assert_notice(
        &taken_as("a,a,,a.1\n1,5,2,2\n", "", (1, 4), "a|a.2|unnamed.1|a.1", ""),
        "repeated",
    );
}

#[test]
fn one_row_or_one_column() {
    taken_as("1.5,2,3", "", (1, 3), "", "");
    taken_as("x,1.5,2", "", (1, 2), "", "x");
    taken_as("a,b\nx,1.5,2", "", (1, 2), "a|b", "x");
    taken_as(",a,b\n17,1.5,2", "", (1, 2), "a|b", "17");
    taken_as(",0,1\n17,1.5,2", "", (1, 2), "0|1", "17");
    taken_as("a\n1.5\n2\n", "", (2, 1), "a", "");
    taken_as("a\n1,5\n2,5\n", "--decimal comma", (2, 1), "a", "");
    taken_as("gene,x\na,1.5\nb,2\n", "--variables-in-rows", (1, 2), "a|b", "x");
}

#[test]
fn covariance_matrices() {
    let text = ",a,b\na,1,0.5\nb,0.5,1\n";
    assert!(taken_as(text, "--covariance", (2, 2), "a|b", "").is_covariance());
    assert_notice(&read(text, ""), "--covariance");
    taken_as("a,1,0.5\nb,0.5,1\n", "--covariance", (2, 2), "a|b", "");
    refused("1,0.5,3\n0.5,1,2\n", "--covariance", &["square", "2 × 3"]);
    refused(",a,b\na,1,\nb,0.5,1\n", "--covariance --missing mean", &["both triangles"]);
}

#[test]
fn a_column_of_labels_is_text_and_no_variable() {
    let table = "id,dose,a,b\nx,01,1.5,2\ny,,3,1\n";
    assert_eq!(joined(&taken_as(table, "--group dose", (2, 2), "a|b", "x|y").labels), "01|");
    refused(table, "--group kind", &["no file or column named \"kind\""]);

    let turned = "id,x,y\nkind,red,blue\na,1.5,3\nb,2,1\n";
    let dataset = taken_as(turned, "--group kind --variables-in-rows", (2, 2), "a|b", "x|y");
    assert_eq!(joined(&dataset.labels), "red|blue");
}

#[test]
fn columns_are_chosen_by_pattern() {
    let table = "id,a1,b1,a2,c[%]\nx,1,2,3,9\ny,4,n.d.,6,8\n";
    assert_eq!(
        rows(&taken_as(table, "--columns a*", (2, 2), "a1|a2", "x|y")),
        [[1., 3.], [4., 6.]]
    );
    taken_as(table, "--columns ?2 --columns c[%]", (2, 2), "a2|c[%]", "x|y");
    taken_as(table, "--columns a* --skip-columns a1", (2, 1), "a2", "x|y");
    refused(table, "--columns z*", &["--columns", "\"z*\"", "\"a1\""]);
    refused("1,2\n4,3\n", "--columns a*", &["--columns needs names"]);
}

#[test]
fn stray_quotes_swallow_no_rows() {
    let table = "id\ta\tb\tnote\nx\t1\t2\t\"odd\ny\t3\t4\tplain\nz\t5\t7\t5\"\n";
    for text in [table, &table.replace('\n', "\r\n")] {
        assert_notice(&taken_as(text, "", (3, 2), "a|b", "x|y|z"), "stray quotes");
    }
}
