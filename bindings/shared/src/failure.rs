//! Why a call gave no result.

use std::fmt;

/// Why a call gave no result.
#[derive(Debug)]
pub enum Failure {
    /// An argument is not of the kind that it must be. The text names it as the user knows it.
    Argument(String),
    /// The library refused.
    Library(amanpg::Error),
    /// The system would not start a thread.
    Thread(std::io::Error),
}

/// A result whose error is a [`Failure`].
pub type Result<T> = std::result::Result<T, Failure>;

impl From<amanpg::Error> for Failure {
    fn from(error: amanpg::Error) -> Self {
        Self::Library(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument(message) => message.fmt(formatter),
            Self::Library(error) => error.fmt(formatter),
            Self::Thread(error) => write!(formatter, "cannot start a thread: {error}"),
        }
    }
}
