//! Numbers of any stored type that arrive in chunks, from a .npy or an HDF5 file.

use std::io::Read;

use anyhow::{Result, ensure};

use super::Header;
use super::element::Element;
use crate::input::limits;
use crate::input::storage::Values;

/// A multiple of every element's size that stays in cache.
pub const CHUNK_BYTES: usize = 256 << 10;

/// Replaces the bytes by those of the next few elements.
type Refill<'a> = Box<dyn FnMut(&mut Vec<u8>) -> Result<()> + 'a>;

pub struct Array<'a> {
    pub element: Element,
    pub len: usize,
    pub refill: Refill<'a>,
}

impl<'a> Array<'a> {
    /// The elements that `header` describes, which `reader` is at.
    pub fn after(header: Header, mut reader: impl Read + 'a) -> Self {
        let mut remaining = header.data_bytes();
        let refill = move |chunk: &mut Vec<u8>| {
            let wanted = remaining.min(CHUNK_BYTES as u128) as usize;
            chunk.clear();
            chunk.reserve(wanted);
            reader.by_ref().take(wanted as u64).read_to_end(chunk)?;
            ensure!(chunk.len() == wanted, header.cut_short());
            remaining -= wanted as u128;
            Ok(())
        };
        Self { element: header.element, len: header.rows * header.cols, refill: Box::new(refill) }
    }

    /// The elements in single precision if they are stored so, and otherwise in double.
    pub fn values(self) -> Result<Values> {
        Ok(match self.element.is_single() {
            true => self.collect(|x| x as f32)?.into(),
            false => self.collect(|x| x)?.into(),
        })
    }

    pub fn collect<T>(mut self, store: impl Fn(f64) -> T) -> Result<Vec<T>> {
        let (mut items, mut chunk) = (limits::reserve(self.len)?, Vec::new());
        while items.len() < self.len {
            self.next_chunk(&mut chunk)?;
            self.element.decode(&chunk, &mut items, &store);
        }
        Ok(items)
    }

    pub fn next_chunk(&mut self, chunk: &mut Vec<u8>) -> Result<()> {
        (self.refill)(chunk)?;
        ensure!(!chunk.is_empty(), "an array is shorter than it claims, so the file is damaged");
        Ok(())
    }
}
