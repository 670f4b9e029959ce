//! Each rank finds its own variables in a .npy file of any layout.

use amanpg::Matrix;

use crate::support::*;

#[test]
fn either_order_and_orientation_in_several_types() {
    // Large enough that a rank reads its share in several pieces.
    let data = example(70, 3001);
    let transposed = Matrix::from_view(data.view().transpose()).unwrap();
    let scratch = Scratch::with(&data);
    for (descr, is_fortran) in [("<f8", true), ("<f4", false), (">i2", true)] {
        scratch.save("columns.npy", &data, descr, is_fortran);
        scratch.save("rows.npy", &transposed, descr, is_fortran);
        scratch.assert_same_fit(&[2], "columns.npy -p 2 --lambda 2");
        scratch.assert_same_fit(&[2], "rows.npy -p 2 --lambda 2 --variables-in-rows");
    }
}

#[test]
fn missing_cells_are_mended_and_counted_over_all_ranks() {
    let mut data = example(30, 101);
    for cell in [(3, 40), (4, 40), (2, 100), (9, 70)] {
        data[cell] = f64::NAN;
    }
    let scratch = Scratch::with(&data);
    for (policy, note) in [("mean", "Filled 4 missing cells"), ("drop-variables", "41, 71, 101")] {
        let arguments = format!("fit data.npy -p 3 --lambda 1 --json --missing {policy}");
        let job = scratch.job(3, &arguments);
        assert_eq!(job.stderr.matches(note).count(), 1, "{job:?}");
        assert_same_objective(&job.json(), &scratch.alone(&arguments).json(), policy);
    }
}

#[test]
fn one_process_reads_any_format_and_runs_any_command() {
    let scratch = Scratch::with(&example(5, 5));
    let generated = scratch.alone("generate random --samples 9 --variables 20 --out data.csv");
    assert_eq!(generated.status, Some(0), "{generated:?}");
    scratch.assert_same_fit(&[1], "data.csv -p 2 --nonzeros 5");
}
