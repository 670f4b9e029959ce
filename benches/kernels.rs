//! Times each kernel on both back ends, at 320 × 24000 with p = 8.

mod support;

use std::time::Duration;

use amanpg::{Backend, Execution};
use criterion::Criterion;
use support::{KERNELS, Operands};

fn main() -> amanpg::Result<()> {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(400))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    // Each kernel's two timings are neighbours, since a shared machine's speed drifts.
    for kernel in KERNELS {
        for backend in [Backend::Tuned, Backend::Blas] {
            let mut operands = Operands::new((320, 24000, 8), &Execution::new().backend(backend))?;
            criterion.bench_function(&format!("{kernel}/{backend}"), |bencher| {
                bencher.iter(|| operands.run(kernel).expect("the operands are valid"));
            });
        }
    }
    criterion.final_summary();
    Ok(())
}
