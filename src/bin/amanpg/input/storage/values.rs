//! A run of numbers in either precision.

use std::ops::{Deref, DerefMut, Range};

use bytemuck::Pod;
use memmap2::MmapMut;

pub enum Values {
    Double(Buffer<f64>),
    Single(Buffer<f32>),
}

/// Numbers on the heap, or in an aligned range of a file that is mapped copy-on-write.
pub enum Buffer<T> {
    Owned(Vec<T>),
    Mapped(MmapMut, Range<usize>),
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Self::Double(values) => values.len(),
            Self::Single(values) => values.len(),
        }
    }

    pub fn truncate(&mut self, len: usize) {
        match self {
            Self::Double(values) => values.truncate(len),
            Self::Single(values) => values.truncate(len),
        }
    }
}

impl From<Vec<f64>> for Values {
    fn from(values: Vec<f64>) -> Self {
        Self::Double(Buffer::Owned(values))
    }
}

impl From<Vec<f32>> for Values {
    fn from(values: Vec<f32>) -> Self {
        Self::Single(Buffer::Owned(values))
    }
}

impl<T> Buffer<T> {
    fn truncate(&mut self, len: usize) {
        match self {
            Self::Owned(values) => values.truncate(len),
            Self::Mapped(_, range) => range.end = range.end.min(range.start + len * size_of::<T>()),
        }
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Owned(values) => values,
            Self::Mapped(map, range) => bytemuck::cast_slice(&map[range.clone()]),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Owned(values) => values,
            Self::Mapped(map, range) => bytemuck::cast_slice_mut(&mut map[range.clone()]),
        }
    }
}
