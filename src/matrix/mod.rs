//! Borrowed strided views and aligned owned buffers.

mod buffer;
mod compressed;
mod layout;
mod linear_map;
mod memory;
mod owned;
mod sparse;
mod view;
mod view_mut;

pub(crate) use buffer::{Buffer, CACHE_LINE};
pub(crate) use compressed::Lane;
pub use compressed::SparseIndex;
pub(crate) use linear_map::Implicit;
pub use linear_map::LinearMap;
pub(crate) use memory::{Memory, column_stride};
pub use owned::Matrix;
pub use sparse::SparseRef;
pub use view::MatRef;
pub use view_mut::MatMut;

/// An entry type: `f64` or `f32`. The trait is sealed.
pub trait Scalar: sealed::Float {}

impl Scalar for f64 {}
impl Scalar for f32 {}

pub(crate) mod sealed {
    use std::ops::{Add, Mul, Neg, Sub};

    pub trait Float:
        bytemuck::Pod
        + Into<f64>
        + PartialOrd
        + Add<Output = Self>
        + Sub<Output = Self>
        + Mul<Output = Self>
        + Neg<Output = Self>
        + Send
        + Sync
    {
        fn rounded(value: f64) -> Self;
    }

    impl Float for f64 {
        #[inline(always)]
        fn rounded(value: f64) -> Self {
            value
        }
    }

    impl Float for f32 {
        #[inline(always)]
        fn rounded(value: f64) -> Self {
            value as f32
        }
    }
}
