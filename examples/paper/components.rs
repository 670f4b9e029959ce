//! The synthetic data's true components, and what PCA and sparse PCA make of them.

use amanpg::{Matrix, Method, Settings, generate};
use anyhow::Result;

use crate::cases::Source;
use crate::lab::Lab;
use crate::plot::{Panel, Series, figure};

const PANEL_SIZE: (u32, u32) = (200, 170);

pub fn run(lab: &Lab) -> Result<()> {
    let source = Source::Synthetic;
    let data = source.data(1)?;
    let truth = generate::synthetic_components(data.cols())?;
    lab.save("components.svg", &figure(&row("true", &truth), truth.cols(), PANEL_SIZE)?)?;

    let model = source.configure(lab.model()).settings(Settings::new().method(Method::AmanpgD));
    let mut panels = row("PCA", &model.clone().lambda(0.0).fit(&data)?.loadings);
    panels.extend(row("AManPG-D", &model.lambda(source.lambdas()[1]).fit(&data)?.loadings));
    lab.save("loadings.svg", &figure(&panels, truth.cols(), PANEL_SIZE)?)
}

/// A panel for each column.
fn row(name: &'static str, columns: &Matrix) -> Vec<Panel> {
    let panel = |j| {
        let points =
            columns.col(j).iter().enumerate().map(|(i, &entry)| (i as f64, entry)).collect();
        let (title, series) = (format!("{name} {}", j + 1), vec![Series { name, points }]);
        Panel { title, labels: ["variable", ""], is_logarithmic: false, series }
    };
    (0..columns.cols()).map(panel).collect()
}
