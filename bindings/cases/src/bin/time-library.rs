//! `time-library FILE ROWS COLS` is the baseline of the Python benchmark. The file holds row-major
//! doubles. For each line of input, `lambda`, `sparsity` or `nonzeros` and a value, it fits four
//! components and prints the seconds that this took.

use std::error::Error;
use std::time::Instant;

use amanpg::{MatRef, SparsePca};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, file, rows, cols] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: time-library FILE ROWS COLS".into());
    };
    let bytes = std::fs::read(file)?;
    let entries: Vec<_> = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    let data = MatRef::row_major(&entries, rows.parse()?, cols.parse()?)?;
    for line in std::io::stdin().lines() {
        let builder = SparsePca::new().components(4);
        let builder = match line?.split_once(' ') {
            Some(("lambda", value)) => builder.lambda(value.parse()?),
            Some(("sparsity", value)) => builder.sparsity(value.parse()?),
            Some(("nonzeros", value)) => builder.nonzeros(&[value.parse()?]),
            _ => return Err("expected lambda, sparsity or nonzeros, and a value".into()),
        };
        let began = Instant::now();
        builder.fit(data)?;
        println!("{}", began.elapsed().as_secs_f64());
    }
    Ok(())
}
