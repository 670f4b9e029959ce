//! Not written yet.

use super::{Algorithm, Finish, Monitor, Outcome, Problem};
use crate::error::{Error, Result};
use crate::matrix::Memory;
use crate::objective::Point;

pub(super) struct Soc;

impl Soc {
    pub fn new(_: &mut Memory, _: &mut Problem<'_>) -> Result<Self> {
        Ok(Self)
    }
}

impl Algorithm for Soc {
    fn run(
        &mut self,
        _: &mut Problem<'_>,
        _: &mut Point,
        _: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)> {
        Err(Error::Unsupported { what: "soc", reason: "yet" })
    }
}
