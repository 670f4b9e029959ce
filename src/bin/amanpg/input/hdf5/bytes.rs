//! A file as the HDF5 parser reads it. It asks for every name's few bytes apart, and a system call
//! for each would take as long as the matrix.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::{Mutex, PoisonError};

use hdf5_pure::{FormatError, Source};

/// Shorter reads are served from a block of this size.
const BLOCK_BYTES: usize = 16 << 10;

pub struct Bytes {
    file: File,
    length: u64,
    /// Where the last block starts, and its bytes.
    block: Mutex<(u64, Vec<u8>)>,
}

impl Bytes {
    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self { length: file.metadata()?.len(), file, block: Mutex::default() })
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let available = self.length.saturating_sub(offset).min(BLOCK_BYTES as u64) as usize;
        if buffer.len() >= available {
            return self.file.read_exact_at(buffer, offset);
        }
        let (start, block) = &mut *self.block.lock().unwrap_or_else(PoisonError::into_inner);
        if offset < *start || offset + buffer.len() as u64 > *start + block.len() as u64 {
            let mut next = vec![0; available];
            self.file.read_exact_at(&mut next, offset)?;
            (*start, *block) = (offset, next);
        }
        buffer.copy_from_slice(&block[(offset - *start) as usize..][..buffer.len()]);
        Ok(())
    }
}

impl Source for Bytes {
    fn len(&self) -> u64 {
        self.length
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), FormatError> {
        self.read(offset, buffer).map_err(|error| FormatError::Source(error.to_string()))
    }
}
