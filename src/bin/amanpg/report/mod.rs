//! report.html and path.svg: self-contained, and of bounded size whatever the data.

mod chart;
mod labels;
mod page;
mod plots;
mod thin;
mod tradeoff;

pub use page::write_report;
pub use tradeoff::write_tradeoff;
