//! Flops and time against m, n and p, on log–log axes.

use plotters::prelude::*;

use crate::growth::{Sample, Series};

type Cost = fn(&Sample) -> Option<f64>;

pub fn draw(path: &str, all: &[Series]) -> anyhow::Result<()> {
    let page = SVGBackend::new(path, (1260, 680)).into_drawing_area();
    page.fill(&WHITE)?;
    let (charts, legend) = page.split_horizontally(1090);
    let costs: [(&str, Cost); 2] =
        [("counted flops", |s| Some(s.flops)), ("seconds", |s| s.seconds)];
    let panels =
        costs.into_iter().flat_map(|cost| ["m", "n", "p"].map(|variable| (cost, variable)));

    for (area, ((label, cost), variable)) in charts.split_evenly((2, 3)).iter().zip(panels) {
        let points = |series: &Series| {
            let point =
                |sample: &Sample| Some((sample.value, cost(sample).filter(|&cost| cost > 0.0)?));
            series.samples.iter().filter_map(point).collect::<Vec<_>>()
        };
        let lines: Vec<_> =
            all.iter().filter(|series| series.variable == variable).map(points).collect();
        let extent = |side: fn(&(f64, f64)) -> f64| {
            let values = || lines.iter().flatten().map(side);
            (values().fold(f64::INFINITY, f64::min)..values().fold(0.0, f64::max)).log_scale()
        };
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(38)
            .y_label_area_size(58)
            .build_cartesian_2d(extent(|point| point.0).base(2.0), extent(|point| point.1))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 15))
            .x_desc(variable)
            .y_desc(label)
            .x_label_formatter(&|value| format!("{value:.0}"))
            .y_label_formatter(&|value| format!("{value:.0e}"))
            .draw()?;
        for (index, line) in lines.iter().enumerate() {
            chart.draw_series(LineSeries::new(line.iter().copied(), colour(index)))?;
        }
    }
    for (index, series) in all.iter().filter(|series| series.variable == "p").enumerate() {
        let y = 30 + 24 * index as i32;
        legend.draw(&PathElement::new([(0, y + 6), (20, y + 6)], colour(index)))?;
        legend.draw(&Text::new(series.operation, (26, y), ("sans-serif", 17)))?;
    }
    Ok(page.present()?)
}

fn colour(index: usize) -> ShapeStyle {
    Palette99::pick(index).mix(0.9).stroke_width(2)
}
