//! What passes between a host language and the library.

use amanpg::Matrix;

/// Named values, in order.
pub type Record = Vec<(&'static str, Value)>;

/// An argument or a result.
pub enum Value {
    /// `None` or `NULL`.
    Absent,
    /// True or false.
    Flag(bool),
    /// A string.
    Text(String),
    /// One number.
    Number(f64),
    /// One whole number.
    Count(usize),
    /// A vector. Every numeric argument but a matrix comes as one.
    Numbers(Vec<f64>),
    /// A vector of whole numbers.
    Counts(Vec<usize>),
    /// A matrix.
    Matrix(Matrix),
    /// A list.
    List(Vec<Value>),
    /// A dictionary or a named list.
    Record(Record),
}

macro_rules! from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from!(&str => Text, String => Text, f64 => Number, usize => Count, Vec<f64> => Numbers,
    Vec<usize> => Counts, Matrix => Matrix, Vec<Value> => List, Record => Record);

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Absent, Into::into)
    }
}

/// A [`Record`] of `name: value` pairs, of any types that make a [`Value`].
macro_rules! record {
    ($($name:ident: $value:expr),* $(,)?) => {
        vec![$((stringify!($name), $crate::Value::from($value))),*]
    };
}

pub(crate) use record;
