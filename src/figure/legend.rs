//! The key to a plot's series.

use super::colours::Palette;
use super::scene::{Anchor, Area, Font, Pen, Place, Shape};
use super::series::Role;

pub(crate) const LINE_HEIGHT: f32 = 17.0;
const SAMPLE: f32 = 16.0;
const SPACE: f32 = 8.0;

/// Samples and names from the top left `corner`, in as many lines of `width` as they need; and their height.
pub(crate) fn shapes(entries: &[(&str, Role)], corner: Place, width: f32, palette: &Palette) -> (Vec<Shape>, f32) {
    let [mut x, mut y] = [corner[0], corner[1] + LINE_HEIGHT / 2.0];
    let mut shapes = Vec::new();
    for &(name, role) in entries {
        let sample = if role.is_dots() { 6.0 } else { SAMPLE };
        let needed = sample + 5.0 + Font::LABEL.width_of(name);
        if x > corner[0] && x + needed > corner[0] + width + SPACE {
            [x, y] = [corner[0], y + LINE_HEIGHT];
        }
        let pen = role.pen(palette);
        let colour = if role == Role::Background { palette.muted.faded(0.6) } else { pen.colour };
        if role.is_dots() {
            shapes.extend([
                Shape::hairline([x + 3.0, y - 5.5], [x + 3.0, y + 5.5], colour),
                Shape::Dot { place: [x + 3.0, y], radius: 2.8, colour },
            ]);
        } else if let Some(colour) = role.fill(palette) {
            shapes.push(Shape::Fill { area: Area::sized([x, y - 5.0], [SAMPLE, 10.0]), colour });
        } else {
            shapes.push(Shape::Line { places: vec![[x, y], [x + SAMPLE, y]], pen: Pen { colour, ..pen } });
        }
        shapes.push(Shape::text([x + sample + 5.0, y], name, Anchor::Start, Font::LABEL, palette.muted));
        x += needed + SPACE;
    }
    (shapes, y + LINE_HEIGHT / 2.0 - corner[1])
}
