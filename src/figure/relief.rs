//! The link probability as boxes with height, seen from any side.

use super::colours::{Colour, Palette};
use super::map::{self, MapStyle, colour_bar, colour_scale};
use super::scene::{Anchor, Area, Font, Place, Shape};
use crate::model::Model;
use crate::model::map::Boxes;

/// Along each side. Every box has faces to draw in each frame.
const MOST_ROWS: usize = 81;
/// The height of the tallest box, relative to the side of the square.
const HEIGHT: f64 = 0.5;
/// In degrees above the ground.
pub(crate) const TILTS: [f64; 2] = [8.0, 90.0];

/// The deepest level, up to k, with few enough boxes to draw.
fn depth(model: &Model) -> u32 {
    (1..=model.iterations()).rfind(|&k| model.with_iterations(k).rows_up_to(MOST_ROWS).is_some()).unwrap_or(1)
}

/// Where the model is deeper than can be drawn, each box holds the mean of those inside it.
pub(crate) fn boxes(model: &Model) -> Boxes {
    let mut boxes = Boxes::of(model.measure(), depth(model));
    let below = model.measure().density().powi((model.iterations() - depth(model)) as i32);
    boxes.probabilities.iter_mut().for_each(|p| *p *= below);
    boxes
}

pub(crate) fn caption(model: &Model) -> String {
    match depth(model) {
        depth if depth < model.iterations() => format!("Height is the mean probability in each box of k = {depth}."),
        _ => "Height is in proportion to the probability.".to_owned(),
    }
}

/// An orthographic view, whose scale does not change as it turns.
struct Camera {
    origin: Place,
    scale: f64,
    /// Sine and cosine.
    turn: (f64, f64),
    tilt: (f64, f64),
}

impl Camera {
    fn new([turn, tilt]: [f64; 2], area: Area) -> Self {
        let tilt = tilt.clamp(TILTS[0], TILTS[1]).to_radians().sin_cos();
        let (diagonal, rise) = (1.5, HEIGHT * tilt.1);
        let scale = (f64::from(area.width()) / diagonal).min(f64::from(area.height()) / (diagonal * tilt.0 + rise));
        let [x, y] = area.centre();
        Self { origin: [x, y + (scale * rise / 2.0) as f32], scale, turn: turn.to_radians().sin_cos(), tilt }
    }

    /// How much nearer a step along x, and one along y, brings a point.
    fn nearing(&self) -> [f64; 2] {
        [self.turn.0, self.turn.1]
    }

    fn place(&self, [x, y, z]: [f64; 3]) -> Place {
        let ((sine, cosine), [x, y]) = (self.turn, [x - 0.5, y - 0.5]);
        let offset = [x * cosine - y * sine, (x * sine + y * cosine) * self.tilt.0 - z * self.tilt.1];
        [0, 1].map(|axis| self.origin[axis] + (self.scale * offset[axis]) as f32)
    }
}

pub(crate) fn shapes(model: &Model, angles: [f64; 2], area: Area, look: &MapStyle) -> Vec<Shape> {
    let (boxes, palette) = (boxes(model), &look.palette);
    let picture = area.inset([0.0, 4.0, map::MARGINS[2], 4.0]);
    let camera = Camera::new(angles, picture.inset([16.0, 0.0, 16.0, 16.0]));
    let scale = colour_scale(&boxes.probabilities, depth(model), look.is_log);
    let (paint, rows) = (scale.painter(palette), boxes.rows());
    let tallest = boxes.probabilities.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let unlit = look.lit.map(|cell| Boxes::of(&model.measure().marking(cell), depth(model)).probabilities);
    // Painter's algorithm: on a grid, drawing each axis from far to near hides the right faces.
    let far_to_near = |axis: usize| {
        (0..rows).map(move |index| (index, rows - 1 - index)).map({
            let is_rising = camera.nearing()[axis] >= 0.0;
            move |(rising, falling)| if is_rising { rising } else { falling }
        })
    };
    let mut facets = Vec::new();
    for (row, column) in far_to_near(1).flat_map(|row| far_to_near(0).map(move |column| (row, column))) {
        let index = row * rows + column;
        let top = HEIGHT * boxes.probabilities[index] / tallest;
        let colour = paint(boxes.probabilities[index]);
        let colour = unlit.as_ref().map_or(colour, |unlit| map::veiled(colour, unlit[index], palette));
        let [[left, right], [back, front]] = [column, row].map(|index| [boxes.edges[index], boxes.edges[index + 1]]);
        let [x, y] = [(0, left, right), (1, back, front)]
            .map(|(axis, low, high)| if camera.nearing()[axis] >= 0.0 { high } else { low });
        let shaded = |facing: f64| colour.towards(Colour::hex(0), (0.3 + 0.17 * facing) as f32);
        let mut facet =
            |corners: [[f64; 3]; 4], colour| facets.push((corners.map(|corner| camera.place(corner)), colour));
        if top * camera.scale * camera.tilt.1 > 0.2 {
            let [along_x, along_y] = camera.nearing();
            facet(
                [[x, back, 0.0], [x, front, 0.0], [x, front, top], [x, back, top]],
                shaded(along_x.signum() * along_y),
            );
            facet(
                [[left, y, 0.0], [right, y, 0.0], [right, y, top], [left, y, top]],
                shaded(-along_y.signum() * along_x),
            );
        }
        facet([[left, back, top], [right, back, top], [right, front, top], [left, front, top]], colour);
    }
    let mut shapes = vec![Shape::Facets(facets)];
    shapes.extend(axis_labels(&camera, palette));
    let bar_height = picture.height().min(320.0);
    shapes.extend(colour_bar(
        &scale,
        picture.inset([0.0, 1.0, 0.0, 1.0].map(|side| side * (picture.height() - bar_height) / 2.0)),
        true,
        palette,
    ));
    shapes
}

/// Along the two edges of the square that face the viewer.
fn axis_labels(camera: &Camera, palette: &Palette) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let outside = 0.5 + (0.5 + 16.0 / camera.scale) * camera.nearing()[1 - axis].signum();
        for (along, text) in [(0.03, "0"), (0.5, name), (0.97, "1")] {
            let [x, y] = camera.place(if axis == 0 { [along, outside, 0.0] } else { [outside, along, 0.0] });
            shapes.push(Shape::text(
                [x, y + 4.0 * camera.tilt.1 as f32],
                text,
                Anchor::Middle,
                Font::LABEL,
                palette.muted,
            ));
        }
    }
    shapes
}
