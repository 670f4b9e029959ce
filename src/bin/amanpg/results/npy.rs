//! Writes NumPy's .npy format.

use std::io::{self, Write};

use npyz::WriterBuilder;

/// Writes an f64 matrix in C order, which every reader of the format takes.
pub fn write(
    out: &mut dyn Write,
    rows: usize,
    cols: usize,
    entry: impl Fn(usize, usize) -> f64,
) -> io::Result<()> {
    let mut writer = npyz::WriteOptions::<f64>::new()
        .default_dtype()
        .shape(&[rows as u64, cols as u64])
        .writer(out)
        .begin_nd()?;
    for row in 0..rows {
        writer.extend((0..cols).map(|col| entry(row, col)))?;
    }
    writer.finish()
}
