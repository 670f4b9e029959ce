//! Axes and marks, drawn as SVG.

use std::io;
use std::ops::Range;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::labels;
use super::symbol::Symbol;
use crate::text::setting;

// Distinct under the common kinds of colour blindness. style.css repeats them.
pub const BLUE: RGBColor = RGBColor(0x1f, 0x6f, 0xb2);
pub const ORANGE: RGBColor = RGBColor(0xd9, 0x73, 0x1a);
pub const GREY: RGBColor = RGBColor(0xc3, 0xca, 0xd3);
const INK: RGBColor = RGBColor(0x44, 0x4e, 0x5a);
const GRID: RGBColor = RGBColor(0xe9, 0xec, 0xf0);

/// plotters rounds to whole pixels, so draw large and let the viewer scale down.
const ZOOM: u32 = 3;

pub type Point = (f64, f64);

/// How the ticks of an axis read.
#[derive(Clone, Copy, PartialEq)]
pub enum Ticks {
    Plain,
    /// Whole numbers only.
    Whole,
    /// The values are shares of one.
    Percent,
    /// The values are logarithms to base ten.
    Powers,
    /// The same, of counts, which are written out.
    Decades,
}

/// A titled range of values.
pub struct Axis {
    title: String,
    ticks: Ticks,
    /// Values are drawn in this unit: plotters cannot place ticks on a range of 1e-100.
    unit: f64,
    range: Range<f64>,
}

impl Axis {
    /// An axis that holds all finite `values`, with a margin except at zero.
    pub fn new(title: &str, ticks: Ticks, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let bounds = finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = bounds.unwrap_or((0.0, 1.0));
        let exponent = low.abs().max(high.abs()).log10().floor();
        let is_extreme = (-300.0..=308.0).contains(&exponent) && !(-3.0..5.0).contains(&exponent);
        let (title, unit) = if ticks == Ticks::Plain && is_extreme {
            (format!("{title} (× 1e{exponent})"), 10f64.powf(exponent))
        } else {
            (title.into(), 1.0)
        };
        let (low, high) = (low / unit, high / unit);
        let least_span = match ticks {
            Ticks::Plain | Ticks::Percent => 1e-3 * low.abs().max(high.abs()).max(1e-3),
            Ticks::Whole | Ticks::Powers | Ticks::Decades => 1.0,
        };
        let margin = (0.04 * (high - low)).max(0.5 * (least_span - (high - low)));
        let start = if low == 0.0 { 0.0 } else { low - margin };
        Self { title, ticks, unit, range: start..high + margin }
    }

    fn label(&self, value: f64) -> String {
        let whole = value.round() + 0.0;
        let label = match self.ticks {
            // Ticks are sums of steps, so the one at zero may be a rounding error away from it.
            Ticks::Plain => setting((value * 1e9).round() / 1e9 + 0.0),
            Ticks::Percent => format!("{}%", setting((value * 1e9).round() / 1e7 + 0.0)),
            _ if (value - whole).abs() > 1e-6 => String::new(),
            Ticks::Whole => whole.to_string(),
            Ticks::Powers => format!("1e{whole}"),
            Ticks::Decades => 10f64.powf(whole).round().to_string(),
        };
        label.replace('-', "−")
    }
}

/// Something drawn on the axes.
pub enum Marks {
    Line(Vec<Point>, RGBColor),
    Dots(Vec<(Point, Symbol)>),
    /// A pale polygon.
    Area(Vec<Point>, RGBColor),
    /// Rectangles, by opposite corners.
    Bars(Vec<[Point; 2]>, RGBColor),
    /// Text beside each point, where there is room.
    Labels(Vec<(Point, String)>),
}

impl Marks {
    pub fn plain_dots(points: &[Point]) -> Self {
        Self::Dots(points.iter().map(|&point| (point, Symbol::PLAIN)).collect())
    }
}

type Plot<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// One plot.
pub struct Chart {
    /// Width and height in CSS pixels.
    pub size: (u32, u32),
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<Marks>,
}

impl Chart {
    /// An `svg` element, which is also a whole SVG file.
    pub fn svg(&self) -> io::Result<String> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(io::Error::other)?;
        let (width, height) = self.size;
        let size = |zoom| format!(r#"width="{}" height="{}""#, zoom * width, zoom * height);
        Ok(svg.replacen(&size(ZOOM), &size(1), 1))
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let area = SVGBackend::with_string(svg, (ZOOM * self.size.0, ZOOM * self.size.1))
            .into_drawing_area();
        area.fill(&WHITE)?;
        let mut plot = ChartBuilder::on(&area)
            .margin(4 * ZOOM)
            .margin_top(10 * ZOOM)
            .margin_right(20 * ZOOM)
            .x_label_area_size(40 * ZOOM)
            .y_label_area_size(66 * ZOOM)
            .build_cartesian_2d(self.x.range.clone(), self.y.range.clone())?;
        plot.configure_mesh()
            .x_labels(self.size.0 as usize / 65)
            .y_labels(self.size.1 as usize / 36)
            .x_label_formatter(&|&value| self.x.label(value))
            .y_label_formatter(&|&value| self.y.label(value))
            .x_desc(&self.x.title)
            .y_desc(&self.y.title)
            .max_light_lines(0)
            .bold_line_style(GRID.stroke_width(ZOOM))
            .axis_style(TRANSPARENT)
            .set_all_tick_mark_size(3 * ZOOM)
            .label_style(font(15))
            .axis_desc_style(font(16))
            .draw()?;
        for marks in &self.marks {
            self.draw_marks(&mut plot, marks)?;
        }
        area.present()
    }

    fn draw_marks(&self, plot: &mut Plot, marks: &Marks) -> Drawn {
        let place = |&(x, y): &Point| (x / self.x.unit, y / self.y.unit);
        match marks {
            Marks::Line(points, colour) => plot.draw_series(LineSeries::new(
                points.iter().map(place),
                colour.stroke_width(2 * ZOOM),
            )),
            Marks::Dots(dots) => {
                let (radius, opacity) = if dots.len() > 300 { (2, 0.6) } else { (4, 0.8) };
                let radius = radius * ZOOM as i32;
                return dots.iter().try_for_each(|(point, symbol)| {
                    let (area, at) = (plot.plotting_area(), EmptyElement::at(place(point)));
                    let style = symbol.colour.mix(opacity).filled();
                    match symbol.corners(radius) {
                        Some(corners) => area.draw(&(at + Polygon::new(corners, style))),
                        None => area.draw(&(at + Circle::new((0, 0), radius, style))),
                    }
                });
            }
            Marks::Area(corners, colour) => {
                let corners: Vec<_> = corners.iter().map(place).collect();
                plot.draw_series([Polygon::new(corners, colour.mix(0.2))])
            }
            Marks::Bars(bars, colour) => plot.draw_series(
                bars.iter().map(|[a, b]| Rectangle::new([place(a), place(b)], colour.filled())),
            ),
            Marks::Labels(labels) => {
                let pixels: Vec<_> =
                    labels.iter().map(|(point, _)| plot.backend_coord(&place(point))).collect();
                let texts = labels.iter().map(|(_, text)| text.as_str());
                let offsets =
                    labels::place(&pixels, texts, (ZOOM * self.size.0) as i32, ZOOM as i32);
                let placed = labels.iter().zip(offsets).filter_map(|((point, text), offset)| {
                    let text = Text::new(text.clone(), offset?, font(13));
                    Some(EmptyElement::at(place(point)) + text)
                });
                plot.draw_series(placed)
            }
        }?;
        Ok(())
    }
}

fn font(size: u32) -> TextStyle<'static> {
    ("Helvetica, Arial, sans-serif", size * ZOOM).into_font().color(&INK)
}
