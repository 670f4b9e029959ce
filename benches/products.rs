//! Holds the tuned AX and AᵀU against the machine's limits and against `dgemm`.
//!
//! The limit is the longer of one read of A and the flops at the peak rate. The machine's speed
//! drifts, so limits and products take turns, and each figure is the best of its turns. Arguments:
//! the two sides of A, by default 640 and 48000.

use std::time::{Duration, Instant};

use amanpg::{Backend, Execution, Limits, MatRef, Matrix, Result, Workspace, generate};

const COMPONENTS: [usize; 7] = [1, 4, 5, 8, 16, 32, 64];
const TARGET: f64 = 1.3;
const TURNS: usize = 5;

/// The time that each product gets in a turn: the same as each limit gets.
const TURN: Duration = Duration::from_millis(100);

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
                let (mut tuned, mut blas) =
                    (Products::new(a, p, Backend::Tuned)?, Products::new(a, p, Backend::Blas)?);
                let (mut reading, mut computing) = (f64::INFINITY, f64::INFINITY);
                for _ in 0..TURNS {
                    let limits = Limits::measure(&Execution::new(), size_of_val(entries))?;
                    measured.push(limits);
                    reading = reading.min(size_of_val(entries) as f64 / limits.bytes_per_second);
                    computing = computing.min((2 * m * n * p) as f64 / limits.flops_per_second);
                    tuned.take_turn()?;
                    blas.take_turn()?;
                }
                let (limit, tuned, blas) = (reading.max(computing), tuned.best, blas.best);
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

/// AX and AᵀU on one back end.
struct Products<'a> {
    a: MatRef<'a>,
    workspace: Workspace,
    x: Matrix,
    scores: Matrix,
    gradient: Matrix,
    /// The least seconds that each has taken.
    best: [f64; 2],
}

impl<'a> Products<'a> {
    fn new(a: MatRef<'a>, p: usize, backend: Backend) -> Result<Self> {
        let (m, n) = a.shape();
        Ok(Self {
            a,
            workspace: Workspace::new(m, n, p, &Execution::new().backend(backend))?,
            x: generate::random(n, p, 2)?,
            scores: Matrix::zeros(m, p)?,
            gradient: Matrix::zeros(n, p)?,
            best: [f64::INFINITY; 2],
        })
    }

    fn take_turn(&mut self) -> Result<()> {
        let Self { a, workspace, x, scores, gradient, best } = self;
        let (began, mut tries) = (Instant::now(), 0);
        while tries < 3 || began.elapsed() < 2 * TURN {
            let start = Instant::now();
            workspace.objective(*a, x.view(), scores.view_mut())?;
            let middle = Instant::now();
            workspace.gradient(*a, scores.view(), gradient.view_mut())?;
            best[1] = best[1].min(middle.elapsed().as_secs_f64());
            best[0] = best[0].min((middle - start).as_secs_f64());
            tries += 1;
        }
        std::thread::sleep(REST);
        Ok(())
    }
}
