//! The types of number that a .npy file may hold.

use anyhow::{Result, bail};

use crate::input::names::cite;

/// A type of number and its byte order.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    class: Class,
    size: usize,
    big_endian: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Class {
    Float,
    Signed,
    Unsigned,
}

const NATIVE_IS_BIG: bool = cfg!(target_endian = "big");

impl Element {
    /// Parses a NumPy type string such as `<f8`.
    pub fn parse(descr: &str) -> Result<Self> {
        let big_endian = descr.starts_with('>') || (NATIVE_IS_BIG && !descr.starts_with('<'));
        let (class, size) = match *descr.trim_start_matches(['<', '>', '=', '|']).as_bytes() {
            [b'f', size @ (b'2' | b'4' | b'8')] => (Class::Float, size),
            [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (Class::Signed, size),
            [b'u', size @ (b'1' | b'2' | b'4' | b'8')] | [b'b', size @ b'1'] => {
                (Class::Unsigned, size)
            }
            ref other => bail!(
                "the array holds {} (dtype {}); save it with .astype(float)",
                match other.first() {
                    Some(b'O') => "Python objects",
                    Some(b'c') => "complex numbers",
                    Some(b'U' | b'S') => "text",
                    _ => "an unsupported type",
                },
                cite(descr)
            ),
        };
        Ok(Self { class, size: usize::from(size - b'0'), big_endian })
    }

    /// Bytes per element.
    pub fn size(self) -> usize {
        self.size
    }

    /// Whether `f32` is the type to keep the elements in.
    pub fn is_single(self) -> bool {
        self.class == Class::Float && self.size <= 4
    }

    pub fn is_float(self) -> bool {
        self.class == Class::Float
    }

    /// Whether the bytes are this machine's `f32` or `f64` as they stand.
    pub fn is_native_float(self) -> bool {
        self.is_float() && self.size >= 4 && self.big_endian == NATIVE_IS_BIG
    }

    /// Whether the bytes are this machine's `u32` or `i32` as they stand.
    #[cfg(any(feature = "archives", feature = "hdf5"))]
    pub fn is_native_index(self) -> bool {
        !self.is_float() && self.size == 4 && self.big_endian == NATIVE_IS_BIG
    }

    /// Appends the elements in `bytes` to `values`, through `store`.
    pub fn decode<T>(self, bytes: &[u8], values: &mut Vec<T>, store: impl Fn(f64) -> T) {
        // One loop per type, so that each compiles to vector code.
        macro_rules! decode_as {
            ($type:ty, $widen:expr) => {{
                let elements = bytes.as_chunks().0.iter();
                if self.big_endian {
                    values.extend(elements.map(|&x| store($widen(<$type>::from_be_bytes(x)))));
                } else {
                    values.extend(elements.map(|&x| store($widen(<$type>::from_le_bytes(x)))));
                }
            }};
        }
        match (self.class, self.size) {
            (Class::Float, 2) => decode_as!(u16, widen_half),
            (Class::Float, 4) => decode_as!(f32, f64::from),
            (Class::Float, _) => decode_as!(f64, f64::from),
            (Class::Signed, 1) => decode_as!(i8, f64::from),
            (Class::Signed, 2) => decode_as!(i16, f64::from),
            (Class::Signed, 4) => decode_as!(i32, f64::from),
            (Class::Signed, _) => decode_as!(i64, |x| x as f64),
            (Class::Unsigned, 1) => decode_as!(u8, f64::from),
            (Class::Unsigned, 2) => decode_as!(u16, f64::from),
            (Class::Unsigned, 4) => decode_as!(u32, f64::from),
            (Class::Unsigned, _) => decode_as!(u64, |x| x as f64),
        }
    }
}

/// The value of an IEEE 754 half: a sign, 5 bits of exponent and 10 of fraction.
pub fn widen_half(bits: u16) -> f64 {
    let (exponent, fraction) = (bits >> 10 & 0x1f, bits & 0x3ff);
    let magnitude = match (exponent, fraction) {
        (0x1f, 0) => f64::INFINITY,
        (0x1f, _) => f64::NAN,
        (0, _) => f64::from(fraction),
        _ => f64::from(0x400 + fraction) * f64::from(1_u32 << (exponent - 1)),
    } / f64::from(1 << 24);
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}
