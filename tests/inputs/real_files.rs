//! Public files as their users have them, against sums computed elsewhere.

use std::path::PathBuf;
use std::process::Command;

use crate::input;
use crate::support::*;

fn path(name: &str) -> PathBuf {
    let folder = std::env::var_os("AMANPG_DATA").expect("AMANPG_DATA names the data folder");
    PathBuf::from(folder).join("files").join(name)
}

#[test]
#[ignore = "needs the real data sets"]
fn shapes_sums_and_fits() {
    for (name, flags, variables, samples, missing, sum) in [
        ("GSE19161_series_matrix.txt.gz", "", 658, 61, 0, 269210.401285),
        ("GSE51280_series_matrix.txt.gz", "", 123, 24, 29, -12604.322824),
        ("GDS507.soft.gz", "", 22645, 17, 0, 291802678.5),
        ("Leukemia_hgu95av2.gct", "", 12564, 48, 0, 805640589.2),
        ("pbmc_raw.txt", "--variables-in-rows", 230, 80, 0, 19633.0),
        ("Khan_xtrain.csv", "", 2308, 63, 0, -81721.212238),
        ("mtx_10x_chr21", "", 507, 1107, 0, 41549.0),
    ] {
        let dataset = input::read_with_gaps(&path(name), &options(flags)).unwrap();
        assert_eq!((dataset.variables(), dataset.samples()), (variables, samples), "{name}");
        assert_eq!(dataset.variable_names.as_ref().map(Vec::len), Some(variables), "{name}");
        let cells = rows(&dataset).concat();
        assert_eq!(cells.iter().filter(|cell| cell.is_nan()).count(), missing, "{name}");
        let found: f64 = cells.iter().filter(|cell| !cell.is_nan()).sum();
        assert!((found / sum - 1.0).abs() < 1e-10, "{name}: {found}");

        let policies: &[_] = if missing > 0 { &["drop-variables", "mean"] } else { &["error"] };
        for policy in policies {
            let mut fit = Command::new(env!("CARGO_BIN_EXE_amanpg"));
            fit.args(["fit", "-p", "2", "--lambda", "0.5", "--json", "--missing", policy]);
            let output = fit.arg(path(name)).args(flags.split_whitespace()).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
            let shape = [&summary["variables"], &summary["samples"]];
            assert_eq!(shape, [variables, samples], "{name}");
        }
    }
}

#[test]
#[ignore = "needs the real data sets"]
fn empty_cells_under_each_policy() {
    let read = |flags| try_path(&path("GSE51280_series_matrix.txt.gz"), flags);
    assert!(read("").err().unwrap().contains("29 missing cells in 14 variables"));
    assert_eq!(read("--missing drop-variables").unwrap().dropped.len(), 14);
    assert_notice(&read("--missing mean").unwrap(), "29 missing cells");
}
