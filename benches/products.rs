//! Holds the tuned AX and AᵀU against the machine's limits and against `dgemm`.
//!
//! The limit is the longer of one read of A and the flops at the peak rate. Each figure is the best
//! of several tries. Arguments: the two sides of A, by default 640 and 48000.

use std::time::{Duration, Instant};

use amanpg::{Backend, Execution, Limits, MatRef, Matrix, Result, Workspace, generate};

const COMPONENTS: [usize; 7] = [1, 4, 5, 8, 16, 32, 64];
const TRIES: usize = 7;
const TARGET: f64 = 1.3;

/// Long enough for one back end's idle threads to stop spinning before the other's start.
const REST: Duration = Duration::from_millis(150);

fn main() -> Result<()> {
    let sides: Vec<usize> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let (short, long) = if let [short, long] = sides[..] { (short, long) } else { (640, 48000) };
    let storage = generate::random(short * long, 1, 1)?;
    let entries = storage.col(0);
    println!("Each cell: time over the limit (dgemm's time over ours).\n");
    println!("| A | Product | {} |", COMPONENTS.map(|p| format!("p = {p}")).join(" | "));
    println!("|---|---|{}", "---|".repeat(COMPONENTS.len()));

    let mut measured = Vec::new();
    let (mut cells, mut within, mut ahead) = (0, 0, 0);
    for (m, n) in [(short, long), (long, short)] {
        let layouts = [
            ("row-major", MatRef::row_major(entries, m, n)?),
            ("column-major", MatRef::col_major(entries, m, n)?),
        ];
        for (layout, a) in layouts {
            let mut rows =
                ["AX", "AᵀU"].map(|product| format!("| {m} × {n}, {layout} | {product} |"));
            for p in COMPONENTS {
                // The machine's speed drifts, so its limits are measured beside each product.
                let limits = Limits::measure(&Execution::new(), size_of_val(entries))?;
                measured.push(limits);
                let reading = size_of_val(entries) as f64 / limits.bytes_per_second;
                let limit = reading.max((2 * m * n * p) as f64 / limits.flops_per_second);
                let (tuned, blas) = (seconds(a, p, Backend::Tuned)?, seconds(a, p, Backend::Blas)?);
                for (row, (tuned, blas)) in rows.iter_mut().zip(tuned.into_iter().zip(blas)) {
                    *row += &format!(" {:.2} ({:.1}) |", tuned / limit, blas / tuned);
                    cells += 1;
                    within += usize::from(tuned <= TARGET * limit);
                    ahead += usize::from(tuned <= blas);
                }
            }
            println!("{}", rows.join("\n"));
        }
    }
    println!("\nOf {cells}: {within} within {TARGET}× of the limit, {ahead} no slower than dgemm.");
    let span = |rate: fn(&Limits) -> f64| {
        let rates = || measured.iter().map(|limits| rate(limits) / 1e9);
        format!(
            "{:.0} to {:.0}",
            rates().fold(f64::INFINITY, f64::min),
            rates().fold(0.0, f64::max)
        )
    };
    let (peak, read) =
        (span(|limits| limits.flops_per_second), span(|limits| limits.bytes_per_second));
    println!("The peak was {peak} GFLOP/s, and reading {read} GB/s.");
    Ok(())
}

/// The times of AX and of AᵀU.
fn seconds(a: MatRef<'_>, p: usize, backend: Backend) -> Result<[f64; 2]> {
    let (m, n) = a.shape();
    let mut workspace = Workspace::new(m, n, p, &Execution::new().backend(backend))?;
    let (x, mut scores, mut gradient) =
        (generate::random(n, p, 2)?, Matrix::zeros(m, p)?, Matrix::zeros(n, p)?);
    std::thread::sleep(REST);
    let mut best = [f64::INFINITY; 2];
    for _ in 0..TRIES {
        let start = Instant::now();
        workspace.objective(a, x.view(), scores.view_mut())?;
        let middle = Instant::now();
        workspace.gradient(a, scores.view(), gradient.view_mut())?;
        best = [
            best[0].min((middle - start).as_secs_f64()),
            best[1].min(middle.elapsed().as_secs_f64()),
        ];
    }
    Ok(best)
}
