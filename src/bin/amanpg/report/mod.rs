//! report.html, path.svg and tune.svg: self-contained, and of bounded size whatever the data.

mod chart;
mod heat;
mod html;
mod labels;
mod legend;
mod page;
mod plots;
mod symbol;
mod thin;
mod tradeoff;
mod validation;

pub use page::Report;
pub use tradeoff::write_tradeoff;
pub use validation::write_curves;
