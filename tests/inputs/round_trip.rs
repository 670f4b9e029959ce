//! Any matrix, written in any mixture of habits, is read back exactly.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

fn matrices() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let value = prop_oneof![-1e3..1e3, -1e-9..1e-9, proptest::num::f64::NORMAL];
    (2..7_usize).prop_flat_map(move |cols| vec(vec(value.clone(), cols), 1..7))
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn tables(
        matrix in matrices(),
        (delimiter, mark) in select(&[(",", "."), ("\t", "."), ("\t", ","), (";", ","), (";", "."), (" ", "."), (" ", ",")]),
        end in select(&["\n", "\r\n", "\r"]),
        corner in select(&[Some("id"), Some("\"\""), None]),
        title in select(&["", "# made today", "Measurements:"]),
        [has_header, has_row_names, has_labels, is_quoted, is_utf16, is_gzipped] in any::<[bool; 6]>(),
    ) {
        let quote = |text: String| if is_quoted { format!("\"{text}\"") } else { text };
        let mut lines = vec![title.to_owned(), String::new()];
        if has_header {
            let mut cells: Vec<_> = corner.filter(|_| has_row_names).map(String::from).into_iter().collect();
            cells.extend((0..matrix[0].len()).map(|col| quote(format!("é{col}"))));
            cells.extend(has_labels.then(|| "kind".into()));
            lines.push(cells.join(delimiter));
        }
        for (row, values) in matrix.iter().enumerate() {
            let mut cells: Vec<_> = has_row_names.then(|| quote(format!("s{row}"))).into_iter().collect();
            cells.extend(values.iter().map(|value| quote(format!("{value:?}").replace('.', mark))));
            cells.extend(has_labels.then(|| quote("red".into())));
            lines.push(cells.join(delimiter));
        }
        let text = lines.join(end);
        let bytes = if is_utf16 { utf16(&format!("\u{feff}{text}"), u16::to_le_bytes) } else { text.into() };
        let dataset = read(if is_gzipped { gzip(bytes) } else { bytes }, "");

        prop_assert_eq!(rows(&dataset), matrix);
        prop_assert_eq!(dataset.variable_names.is_some(), has_header);
        prop_assert_eq!(dataset.sample_names.is_some(), has_row_names);
    }

    #[test]
    fn coordinates_in_any_order(mut entries in vec((0..5_usize, 0..7_usize, -9..9), 0..40), order in 0..3) {
        match order {
            0 => entries.sort_by_key(|entry| entry.0),
            1 => entries.sort_by_key(|entry| entry.1),
            _ => {}
        }
        let mut matrix = [[0.0; 7]; 5];
        let mut text = format!("%%MatrixMarket matrix coordinate integer general\n5 7 {}\n", entries.len());
        for (row, col, value) in entries {
            matrix[row][col] += f64::from(value);
            text += &format!("{} {} {value}\n", row + 1, col + 1);
        }
        let dataset = read(text, "");
        prop_assert_eq!(rows(&dataset), matrix);
        // The library checks that the indices are in order and do not repeat.
        prop_assert!(dataset.data().is_ok());
    }
}
