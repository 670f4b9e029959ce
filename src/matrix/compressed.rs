//! The arrays of a sparse matrix, in whichever types their owner keeps them.

use std::ops::Range;

use bytemuck::cast_slice;

/// An offset or index type of a sparse matrix: `u32`, `i32`, `u64`, `i64` or `usize`. The trait is
/// sealed.
pub trait SparseIndex: sealed::Index {}

pub(crate) use sealed::{Indices, Values};

mod sealed {
    /// A signed index is read as unsigned, which puts a negative one outside every matrix.
    #[derive(Clone, Copy, Debug)]
    pub enum Indices<'a> {
        Narrow(&'a [u32]),
        Wide(&'a [u64]),
    }

    #[derive(Clone, Copy, Debug)]
    pub enum Values<'a> {
        Single(&'a [f32]),
        Double(&'a [f64]),
    }

    pub trait Index: bytemuck::Pod {}
}

macro_rules! sparse_indices {
    ($($type:ty),*) => {$(
        impl sealed::Index for $type {}
        impl SparseIndex for $type {}
    )*};
}

sparse_indices!(u32, i32, u64, i64, usize);

impl<'a> Indices<'a> {
    pub(super) fn new<I: SparseIndex>(list: &'a [I]) -> Self {
        match size_of::<I>() {
            4 => Self::Narrow(cast_slice(list)),
            _ => Self::Wide(cast_slice(list)),
        }
    }

    pub(super) fn len(self) -> usize {
        match self {
            Self::Narrow(list) => list.len(),
            Self::Wide(list) => list.len(),
        }
    }

    #[inline(always)]
    pub(super) fn at(self, position: usize) -> usize {
        match self {
            Self::Narrow(list) => list[position] as usize,
            Self::Wide(list) => usize::try_from(list[position]).unwrap_or(usize::MAX),
        }
    }
}

impl<'a> Values<'a> {
    pub(super) fn new<T: super::Scalar>(list: &'a [T]) -> Self {
        match size_of::<T>() {
            4 => Self::Single(cast_slice(list)),
            _ => Self::Double(cast_slice(list)),
        }
    }
}

/// Indices with their values: a column of a CSC matrix, a row of a CSR one, or all of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lane<'a> {
    pub indices: Indices<'a>,
    pub values: Values<'a>,
}

impl Lane<'_> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.indices.len()
    }

    /// The bytes of one index and one value.
    pub fn entry_bytes(self) -> usize {
        let index = if matches!(self.indices, Indices::Narrow(_)) { 4 } else { 8 };
        index + if matches!(self.values, Values::Single(_)) { 4 } else { 8 }
    }

    /// The entries at these positions.
    #[inline(always)]
    pub(super) fn stretch(self, positions: Range<usize>) -> Self {
        let indices = match self.indices {
            Indices::Narrow(list) => Indices::Narrow(&list[positions.clone()]),
            Indices::Wide(list) => Indices::Wide(&list[positions.clone()]),
        };
        let values = match self.values {
            Values::Single(list) => Values::Single(&list[positions]),
            Values::Double(list) => Values::Double(&list[positions]),
        };
        Self { indices, values }
    }

    /// The entries whose indices lie in this range.
    #[inline]
    pub(super) fn within(self, range: Range<usize>) -> Self {
        let position = |index: usize| match self.indices {
            Indices::Narrow(list) => list.partition_point(|&i| (i as usize) < index),
            Indices::Wide(list) => list.partition_point(|&i| (i as usize) < index),
        };
        self.stretch(position(range.start)..position(range.end))
    }

    /// Calls `body(index, value)` for each entry, in a loop made for the lane's types.
    #[inline(always)]
    pub fn for_each(self, mut body: impl FnMut(usize, f64)) {
        macro_rules! each {
            ($indices:expr, $values:expr) => {
                for (&index, &value) in $indices.iter().zip($values) {
                    body(index as usize, f64::from(value));
                }
            };
        }
        match (self.indices, self.values) {
            (Indices::Narrow(indices), Values::Single(values)) => each!(indices, values),
            (Indices::Narrow(indices), Values::Double(values)) => each!(indices, values),
            (Indices::Wide(indices), Values::Single(values)) => each!(indices, values),
            (Indices::Wide(indices), Values::Double(values)) => each!(indices, values),
        }
    }
}
