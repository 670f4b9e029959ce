//! A scratch folder to run the command in, and readers for what it writes.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const AMANPG: &str = env!("CARGO_BIN_EXE_amanpg");
pub const SAMPLES: usize = 20;
pub const VARIABLES: usize = 12;

/// A temporary folder that holds data.csv, the content of [`Table::example`].
pub struct Scratch(tempfile::TempDir);

/// What a run printed.
pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        Table::example().save(&scratch.path("data.csv"));
        scratch
    }

    /// With the inputs of tests/cases under `cases`.
    pub fn with_cases() -> Self {
        let scratch = Self::new();
        let cases = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");
        std::os::unix::fs::symlink(cases, scratch.path("cases")).unwrap();
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The command, with arguments split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(AMANPG);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Runs a shell script in which `"$0"` is the command.
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script, AMANPG]).current_dir(&self.0);
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Printed {
        expect(0, &mut self.command(arguments))
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        expect(0, self.command(arguments).arg("--json")).json()
    }

    /// Asserts the exit status, and that standard error mentions `cause`.
    #[track_caller]
    pub fn fails(&self, status: i32, arguments: &str, cause: &str) {
        let stderr = expect(status, &mut self.command(arguments)).stderr;
        assert!(stderr.contains(cause), "`{arguments}` did not mention {cause}: {stderr}");
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn table(&self, name: &str) -> Table {
        Table::load(&self.path(name))
    }

    /// The variables of a component of the folder `result`.
    pub fn chosen(&self, component: usize) -> Vec<String> {
        let Table { names, rows, .. } = self.table("result/loadings.csv");
        names
            .into_iter()
            .zip(rows)
            .filter(|(_, row)| row[component] != 0.0)
            .map(|it| it.0)
            .collect()
    }

    /// The shape and the entries, in C order, of a .npy file.
    pub fn npy(&self, name: &str) -> (Vec<u64>, Vec<f64>) {
        let bytes = fs::read(self.path(name)).unwrap();
        let file = npyz::NpyFile::new(&bytes[..]).unwrap();
        assert_eq!(file.order(), npyz::Order::C);
        (file.shape().to_vec(), file.into_vec().unwrap())
    }

    /// Every entry of a folder, with the bytes of those that are files.
    pub fn contents(&self, folder: &str) -> BTreeMap<String, Option<Vec<u8>>> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        entries
            .map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).ok()))
            .collect()
    }
}

impl Printed {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn expect(status: i32, command: &mut Command) -> Printed {
    let output = command.output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{command:?}: {stderr}");
    Printed { stdout: String::from_utf8(output.stdout).unwrap(), stderr }
}

/// A CSV file with a header and row names.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub columns: Vec<String>,
    pub names: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

impl Table {
    /// Two factors, each behind a third of the variables, with noise, offsets and unequal scales.
    pub fn example() -> Self {
        let entry = |i: usize, j: usize| {
            let factor = [(i as f64).sin(), 0.8 * (2.3 * i as f64).cos(), 0.0][j % 3];
            let noise = (((i + 1) * (i + 7) * (j + 2) * (j + 5)) as f64).sin();
            (factor + 0.4 * noise) * (1 + j) as f64 + 10.0
        };
        Self {
            columns: (0..VARIABLES).map(|j| format!("gene{j}")).collect(),
            names: (0..SAMPLES).map(|i| format!("mouse{i}")).collect(),
            rows: (0..SAMPLES).map(|i| (0..VARIABLES).map(|j| entry(i, j)).collect()).collect(),
        }
    }

    pub fn column(&self, j: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row[j]).collect()
    }

    /// The table with only these columns, in this order.
    pub fn select(&self, columns: impl IntoIterator<Item = usize>) -> Self {
        let columns: Vec<_> = columns.into_iter().collect();
        Self {
            columns: columns.iter().map(|&j| self.columns[j].clone()).collect(),
            names: self.names.clone(),
            rows: self.rows.iter().map(|row| columns.iter().map(|&j| row[j]).collect()).collect(),
        }
    }

    pub fn save(&self, path: &Path) {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_path(path).unwrap();
        writer.serialize(("sample", &self.columns)).unwrap();
        for record in self.names.iter().zip(&self.rows) {
            writer.serialize(record).unwrap();
        }
        writer.flush().unwrap();
    }

    pub fn load(path: &Path) -> Self {
        let mut reader = csv::Reader::from_path(path).unwrap();
        let columns = reader.headers().unwrap().iter().skip(1).map(String::from).collect();
        let records = reader.records().map(Result::unwrap);
        let (names, rows) = records
            .map(|record| {
                (
                    record[0].to_owned(),
                    record.iter().skip(1).map(|cell| cell.parse().unwrap()).collect(),
                )
            })
            .unzip();
        Self { columns, names, rows }
    }
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Asserts that `object` has each of these keys, which scripts rely on.
#[track_caller]
pub fn assert_keys(object: &Value, keys: &str) {
    for key in keys.split(' ') {
        assert!(object.get(key).is_some(), "no {key} in {object}");
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
