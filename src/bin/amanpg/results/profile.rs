//! The keys that `profile` adds to the JSON of `fit`.

use amanpg::{Cost, Ledger, Limits};
use serde::Serialize;

const GIGA: f64 = 1e9;

/// Where the time went, beside what the machine can do.
#[derive(Serialize)]
pub struct Profile {
    /// Those that ran.
    pub operations: Vec<Row>,
    pub total: Row,
    pub limits: Rates,
}

/// The cost of all calls of one operation.
#[derive(Serialize)]
pub struct Row {
    pub name: &'static str,
    pub calls: u64,
    pub flops: u64,
    pub bytes: u64,
    pub seconds: f64,
    pub gflops_per_second: f64,
    pub gigabytes_per_second: f64,
}

/// The machine's measured limits.
#[derive(Serialize)]
pub struct Rates {
    pub gflops_per_second: f64,
    pub gigabytes_per_second: f64,
    /// The size of the array whose reading was timed.
    pub array_bytes: usize,
}

impl Profile {
    pub fn new(ledger: &Ledger, limits: Limits, array_bytes: usize) -> Self {
        let ran = ledger.iter().filter(|(_, cost)| *cost != Cost::default());
        Self {
            operations: ran.map(|(operation, cost)| Row::new(operation.name(), cost)).collect(),
            total: Row::new("total", ledger.total()),
            limits: Rates {
                gflops_per_second: limits.flops_per_second / GIGA,
                gigabytes_per_second: limits.bytes_per_second / GIGA,
                array_bytes,
            },
        }
    }
}

impl Row {
    fn new(name: &'static str, cost: Cost) -> Self {
        let seconds = cost.time.as_secs_f64();
        let rate = |amount: u64| if seconds > 0.0 { amount as f64 / seconds / GIGA } else { 0.0 };
        Self {
            name,
            calls: cost.calls,
            flops: cost.flops,
            bytes: cost.bytes,
            seconds,
            gflops_per_second: rate(cost.flops),
            gigabytes_per_second: rate(cost.bytes),
        }
    }
}
