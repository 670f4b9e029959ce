//! Finds the system's OpenBLAS and LAPACKE when the `openblas` feature asks for them.

pub(crate) fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "openblas")]
    openblas::link();
}

/// LAPACKE may be inside OpenBLAS or beside it, with or without a `.pc` file. Only the linker can
/// tell, so each layout is tried on a small program.
#[cfg(feature = "openblas")]
mod openblas {
    use std::path::{Path, PathBuf};
    use std::process::Command;
    use std::{env, fs};

    const PROGRAM: &str = r#"
        extern "C" { fn cblas_dgemm(); fn LAPACKE_dgesvd_work(); }
        fn main() { unsafe { cblas_dgemm(); LAPACKE_dgesvd_work() } }"#;

    /// One way to find a library.
    struct Library {
        /// Its name, if pkg-config knows it.
        package: Option<&'static str>,
        folders: Vec<PathBuf>,
        names: Vec<String>,
    }

    pub fn link() {
        let blas = [Library::described("openblas")].into_iter().flatten();
        let blas = blas.chain(folders().filter_map(Library::openblas_in));
        let blas: Vec<_> = blas.chain([Library::named("openblas")]).collect();
        let lapacke = [Library::described("lapacke"), Some(Library::named("lapacke"))];

        let layouts: Vec<Vec<&Library>> = (blas.iter())
            .flat_map(|blas| {
                let beside = lapacke.iter().flatten().map(move |lapacke| vec![lapacke, blas]);
                [vec![blas]].into_iter().chain(beside)
            })
            .collect();
        // The trial can fail for reasons of its own, and then pkg-config's word is enough.
        let is_described = |layout: &&Vec<&Library>| {
            layout.len() == 2 && layout.iter().all(|library| library.package.is_some())
        };
        match layouts.iter().find(|layout| links(layout)).or(layouts.iter().find(is_described)) {
            Some(layout) => layout.iter().for_each(|library| library.announce()),
            None => report_missing(),
        }
    }

    /// Where conda and Homebrew keep OpenBLAS, out of sight of pkg-config and the linker.
    fn folders() -> impl Iterator<Item = PathBuf> {
        let prefix = |variable| {
            println!("cargo::rerun-if-env-changed={variable}");
            env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
        };
        let conda = prefix("CONDA_PREFIX").map(|prefix| prefix.join("lib"));
        let homebrew = match prefix("HOMEBREW_PREFIX") {
            Some(prefix) => vec![prefix],
            None => vec!["/opt/homebrew".into(), "/usr/local".into()],
        };
        conda.into_iter().chain(homebrew.into_iter().map(|prefix| prefix.join("opt/openblas/lib")))
    }

    impl Library {
        fn described(package: &'static str) -> Option<Self> {
            let found = pkg_config::Config::new().cargo_metadata(false).probe(package).ok()?;
            Some(Self { package: Some(package), folders: found.link_paths, names: found.libs })
        }

        fn named(name: &str) -> Self {
            Self { package: None, folders: Vec::new(), names: vec![name.into()] }
        }

        fn openblas_in(folder: PathBuf) -> Option<Self> {
            let files = ["libopenblas.so", "libopenblas.dylib", "libopenblas.a"];
            let is_there = files.iter().any(|file| folder.join(file).exists());
            is_there.then(|| Self { folders: vec![folder], ..Self::named("openblas") })
        }

        fn announce(&self) {
            if self.package.is_none_or(|package| pkg_config::probe_library(package).is_err()) {
                for folder in &self.folders {
                    println!("cargo::rustc-link-search=native={}", folder.display());
                }
                self.names.iter().for_each(|name| println!("cargo::rustc-link-lib={name}"));
            }
            // The loader knows only the system's folders. This reaches the command and the tests.
            let is_native = env::var_os("HOST") == env::var_os("TARGET");
            for folder in self.folders.iter().filter(|folder| is_native && !is_system(folder)) {
                println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
            }
        }
    }

    fn is_system(folder: &Path) -> bool {
        ["/lib", "/lib64", "/usr/lib", "/usr/lib64"].iter().any(|root| folder.starts_with(root))
    }

    /// Whether [`PROGRAM`] links with these libraries, in the way that the crate will be linked.
    fn links(libraries: &[&Library]) -> bool {
        let setting = |name| env::var(name).unwrap_or_default();
        let source = Path::new(&setting("OUT_DIR")).join("trial.rs");
        let mut rustc = Command::new(setting("RUSTC"));
        rustc.arg(&source).args(["--cap-lints=allow", "--out-dir", &setting("OUT_DIR")]);
        rustc.args(["--target", &setting("TARGET")]);
        rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
        rustc
            .args(setting("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
        for Library { folders, names, .. } in libraries {
            rustc.args(folders.iter().map(|folder| format!("-Lnative={}", folder.display())));
            rustc.args(names.iter().map(|name| format!("-l{name}")));
        }
        let outcome = fs::write(&source, PROGRAM).and_then(|()| rustc.output());
        let _ = fs::remove_file(source.with_extension(""));
        outcome.is_ok_and(|output| output.status.success())
    }

    /// A missing library stops the build when it links, not here, so that `cargo doc` and
    /// `cargo check` work without one.
    fn report_missing() {
        println!(
            "cargo::warning=cannot find OpenBLAS with LAPACKE. Run one of: \
             `apt-get install pkg-config libopenblas-dev liblapacke-dev`, \
             `dnf install openblas-devel lapack-devel`, `brew install openblas`, \
             `conda install openblas`; or set PKG_CONFIG_PATH or LIBRARY_PATH to find your own"
        );
        // Cargo hides the warnings of registry dependencies; the linker's error cannot be hidden.
        println!("cargo::rustc-link-lib=dylib=openblas-is-missing--install-openblas-and-lapacke");
        // A path that never exists makes the next build look again.
        println!("cargo::rerun-if-changed=openblas-is-missing");
    }
}
