//! What the kernels ask of an instruction set, and the choice of one at run time.

#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
use super::portable::Portable;
#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512};
use crate::kernels::Backend;
use crate::matrix::Scalar;

/// A register of `T`s.
///
/// Every method needs the instruction set that the type belongs to. Loads and stores need no
/// alignment; the `_first` forms touch only the first `count` lanes, and load zeros in the rest.
pub(crate) trait Vector<T>: Load<T> {
    const LANES: usize;
    unsafe fn splat(value: T) -> Self;
    /// `self` × `factor` + `addend`.
    unsafe fn mul_add(self, factor: Self, addend: Self) -> Self;
    unsafe fn store(self, to: *mut T);
    unsafe fn store_first(self, to: *mut T, count: usize);
    /// The sum of the lanes of each.
    unsafe fn totals(vectors: [Self; 4]) -> [T; 4];
}

/// A register that can be loaded from `S`s, widening them if need be.
pub(crate) trait Load<S>: Copy {
    unsafe fn load(from: *const S) -> Self;
    unsafe fn load_first(from: *const S, count: usize) -> Self;
}

/// Registers, and tiles that leave some of them free for their operands.
pub(crate) trait Instructions {
    type Double: Vector<f64> + Load<f32>;
    type Single: Vector<f32>;
    /// The height in registers, 2 or 3, and the most columns of a [`tile`](super::tile).
    const AXPY_TILE: (usize, usize);
    /// The most columns of a [`dot`](super::dot) tile.
    const DOT_WIDTH: usize;
}

/// A stored type whose products can be computed in `T`.
pub(crate) trait ComputedIn<T>: Scalar {
    type Vector<I: Instructions>: Vector<T> + Load<Self>;
}

impl ComputedIn<f64> for f64 {
    type Vector<I: Instructions> = I::Double;
}

impl ComputedIn<f64> for f32 {
    type Vector<I: Instructions> = I::Double;
}

impl ComputedIn<f32> for f32 {
    type Vector<I: Instructions> = I::Single;
}

/// Code to be compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub(super) trait Kernel {
    /// # Safety
    /// The processor must support `I`.
    unsafe fn run<I: Instructions>(self);
}

/// Proof that this processor supports an instruction set.
#[derive(Clone, Copy)]
pub(crate) struct InstructionSet(Backend);

impl InstructionSet {
    pub fn detect(backend: Backend) -> Option<Self> {
        let supported = match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::TunedAvx512 => {
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512vl")
                    && is_x86_feature_detected!("avx512dq")
            }
            #[cfg(target_arch = "x86_64")]
            Backend::TunedAvx2 => {
                is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
            }
            #[cfg(target_arch = "aarch64")]
            Backend::TunedNeon => std::arch::is_aarch64_feature_detected!("neon"),
            other => other == Backend::TunedPortable,
        };
        supported.then_some(Self(backend))
    }

    /// Whether products in [`words`](super::words) are there, and faster than in single precision.
    pub fn has_words(self) -> bool {
        self.0 != Backend::TunedPortable && Self::detect(Backend::TunedAvx2).is_some()
    }

    #[inline]
    pub(super) fn run(self, kernel: impl Kernel) {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512f,avx512vl,avx512dq")]
        fn with_avx512(kernel: impl Kernel) {
            // SAFETY: this function has the features.
            unsafe { kernel.run::<Avx512>() }
        }

        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2(kernel: impl Kernel) {
            // SAFETY: this function has the features.
            unsafe { kernel.run::<Avx2>() }
        }

        #[cfg(target_arch = "aarch64")]
        #[target_feature(enable = "neon")]
        fn with_neon(kernel: impl Kernel) {
            // SAFETY: this function has the feature.
            unsafe { kernel.run::<Neon>() }
        }

        // SAFETY: `detect` found the features.
        unsafe {
            match self.0 {
                #[cfg(target_arch = "x86_64")]
                Backend::TunedAvx512 => with_avx512(kernel),
                #[cfg(target_arch = "x86_64")]
                Backend::TunedAvx2 => with_avx2(kernel),
                #[cfg(target_arch = "aarch64")]
                Backend::TunedNeon => with_neon(kernel),
                _ => kernel.run::<Portable>(),
            }
        }
    }

    /// Runs `loops`, an `#[inline(always)]` closure, compiled for this instruction set.
    #[inline]
    pub fn enable(self, loops: impl FnOnce()) {
        struct Loops<F>(F);

        impl<F: FnOnce()> Kernel for Loops<F> {
            #[inline(always)]
            unsafe fn run<I: Instructions>(self) {
                self.0();
            }
        }
        self.run(Loops(loops));
    }
}

/// Loads a whole register, or if `PARTIAL` its first `count` lanes.
#[inline(always)]
pub(super) unsafe fn load<V: Load<S>, S, const PARTIAL: bool>(from: *const S, count: usize) -> V {
    // SAFETY: the caller keeps the contract of `Load`.
    unsafe { if PARTIAL { V::load_first(from, count) } else { V::load(from) } }
}
