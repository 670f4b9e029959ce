//! One table, as many programs save it.

use crate::support::*;

const CLEAN: &str = "id,a,b,c\nx,1.5,-2,1234.25\ny,4,0.5,6\nz,7,8.75,-9\n";
const VALUES: [[f64; 3]; 3] = [[1.5, -2.0, 1234.25], [4.0, 0.5, 6.0], [7.0, 8.75, -9.0]];

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>, flags: &str) -> crate::input::Dataset {
    let dataset = read(&bytes, flags);
    let text = String::from_utf8_lossy(bytes.as_ref());
    assert_eq!(rows(&dataset), VALUES, "{text}");
    assert_eq!(joined(&dataset.variable_names), "a|b|c", "{text}");
    assert_eq!(joined(&dataset.sample_names), "x|y|z", "{text}");
    dataset
}

#[test]
fn delimiters_and_decimal_marks() {
    for delimiter in [",", "\t", ";", "|", " ", "   ", ", ", " ; "] {
        assert_clean(CLEAN.replace(',', delimiter), "");
    }
    for delimiter in [";", "\t", " "] {
        let dataset = assert_clean(CLEAN.replace(',', delimiter).replace('.', ","), "");
        assert_notice(&dataset, "decimal commas");
    }
    assert_clean(CLEAN.replace(',', ":"), "--delimiter :");
    assert_clean(format!("sep=:\r\n{}", CLEAN.replace(',', ":")), "");
    assert_clean("id,a,b,c\nx,\"1,5\",-2,\"1234,25\"\ny,4,\"0,5\",6\nz,7,\"8,75\",-9", "");
}

#[test]
fn line_ends_and_trailing_delimiters() {
    for end in ["\r\n", "\r", "\r\r\n", "\n\n", ",\n", ",,\n", " \n", "\n,,,\n", "\n# note, 1\n"] {
        assert_clean(CLEAN.replace('\n', end), "");
    }
    assert_clean(CLEAN.trim_end(), "");
    assert_clean(CLEAN.replacen('\n', "\n---,---,---,---\n", 1), "");
    assert_clean(format!("{CLEAN}\x1a"), "");
    assert_clean(CLEAN.replacen('\n', ",\n", 1), "");
    assert_clean(CLEAN.replace('\n', ",\n").replacen(",\n", "\n", 1), "");
    assert_clean(format!(",,,,\n,{}", CLEAN.replace('\n', "\n,")), "");
}

#[test]
fn encodings() {
    let marked = format!("\u{feff}{CLEAN}");
    assert_clean(&marked, "");
    for text in [&marked, CLEAN] {
        assert_clean(utf16(text, u16::to_le_bytes), "");
        assert_clean(utf16(text, u16::to_be_bytes), "");
    }
    let legacy = b"Gr\xf6\xdfe,\x80\n1.5,2\n3,1\n";
    let dataset = read(legacy, "");
    assert_eq!(joined(&dataset.variable_names), "Größe|€");
    assert_notice(&dataset, "--encoding");
    assert_eq!(joined(&read(legacy, "--encoding windows-1251").variable_names), "GrцЯe|Ђ");
}

#[test]
fn the_corner_cell_of_r_and_pandas() {
    assert_notice(&assert_clean(&CLEAN[3..], ""), "one cell short");
    assert_clean(CLEAN[3..].replace(',', " "), "");
    assert_clean(&CLEAN[2..], "");
    assert_clean(CLEAN[2..].replace(',', "\t"), "");
    assert_clean(CLEAN.replace("id", "\"\""), "");
    assert_clean(CLEAN.replace("id", "#OTU ID"), "");
    assert_clean(format!("# {CLEAN}"), "");
}

#[test]
fn quotes() {
    assert_clean(
        format!("\"{}\"", CLEAN.trim_end().replace(',', "\",\"").replace('\n', "\"\n\"")),
        "",
    );
    let dataset = read("\"a,1\",\"b \"\"2\"\"\",\"c\nd\",\"e\\\"f\",5\" g\n1,2,3,4,5.5\n", "");
    assert_eq!(joined(&dataset.variable_names), "a,1|b \"2\"|c\nd|e\"f|5\" g");
    refused("id,a\n\"x,1\n\"y\",2\n", "", &["line 2", "quote"]);
}

#[test]
fn titles_and_footers() {
    for title in [
        "Results",
        "Results of run 2,,,",
        "Exported, by the lab, 2024",
        "# a comment",
        "2024",
        "Run,7,,\n,,,",
    ] {
        assert_clean(format!("{title}\n{CLEAN}"), "");
    }
    assert_clean(format!("Results of the run\n{}", CLEAN.replace(',', " ")), "");
    for footer in [
        "Source: the lab",
        "Source: the lab,,,",
        "(3 rows)",
        "-----",
        "Total,12.5,7.25,1231.25\n\nAll in mg, dry",
    ] {
        assert_clean(format!("{CLEAN}\n{footer}\n"), "");
    }
    let with_mean = format!("{CLEAN}Mean,4.2,2.4,410\n");
    refused(&with_mean, "", &["\"Mean\"", "--skip-footer"]);
    assert_clean(&with_mean, "--skip-footer 1");
    assert_eq!(read(&with_mean, "--skip-footer 0").samples(), 4);
    assert_clean(format!("1,2,3,4\n\"\n{CLEAN}"), "--skip-lines 2");
}

#[test]
fn a_row_of_units_is_not_taken_for_the_header() {
    let text = CLEAN.replacen('\n', "\n,mg,mg,s\n", 1);
    refused(&text, "", &["lines 1", "--skip-rows 2"]);
    assert_clean(&text, "--skip-rows 2");
}

#[test]
fn spellings_of_numbers() {
    for spelling in
        ["\"1,234.25\"", "1 234.25", "1\u{a0}234.25", "1'234.25", "+1.23425E+03", "1.23425D+03"]
    {
        assert_clean(CLEAN.replace("1234.25", spelling), "");
    }
    assert_clean(CLEAN.replace('-', "−"), "");
    let german = CLEAN.replace(',', ";").replace('.', ",").replace("1234", "1.234");
    assert_notice(&assert_clean(german, ""), "thousands");
}

#[test]
fn a_mark_that_may_group_thousands_needs_a_flag() {
    let text = "a\tb\n1,234\t5\n7\t2,500\n";
    refused(text, "", &["line 2, column 1", "1,234", "--decimal"]);
    assert_eq!(rows(&read(text, "--decimal point")), [[1234.0, 5.0], [7.0, 2500.0]]);
    assert_eq!(rows(&read(text, "--decimal comma")), [[1.234, 5.0], [7.0, 2.5]]);
    refused("a\tb\n1.500\t5\n870\t2\n", "", &["1.500", "--decimal"]);
    assert_eq!(rows(&read("1.500\t5\n8.125\t20\n", ""))[0], [1.5, 5.0]);
    refused("a;b\n1.234;5\n7;2\n", "", &["--decimal"]);
    refused("a\tb\n1.234\t5.678\n7.125\t2,5\n", "", &["--decimal"]);
}

#[test]
fn bad_cells_are_located() {
    for word in ["oops", "12%", "$5", "#DIV/0!", "1.2.3", "inf", "-Infinity", "1e999"] {
        refused(CLEAN.replace("0.5", word), "", &["line 3, column 3 (\"b\")", word]);
    }
    refused("a,b\n1,5%\n2,7%\n", "", &["line 2, column 2", "5%"]);
    refused(CLEAN.replace(",6", ""), "", &["line 3", "3 cells", "has 4"]);
    refused(CLEAN.replace(",6", ",6,7"), "", &["line 3", "5 cells"]);
    refused(format!("{CLEAN}w"), "", &["line 5", "1 cell "]);
    refused(CLEAN.replace("\ny", "\nsee the note\ny"), "", &["line 3"]);
    refused(CLEAN.replace("c\n", "c,d\n"), "", &["header on line 1", "5 cells"]);
}

#[test]
fn lines_are_counted_past_the_head_and_across_buffers() {
    let long = format!("a;b\r\n{}", "1;2\r\n7;5\r\n".repeat(40_000));
    refused(format!("{long}3;x\r\n"), "", &["line 80002, column 2"]);
    // Nothing above showed the decimal mark, so this is not quietly a thousand.
    refused(format!("{long}3;1.000\r\n"), "", &["line 80002", "--decimal"]);
    assert_eq!(rows(&read(format!("{long}3;1,5"), ""))[80_000], [3.0, 1.5]);
}

#[test]
fn files_without_data() {
    refused("", "", &["empty"]);
    refused("\n \n", "", &["no rows"]);
    refused("a,b,c\n", "", &["no numbers"]);
    refused("1,2,3\n", "--header yes", &["no rows"]);
    refused(CLEAN, "--skip-lines 9", &["no rows"]);
}
