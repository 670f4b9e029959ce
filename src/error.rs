//! The crate's one error type.

/// Why a call failed. Rows, columns and variables are counted from 0.
///
/// A solve that merely stops early is no error: see [`Status`](crate::Status).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A matrix holds a NaN or an infinity.
    #[error("{what} holds {value} at row {row}, column {column} (counted from 0)")]
    NonFinite {
        /// The matrix at fault.
        what: &'static str,
        /// The row of the first such entry.
        row: usize,
        /// Its column.
        column: usize,
        /// The entry.
        value: f64,
    },
    /// Data that is to be normalised holds a negative value.
    #[error(
        "the data holds {value} at row {row}, column {column} (counted from 0), but normalising takes only values that are not negative; it may be normalised already"
    )]
    Negative {
        /// The row of the first such entry.
        row: usize,
        /// Its column.
        column: usize,
        /// The entry.
        value: f64,
    },
    /// Finite input led to a result that `f64` cannot hold.
    #[error("{what} is not finite; rescale the input")]
    Overflow {
        /// The quantity at fault.
        what: &'static str,
    },
    /// The squares of a variable's values do not fit in `f64`.
    #[error(
        "variable {variable} (counted from 0) has magnitude {magnitude:e}, outside 1e-150 to 1e150; rescale it"
    )]
    OutOfRange {
        /// The column of the data.
        variable: usize,
        /// Its size.
        magnitude: f64,
    },
    /// No components were asked for.
    #[error("the number of components must be at least 1")]
    NoComponents,
    /// More components were asked for than there are independent directions.
    #[error("cannot find {components} component(s): the rank is only {rank}, to working precision")]
    RankTooSmall {
        /// The number asked for.
        components: usize,
        /// The numerical rank, after centring where that is on.
        rank: usize,
    },
    /// A setting or argument is outside its range.
    #[error("{name} is {value}, but must be {requirement}")]
    InvalidValue {
        /// The setting or argument.
        name: &'static str,
        /// What was given.
        value: f64,
        /// What is allowed.
        requirement: &'static str,
    },
    /// A name is none of those that a choice has.
    #[error("there is no {what} named {name:?}; choose from {}", known.join(", "))]
    UnknownName {
        /// The kind of choice, such as `method`.
        what: &'static str,
        /// What was given.
        name: String,
        /// What is allowed.
        known: Vec<&'static str>,
    },
    /// A matrix or list does not fit the others.
    #[error("{what} is {} × {}, but must be {} × {}", found.0, found.1, expected.0, expected.1)]
    ShapeMismatch {
        /// The argument at fault.
        what: &'static str,
        /// The rows and columns it needs.
        expected: (usize, usize),
        /// The rows and columns it has.
        found: (usize, usize),
    },
    /// A point that must lie on the Stiefel manifold is far from it.
    #[error("{what} is far from orthonormal: max |XᵀX − I| is {deviation:.1e}")]
    NotOrthonormal {
        /// The argument at fault.
        what: &'static str,
        /// The largest entry of |XᵀX − I|.
        deviation: f64,
    },
    /// A matrix cannot be a covariance matrix.
    #[error("the covariance matrix {reason} at row {row}, column {column} (counted from 0)")]
    NotCovariance {
        /// What is wrong with the entry.
        reason: &'static str,
        /// The entry's row.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// A covariance matrix has a negative eigenvalue that is too large to pass over. Where the
    /// variables are scaled to unit norm, the eigenvalues are those of the correlations.
    #[error(
        "the covariance matrix is far from positive semidefinite: its least eigenvalue is {}, and its largest {}. The likely cause is that its entries come from different samples, as with pairwise deletion of missing values; compute it from complete or imputed samples",
        figure(*least),
        figure(*largest)
    )]
    NotSemidefinite {
        /// The least eigenvalue.
        least: f64,
        /// The largest.
        largest: f64,
    },
    /// A view's shape and strides do not fit its slice.
    #[error("invalid {rows} × {columns} view: {reason}")]
    InvalidLayout {
        /// The rows claimed.
        rows: usize,
        /// The columns claimed.
        columns: usize,
        /// What is wrong.
        reason: &'static str,
    },
    /// A sparse matrix's offsets or indices are inconsistent.
    #[error("invalid sparse matrix: {reason}, in compressed row or column {lane}")]
    InvalidSparse {
        /// The column (CSC) or row (CSR) at fault.
        lane: usize,
        /// What is wrong.
        reason: &'static str,
    },
    /// A size overflows, is past the 32-bit limit of BLAS, or cannot be allocated.
    #[error("a {rows} × {columns} matrix is too large for this machine")]
    TooLarge {
        /// Its rows.
        rows: usize,
        /// Its columns.
        columns: usize,
    },
    /// The two points are too far apart for the inverse retraction to exist.
    #[error("no inverse retraction exists: XᵀY has an eigenvalue without a positive real part")]
    NoInverseRetraction,
    /// The request is valid, but not in this combination or on this machine.
    #[error("{what} is not available {reason}")]
    Unsupported {
        /// What was asked for.
        what: &'static str,
        /// What stands in its way.
        reason: &'static str,
    },
    /// The condition of [`stop_when`](crate::SparsePca::stop_when) held before there were any
    /// loadings to return.
    #[error("interrupted before there was a result")]
    Interrupted,
    /// Another MPI rank failed, and returned the error itself.
    #[cfg(feature = "mpi")]
    #[error("{message}")]
    OnAnotherRank {
        /// The lowest rank that failed.
        rank: usize,
        /// What its error says.
        message: String,
    },
    /// A LAPACK routine reported a failure.
    #[error("LAPACK's {routine} failed with info = {info}")]
    Lapack {
        /// The routine's name.
        routine: &'static str,
        /// Its `info` code.
        info: i32,
    },
}

impl Error {
    /// The same error, with its variable counted among all when this process's start at `first`.
    pub(crate) fn among_variables_from(mut self, first: usize) -> Self {
        match &mut self {
            Self::NonFinite { what: "the data", column: variable, .. }
            | Self::NonFinite { row: variable, .. }
            | Self::Negative { column: variable, .. }
            | Self::OutOfRange { variable, .. } => *variable += first,
            _ => {}
        }
        self
    }
}

/// A number for a message, with at least two digits on any scale.
pub(crate) fn figure(value: f64) -> String {
    if (0.1..1e5).contains(&value.abs()) { format!("{value:.2}") } else { format!("{value:.1e}") }
}

/// A result whose error is this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Fails with [`Error::InvalidValue`] unless `holds`.
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<()> {
    let error = Error::InvalidValue { name, value, requirement };
    if holds { Ok(()) } else { Err(error) }
}

pub(crate) fn require_positive(name: &'static str, value: f64) -> Result<()> {
    require(value > 0.0 && value.is_finite(), name, value, "positive and finite")
}

pub(crate) fn require_non_negative(name: &'static str, value: f64) -> Result<()> {
    require(value >= 0.0 && value.is_finite(), name, value, "finite and not negative")
}

pub(crate) fn require_finite(what: &'static str, value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(Error::Overflow { what }) }
}

pub(crate) fn require_shape(
    what: &'static str,
    found: (usize, usize),
    expected: (usize, usize),
) -> Result<()> {
    let error = Error::ShapeMismatch { what, expected, found };
    if found == expected { Ok(()) } else { Err(error) }
}
