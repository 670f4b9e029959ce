//! .npz archives: NumPy's arrays by name, or the arrays of one of SciPy's sparse matrices.

use std::fs::File;
use std::io::{self, Read};

use anyhow::{Context, Result, bail, ensure};

use super::{Array, Header, sparse};
use crate::input::dataset::{Dataset, Gaps};
use crate::input::limits::{self, MAX_DIMENSION};
use crate::input::names::{choose, cite};
use crate::input::options::InputOptions;
use crate::input::source::zip::Archive;
use crate::input::storage::Triplets;

pub fn read(file: File, options: &InputOptions) -> Result<Dataset> {
    let mut archive = Archive::open(file)?;
    let is_sparse = ["format.npy", "shape.npy", "data.npy"].iter().all(|name| archive.has(name));
    let dataset = if is_sparse && options.key.is_none() {
        read_sparse(&mut archive)?
    } else {
        let keys = archive.names().filter_map(|name| name.strip_suffix(".npy"));
        let keys: Vec<String> = keys.map(str::to_owned).collect();
        let key = choose("array", "--key", options.key.as_deref(), &keys)?;
        let dataset = archive.member(&format!("{key}.npy")).and_then(super::read);
        dataset.with_context(|| format!("array {}", cite(key)))?
    };
    Ok(dataset.transposed_if(options.variables_in_rows))
}

fn read_sparse(archive: &mut Archive) -> Result<Dataset> {
    // Three letters, as bytes or as UTF-32, after the header's line.
    let mut text = Vec::new();
    archive.member("format.npy")?.into_reader().take(4096).read_to_end(&mut text)?;
    let letters = text.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let format: Vec<u8> = letters.iter().copied().filter(|&byte| byte != 0).collect();

    let mut open = |key: &str| open(archive, key).with_context(|| format!("array {}", cite(key)));
    let shape = open("shape")?.0.collect(|side| side as u64)?;
    if let b"csr" | b"csc" = &format[..] {
        return sparse::read(&shape, format == b"csr", |key| Ok(open(key)?.0));
    }

    let (rows, cols) = sparse::check_shape(&shape)?;
    let (data, data_shape) = open("data")?;
    limits::check_sparse(rows, cols, data.len as u64, 2 * Triplets::ENTRY_BYTES)?;
    let values = data.collect(|value| value)?;
    let mut indices = |key: &str| open(key)?.0.collect(|index| index as i64);
    let mut triplets = Triplets::default();
    let mut push = |row: i64, col: i64, value| {
        let is_inside = (0..rows as i64).contains(&row) && (0..cols as i64).contains(&col);
        ensure!(is_inside, "an entry lies outside the {rows} × {cols} matrix, so it is damaged");
        triplets.push(row as u32, col as u32, value)
    };
    let disagree = "its arrays differ in length, so it is damaged";
    match (&format[..], &data_shape[..]) {
        (b"coo", _) => {
            let (row, col) = (indices("row")?, indices("col")?);
            ensure!([row.len(), col.len()] == [values.len(); 2], disagree);
            (0..values.len()).try_for_each(|at| push(row[at], col[at], values[at]))?;
        }
        (b"dia", &[diagonals, length @ 1..=MAX_DIMENSION]) => {
            let offsets = indices("offsets")?;
            ensure!(offsets.len() as u64 == diagonals, disagree);
            for (offset, diagonal) in offsets.iter().zip(values.chunks(length as usize)) {
                let cells = (0..cols as i64).map(|col| (col.saturating_sub(*offset), col));
                let cells = cells.zip(diagonal);
                let mut inside = cells.filter(|((row, _), _)| (0..rows as i64).contains(row));
                inside.try_for_each(|((row, col), &value)| push(row, col, value))?;
            }
        }
        (b"bsr", &[blocks, height @ 1..=MAX_DIMENSION, width @ 1..=MAX_DIMENSION]) => {
            let (offsets, block_cols) = (indices("indptr")?, indices("indices")?);
            ensure!(block_cols.len() as u64 == blocks && offsets.is_sorted(), disagree);
            let (height, width) = (height as i64, width as i64);
            for (at, &value) in (0..).zip(&values) {
                let (block, within) = (at / (height * width), at % (height * width));
                let block_row = offsets.partition_point(|&offset| offset <= block) as i64 - 1;
                let left = block_cols[block as usize].saturating_mul(width);
                push(
                    block_row * height + within / width,
                    left.saturating_add(within % width),
                    value,
                )?;
            }
        }
        _ => bail!("the sparse format {} is not read; save the matrix's .tocsr()", cite(&format)),
    }
    let mut notices = Vec::new();
    let storage = triplets.compress(rows, cols, &mut notices)?;
    Ok(Dataset::new(storage, Gaps::Unknown, notices))
}

/// An array as a run of numbers, and its shape.
fn open(archive: &mut Archive, key: &str) -> Result<(Array<'static>, Vec<u64>)> {
    let source = archive.member(&format!("{key}.npy"))?;
    let max_bytes = source.extent.max_bytes;
    let mut reader = source.into_reader();
    let (header, shape) = Header::read_flat(&mut reader)?;
    header.require_within(max_bytes)?;
    ensure!(!header.fortran_order, "it is in Fortran order; save the matrix's .tocsr()");
    let reader = ToTheEnd { reader, remaining: header.data_bytes() };
    Ok((Array::after(header, reader), shape))
}

/// Reads on after the last element, since the checksum is tested at the end.
struct ToTheEnd<R> {
    reader: R,
    remaining: u128,
}

impl<R: Read> Read for ToTheEnd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.remaining = self.remaining.saturating_sub(count as u128);
        if self.remaining == 0 {
            io::copy(&mut self.reader, &mut io::sink())?;
        }
        Ok(count)
    }
}
