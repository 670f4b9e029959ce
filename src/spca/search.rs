//! Not written yet.

use super::prepared::{Prepared, Solved};
use crate::error::{Error, Result};
use crate::solver::Observer;

pub(super) fn solve(_: &mut Prepared<'_>, _share: f64, _: &mut Observer<'_>) -> Result<Solved> {
    Err(Error::Unsupported { what: "a sparsity target", reason: "yet" })
}
