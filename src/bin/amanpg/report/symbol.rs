//! The mark of a group: a colour and a shape, so that neither has to be enough.

use plotters::style::RGBColor;

use super::chart::{BLUE, GREY, ORANGE};

/// After Okabe and Ito's colours for colour-blind readers, with a green dark enough to differ from
/// the blue in tritanopia.
const COLOURS: [RGBColor; 7] = [
    BLUE,
    ORANGE,
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x1b, 0x5e, 0x20),
    RGBColor(0xd8, 0xc4, 0x1c),
    RGBColor(0xcc, 0x79, 0xa7),
];

/// Outlines of about the area of a circle of radius 10. The empty one is that circle.
const SHAPES: [&[(i32, i32)]; 6] = [
    &[],
    &[(0, -14), (13, 9), (-13, 9)],
    &[(-9, -9), (9, -9), (9, 9), (-9, 9)],
    &[(0, -14), (11, 0), (0, 14), (-11, 0)],
    &[(0, 14), (13, -9), (-13, -9)],
    &[(-12, -11), (12, 11), (12, -11), (-12, 11)],
];

/// How a dot is drawn.
#[derive(Clone, Copy)]
pub struct Symbol {
    pub colour: RGBColor,
    shape: &'static [(i32, i32)],
}

impl Symbol {
    /// Where there are no groups.
    pub const PLAIN: Self = Self::of_group(0);
    pub const UNLABELLED: Self = Self { colour: GREY, shape: SHAPES[0] };
    /// For the groups that the legend has no room for.
    pub const OTHER: Self = Self { colour: GREY, shape: SHAPES[2] };

    /// No two of the first 42 are alike, as the lists' lengths share no factor.
    pub const fn of_group(index: usize) -> Self {
        Self { colour: COLOURS[index % COLOURS.len()], shape: SHAPES[index % SHAPES.len()] }
    }

    /// The corners around the origin, unless it is a circle.
    pub fn corners(self, radius: i32) -> Option<Vec<(i32, i32)>> {
        let scaled = self.shape.iter().map(|&(x, y)| (x * radius / 10, y * radius / 10));
        (!self.shape.is_empty()).then(|| scaled.collect())
    }

    /// A small picture for a line of text.
    pub fn svg(self) -> String {
        let mark = match self.corners(10) {
            Some(corners) => {
                let points: Vec<_> = corners.iter().map(|(x, y)| format!("{x},{y}")).collect();
                format!("polygon points=\"{}\"", points.join(" "))
            }
            None => "ellipse rx=\"10\" ry=\"10\"".into(),
        };
        format!("<svg viewBox=\"-14 -14 28 28\"><{mark} fill=\"{}\"/></svg>", hex(self.colour))
    }
}

pub fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}
