//! The C interface. Its names and comments become `amanpg.h`, which opens with the contract that
//! all its functions share: every pointer is null or valid.
//!
//! A pointer to one value is taken as an `Option` of a reference or a `Box`, which has the same
//! representation, so that only buffers and strings need `unsafe`.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod buffers;
mod data;
mod model;
mod options;
mod report;
mod solver;
mod status;

/// The library's version, such as "0.1.0".
#[no_mangle]
pub extern "C" fn amanpg_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
