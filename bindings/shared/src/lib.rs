//! amanpg's calls over named values, so that Python and R translate values and nothing else.
//!
//! A binding lends its data, turns its arguments into [`Arguments`], makes a [`call`], and turns
//! the [`Record`] that comes back into a dictionary or a list.

mod arguments;
mod failure;
mod operations;
mod options;
mod results;
mod value;
mod watch;

pub use arguments::Arguments;
pub use failure::{Failure, Result};
pub use operations::Input;
pub use value::{Record, Value};
pub use watch::call;
