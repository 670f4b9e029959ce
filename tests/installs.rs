//! The build script finds OpenBLAS and LAPACKE in mock copies of each system's layout, and
//! `install-packages` names what a system without apt needs.
#![cfg(all(feature = "openblas", feature = "cli", target_os = "linux"))]

use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

#[path = "../build.rs"]
mod script;

/// The other tests run this one in a process of its own, with the variables that Cargo sets.
#[test]
fn as_the_script() {
    if env::var_os("MOCK_PREFIX").is_some() {
        println!();
        script::main();
    }
}

/// A linker that is blind to this machine's own OpenBLAS and LAPACKE.
const LINKER: &str = r#"#!/bin/sh
for name in openblas lapacke; do
    case " $* " in *" -l$name "*) ;; *) continue ;; esac
    for folder in "$@" "$LIBRARY_PATH"; do
        [ -e "${folder#-L}/lib$name.so" ] && continue 2
    done
    exit 1
done
exec cc "$@" -L "$LIBRARY_PATH"
"#;

const BLAS: &str = "int cblas_dgemm(void) { return 40; }";
const LAPACKE: &str = "int LAPACKE_dgesvd_work(void) { return 2; }";

/// A folder with `system/` for the linker's own, and the prefixes `conda/` and `brew/`.
struct Machine(tempfile::TempDir);

impl Machine {
    fn new() -> Self {
        let machine = Self(tempfile::tempdir().unwrap());
        machine.save("linker", LINKER);
        machine
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn save(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn with_library(self, folder: &str, name: &str, functions: &[&str]) -> Self {
        self.save(&format!("{folder}/{name}.c"), &functions.join("\n"));
        let compile = format!("-shared -fPIC {name}.c -o lib{name}.so");
        output(Command::new("cc").args(compile.split(' ')).current_dir(self.path(folder)));
        self
    }

    fn with_package(self, folder: &str, name: &str, functions: &[&str]) -> Self {
        let flags = format!("-L{} -l{name}", self.path(folder).display());
        let description = format!("Name: {name}\nDescription:\nVersion: 1\nLibs: {flags}\n");
        self.save(&format!("pkgconfig/{name}.pc"), &description);
        self.with_library(folder, name, functions)
    }

    /// What the build script tells Cargo.
    fn directives(&self) -> Vec<(String, String)> {
        let version = output(Command::new("rustc").arg("-vV"));
        let host = version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap();
        let mut script = Command::new(env::current_exe().unwrap());
        script.args(["--exact", "as_the_script", "--nocapture"]).env_remove("PKG_CONFIG_PATH");
        script.envs([("RUSTC", "rustc"), ("HOST", host), ("TARGET", host)]);
        for (variable, name) in [
            ("MOCK_PREFIX", ""),
            ("OUT_DIR", ""),
            ("RUSTC_LINKER", "linker"),
            ("PKG_CONFIG_LIBDIR", "pkgconfig"),
            ("LIBRARY_PATH", "system"),
            ("CONDA_PREFIX", "conda"),
            ("HOMEBREW_PREFIX", "brew"),
        ] {
            script.env(variable, self.path(name));
        }
        let parse = |line: &str| {
            let (key, value) =
                line.strip_prefix("cargo:")?.trim_start_matches(':').split_once('=')?;
            Some((key.to_owned(), value.to_owned()))
        };
        output(&mut script).lines().filter_map(parse).collect()
    }

    /// Asserts the libraries that are chosen, and that a program linked with them reaches the mocks.
    #[track_caller]
    fn assert_links(&self, expected: &[&str]) {
        let calls = "int cblas_dgemm(void), LAPACKE_dgesvd_work(void);
            int main(void) { return cblas_dgemm() + LAPACKE_dgesvd_work(); }";
        self.save("user.c", calls);
        let mut link = Command::new("sh");
        link.args(["linker", "user.c", "-o", "user"]).current_dir(&self.0);
        let mut libraries = Vec::new();
        for (key, value) in self.directives() {
            match key.as_str() {
                "rustc-link-search" => link.arg(value.replace("native=", "-L")),
                "rustc-link-arg" => link.arg(value),
                "rustc-link-lib" => {
                    libraries.push(value.clone());
                    link.arg(format!("-l{value}"))
                }
                _ => continue,
            };
        }
        assert_eq!(libraries, expected);
        output(link.env("LIBRARY_PATH", self.path("system")));
        let mut user = Command::new(self.path("user"));
        let status = user.env("LD_LIBRARY_PATH", self.path("system")).status().unwrap();
        assert_eq!(status.code(), Some(42));
    }
}

#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn two_packages_as_on_debian() {
    let machine = Machine::new().with_package("blas", "openblas", &[BLAS]);
    machine.with_package("lapack", "lapacke", &[LAPACKE]).assert_links(&["lapacke", "openblas"]);
}

#[test]
fn lapacke_inside_a_package_or_beside_it() {
    Machine::new().with_package("lib", "openblas", &[BLAS, LAPACKE]).assert_links(&["openblas"]);
    let machine = Machine::new().with_package("lib", "openblas", &[BLAS]);
    machine.with_library("lib", "lapacke", &[LAPACKE]).assert_links(&["lapacke", "openblas"]);
}

#[test]
fn no_package_files_as_on_fedora() {
    Machine::new().with_library("system", "openblas", &[BLAS, LAPACKE]).assert_links(&["openblas"]);
    let machine = Machine::new().with_library("system", "openblas", &[BLAS]);
    machine.with_library("system", "lapacke", &[LAPACKE]).assert_links(&["lapacke", "openblas"]);
}

#[test]
fn the_prefixes_of_conda_and_homebrew() {
    for folder in ["conda/lib", "brew/opt/openblas/lib"] {
        // The package is passed over, as nothing gives it LAPACKE.
        let machine = Machine::new().with_package("lib", "openblas", &[BLAS]);
        machine.with_library(folder, "openblas", &[BLAS, LAPACKE]).assert_links(&["openblas"]);
    }
}

#[test]
fn without_lapacke_the_packages_are_named() {
    let directives = Machine::new().with_package("lib", "openblas", &[BLAS]).directives();
    let has = |key, part| directives.iter().any(|each| each.0 == key && each.1.contains(part));
    assert!(has("warning", "brew install openblas") && has("rustc-link-lib", "is-missing"));
}

#[test]
fn a_system_without_apt_is_told_its_own_packages() {
    for (manager, advice) in [
        ("dnf", "dnf install gcc openblas-devel lapack-devel"),
        ("brew", "brew install openblas"),
        ("conda", "c-compiler openblas"),
        ("unknown", "gcc libopenblas-dev liblapacke-dev"),
    ] {
        let machine = Machine::new();
        symlink("/bin/false", machine.path(manager)).unwrap();
        let mut script =
            Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/install-packages"));
        script.args(["gcc", "libopenblas-dev", "liblapacke-dev"]).env("PATH", machine.path(""));
        let printed = output(&mut script);
        assert!(printed.contains(advice), "{printed}");
    }
}
