//! How long a stream is, so that one that will not fit in memory is refused early.
//!
//! Compressed text seldom states its size. It is forecast from the share of the file that has been
//! read, once there has been time to see a fair part.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use indicatif::HumanBytes;

use super::codec::{Codec, explain, explained};
use crate::input::limits::{self, FREE_MEMORY};

/// How long a file is read before the forecast counts.
const PROBATION: Duration = Duration::from_millis(800);
/// By how much a forecast may be too high.
const MARGIN: f64 = 1.1;
/// Text that shrinks more than this is no shorter than its matrix, if it holds one at all.
const HOLLOW_RATIO: f64 = 100.0;

type Count = Rc<Cell<u64>>;

/// What is known of a stream's length. Clones see the same progress.
#[derive(Clone)]
pub struct Extent {
    /// The stream is no longer than this.
    pub max_bytes: u64,
    /// The length before any decompression.
    stored: Option<u64>,
    /// The bytes that each decoder has taken and given.
    layers: Vec<[Count; 2]>,
    /// The bytes that have left the stream.
    position: Count,
    began: Instant,
}

impl Extent {
    pub fn new(stored: Option<u64>) -> Self {
        let max_bytes = stored.unwrap_or(u64::MAX);
        let (layers, position) = Default::default();
        Self { max_bytes, stored, layers, position, began: Instant::now() }
    }

    /// Follows the progress through `stream`.
    pub(super) fn count<R>(&mut self, stream: R) -> Counted<R> {
        self.position = Count::default();
        Counted { stream, count: self.position.clone() }
    }

    /// Decompresses the stream, and from now on describes the outcome.
    pub(super) fn expand(
        &mut self,
        packed: impl Read + 'static,
        codec: &Codec,
    ) -> io::Result<Expanded> {
        let packed = self.count(BufReader::with_capacity(32 << 10, packed));
        let taken = self.position.clone();
        let stream = self.count((codec.decoder)(Box::new(packed))?);
        self.layers.push([taken, self.position.clone()]);
        self.max_bytes = self.max_bytes.saturating_mul(codec.max_ratio);
        Ok(Expanded { stream, name: codec.name, extent: self.clone() })
    }

    /// Fails if what has been read takes `held` bytes, and all of it would not fit at that rate.
    pub fn check_forecast(&self, held: usize) -> Result<()> {
        limits::check_memory(held as u128)?;
        let Some(stored) = self.stored.filter(|_| self.began.elapsed() > PROBATION) else {
            return Ok(());
        };
        let needed = held as f64 * stored as f64 * self.ratio() / self.position.get().max(1) as f64;
        ensure!(
            needed <= MARGIN * *FREE_MEMORY as f64,
            "judging by its start, it needs {} of memory, and {} is free; if the rest is unlike \
             the start, pipe it in uncompressed",
            HumanBytes(needed as u64),
            HumanBytes(*FREE_MEMORY)
        );
        Ok(())
    }

    /// How many bytes each stored one has become.
    fn ratio(&self) -> f64 {
        let ratio = |[taken, given]: &[Count; 2]| given.get() as f64 / taken.get().max(1) as f64;
        self.layers.iter().map(ratio).product()
    }
}

/// A decoder's output.
pub(super) struct Expanded {
    stream: Counted<Box<dyn Read>>,
    name: &'static str,
    extent: Extent,
}

impl Read for Expanded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer).map_err(|error| explain(error, self.name))?;
        if self.extent.ratio() > HOLLOW_RATIO {
            let verdict = self.extent.check_forecast(self.extent.position.get() as usize);
            verdict.map_err(|error| explained(error.to_string()))?;
        }
        Ok(count)
    }
}

pub(super) struct Counted<R> {
    stream: R,
    count: Count,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.count.update(|before| before + count as u64);
        Ok(count)
    }
}

impl<R: BufRead> BufRead for Counted<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.stream.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.stream.consume(count);
        self.count.update(|before| before + count as u64);
    }
}
