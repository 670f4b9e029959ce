//! Names read back as what they name, and matrices as the entries that they hold.

use amanpg::{Backend, Method};

use crate::support::*;

#[test]
fn every_method_and_back_end_is_read_from_its_name() {
    Method::ALL.iter().for_each(|&each| assert_eq!(each.to_string().parse(), Ok(each)));
    Backend::ALL.iter().for_each(|&each| assert_eq!(each.to_string().parse(), Ok(each)));
}

#[test]
fn an_unknown_name_is_refused_with_the_choices() {
    let message = "mkl".parse::<Backend>().unwrap_err().to_string();
    assert!(message.starts_with("there is no back end named \"mkl\"; choose from tuned, "));
}

#[test]
fn a_matrix_gives_its_entries_in_either_order() {
    let a = matrix(2, 3, |i, j| (10 * i + j) as f64);
    assert_eq!(a.to_row_major(), [0.0, 1.0, 2.0, 10.0, 11.0, 12.0]);
    assert_eq!(a.to_col_major(), [0.0, 10.0, 1.0, 11.0, 2.0, 12.0]);
    for layout in LAYOUTS {
        assert_eq!(layout.double(&a).view().to_row_major(), a.to_row_major());
    }
    assert!(zeros(0, 3).to_row_major().is_empty() && zeros(3, 0).to_col_major().is_empty());
}
