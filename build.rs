//! Finds the system's OpenBLAS and LAPACKE when the `openblas` feature asks for them.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "openblas")]
    link_system_libraries();
}

/// A missing library stops the build when it links, not here, so that `cargo doc` and
/// `cargo check` work without one. The warning says what to install.
#[cfg(feature = "openblas")]
fn link_system_libraries() {
    // Debian's OpenBLAS has no LAPACKE symbols, so both libraries are needed.
    for library in ["lapacke", "openblas"] {
        if pkg_config::probe_library(library).is_err() {
            println!(
                "cargo::warning=pkg-config cannot find {library}. On Debian or Ubuntu run: \
                 apt-get install pkg-config libopenblas-dev liblapacke-dev"
            );
            // Cargo hides the warnings of registry dependencies; the linker's error cannot be hidden.
            println!(
                "cargo::rustc-link-lib=dylib={library}-is-missing--install-pkg-config-libopenblas-dev-liblapacke-dev"
            );
            // A path that never exists makes the next build look again.
            println!("cargo::rerun-if-changed={library}-is-missing");
        }
    }
}
