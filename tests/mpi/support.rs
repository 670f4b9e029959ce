//! Jobs in a scratch folder, and .npy files to give them.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use amanpg::{Matrix, generate};
use serde_json::Value;

pub const AMANPG: &str = env!("CARGO_BIN_EXE_amanpg");
pub const RANKS: [usize; 4] = [1, 2, 3, 5];

/// Shared memory between ranks, loopback to the launcher, no other machine, and no endless wait.
const CONFINEMENT: &str = "--mca pml ob1 --mca btl self,vader --mca osc sm --mca plm isolated \
    --mca oob_tcp_if_include lo --mca btl_vader_single_copy_mechanism none \
    --mca mpi_yield_when_idle 1 --oversubscribe --bind-to none --timeout 120 --quiet";

/// Ranks wait by spinning, so jobs side by side would starve each other.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

pub struct Scratch(tempfile::TempDir);

/// What a run printed, and how it ended.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    /// A folder whose data.npy holds `data`.
    pub fn with(data: &Matrix) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        scratch.save("data.npy", data, "<f8", false);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn save(&self, name: &str, data: &Matrix, descr: &str, is_fortran: bool) {
        let (shape, order) = (data.shape(), if is_fortran { "True" } else { "False" });
        let header =
            format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape:?}}}");
        let mut bytes = b"\x93NUMPY\x01\x00\x76\x00".to_vec();
        bytes.extend(format!("{header:117}\n").bytes());
        let (rows, cols) = shape;
        for k in 0..rows * cols {
            let value = data[if is_fortran { (k % rows, k / rows) } else { (k / cols, k % cols) }];
            match descr {
                "<f8" => bytes.extend(value.to_le_bytes()),
                "<f4" => bytes.extend((value as f32).to_le_bytes()),
                ">i2" => bytes.extend(((100.0 * value) as i16).to_be_bytes()),
                _ => panic!("no writer for {descr}"),
            }
        }
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// The command without a launcher. Arguments are split at spaces.
    pub fn alone(&self, arguments: &str) -> Run {
        run(Command::new(AMANPG).args(arguments.split_whitespace()).current_dir(&self.0))
    }

    pub fn job(&self, ranks: usize, arguments: &str) -> Run {
        self.launch(&format!("-n {ranks} @ {arguments}"))
    }

    /// Runs `mpirun` with these arguments, in which `@` stands for the command.
    pub fn launch(&self, arguments: &str) -> Run {
        let words = arguments.split_whitespace();
        let words = words.map(|word| if word == "@" { AMANPG } else { word });
        run(mpirun().args(words).current_dir(&self.0))
    }

    /// Asserts that a job of each size writes the loadings of one process, zeros and names included.
    #[track_caller]
    pub fn assert_same_variables(&self, sizes: &[usize], arguments: &str) {
        let cells = |folder: &str| {
            let text = fs::read_to_string(self.path(folder).join("loadings.csv")).unwrap();
            Vec::from_iter(text.split([',', '\n']).map(|cell| cell.parse().or(Err(cell.into()))))
        };
        self.alone(&format!("fit {arguments} --json --out alone")).json();
        let expected: Vec<Result<f64, String>> = cells("alone");
        for &ranks in sizes {
            self.job(ranks, &format!("fit {arguments} --json --out job")).json();
            let found = cells("job");
            assert_eq!(found.len(), expected.len(), "{ranks}: {arguments}");
            for pair in found.iter().zip(&expected) {
                let agree = match pair {
                    (Ok(a), Ok(b)) => (*a == 0.0) == (*b == 0.0) && (a - b).abs() < 1e-4,
                    (a, b) => a == b,
                };
                assert!(agree, "{ranks}: {arguments}: {pair:?}");
            }
        }
    }

    /// Asserts that a job of each size finds the F of one process.
    #[track_caller]
    pub fn assert_same_fit(&self, sizes: &[usize], arguments: &str) {
        let arguments = format!("fit {arguments} --json");
        let expected = self.alone(&arguments).json();
        for &ranks in sizes {
            let (found, case) =
                (self.job(ranks, &arguments).json(), format!("{ranks}: {arguments}"));
            assert_eq!(found["ranks"].as_u64().unwrap_or(1), ranks as u64, "{case}");
            assert_eq!(found["variables"], expected["variables"], "{case}");
            assert_same_objective(&found, &expected, &case);
            assert!(number(&found["orthogonality_error"]) < 1e-10, "{case}");
        }
    }
}

impl Run {
    /// The one JSON value that a successful run printed.
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, Some(0), "{self:?}");
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Asserts the exit status, and that there is one error, which mentions `cause`.
    #[track_caller]
    pub fn assert_fails(&self, status: i32, cause: &str) {
        let errors: Vec<_> = self.stderr.lines().filter(|line| line.contains("error:")).collect();
        assert_eq!((self.status, errors.len()), (Some(status), 1), "{self:?}");
        assert!(errors[0].contains(cause), "no mention of {cause}: {self:?}");
    }
}

pub fn mpirun() -> Command {
    mpirun_with_grace(0)
}

/// A launcher that, to end a job, waits so many seconds before SIGTERM and again before SIGKILL.
pub fn mpirun_with_grace(seconds: u32) -> Command {
    let mut command = Command::new("mpirun");
    command.args(["--mca", "odls_base_sigkill_timeout", &seconds.to_string()]);
    command.args(CONFINEMENT.split_whitespace());
    command.args(rustix::process::geteuid().is_root().then_some("--allow-run-as-root"));
    command
}

pub fn run(command: &mut Command) -> Run {
    run_while(command, |_| {})
}

pub fn run_while(command: &mut Command, meanwhile: impl FnOnce(&mut Child)) -> Run {
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("mpirun is installed");
    meanwhile(&mut child);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// Three factors of unequal strength behind the variables, with noise, offsets and unequal scales.
pub fn example(samples: usize, variables: usize) -> Matrix {
    let noise = generate::random(samples, variables + 3, 7).unwrap();
    let entry = |i: usize, j: usize| {
        let factor = [1.5, 1.0, 0.7][j % 3] * noise[(i, variables + j % 3)];
        (factor + noise[(i, j)]) * (1 + j % 5) as f64 + j as f64 / 10.0
    };
    Matrix::from_fn(samples, variables, entry).unwrap()
}

#[track_caller]
pub fn assert_same_objective(found: &Value, expected: &Value, case: &str) {
    let (found, expected) = (number(&found["objective"]), number(&expected["objective"]));
    assert!((found - expected).abs() <= 1e-8 * expected.abs(), "{case}: {found} for {expected}");
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
