//! With amanpg's `openblas` feature off, the application links a CBLAS and a LAPACKE.

fn main() -> Result<(), pkg_config::Error> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=BLAS_PACKAGES");
    let packages = std::env::var("BLAS_PACKAGES").unwrap_or_else(|_| "lapacke openblas".into());
    packages.split_whitespace().try_for_each(|package| pkg_config::probe_library(package).map(drop))
}
