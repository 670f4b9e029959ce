//! Finds room for text beside the points of a plot.

use std::ops::Range;

/// Generous sizes of a character, and the clearance around a point, in CSS pixels.
const CHARACTER_WIDTH: i32 = 7;
const LINE_HEIGHT: i32 = 11;
const GAP: i32 = 5;

type Pixel = (i32, i32);

struct Area {
    x: Range<i32>,
    y: Range<i32>,
}

impl Area {
    fn meets(&self, other: &Self) -> bool {
        let overlap = |a: &Range<i32>, b: &Range<i32>| a.start < b.end && b.start < a.end;
        overlap(&self.x, &other.x) && overlap(&self.y, &other.y)
    }
}

/// For each point, the offset of its text's top left corner: above and to the right, or else
/// below and to the left, or none where both would cover a point or an earlier text.
///
/// The picture is `width` pixels wide, with `zoom` of them to a CSS pixel.
pub fn place<'a>(
    points: &[Pixel],
    texts: impl Iterator<Item = &'a str>,
    width: i32,
    zoom: i32,
) -> Vec<Option<Pixel>> {
    let (gap, height) = (GAP * zoom, LINE_HEIGHT * zoom);
    let around = |&(x, y): &Pixel| Area { x: x - gap..x + gap, y: y - gap..y + gap };
    let mut taken: Vec<Area> = points.iter().map(around).collect();
    // Further left lie the axis's own labels.
    let leftmost = points.iter().map(|point| point.0).min().unwrap_or(0);
    let mut offsets = Vec::new();
    for (&(x, y), text) in points.iter().zip(texts) {
        let length = text.chars().count() as i32 * CHARACTER_WIDTH * zoom;
        let area =
            |(dx, dy): Pixel| Area { x: x + dx..x + dx + length, y: y + dy..y + dy + height };
        let offset = [(gap, -height), (-gap - length, 0)].into_iter().find(|&offset| {
            let area = area(offset);
            area.x.start >= leftmost
                && area.x.end <= width
                && !taken.iter().any(|other| other.meets(&area))
        });
        taken.extend(offset.map(area));
        offsets.push(offset);
    }
    offsets
}
