//! Draws a figure's shapes with egui.

use std::sync::{Arc, Weak};

use egui::emath::GuiRounding as _;
use egui::epaint::{TextShape, Vertex};
use egui::{Align2, Color32, FontFamily, FontId, Mesh, Painter, Pos2, Rect, Stroke, TextureHandle, TextureId, pos2};

use crate::figure::colours::{Colour, ramp};
use crate::figure::scene::{Anchor, Area, Font, Picture, Place, Shape};

/// Past this many facets, each is so small that anti-aliasing would not show.
const MOST_SMOOTHED_FACETS: usize = 4000;
/// The centres of the texels of `line_profile`.
const OPAQUE: Pos2 = pos2(0.5, 0.5);
const CLEAR: [Pos2; 2] = [pos2(1.0 / 6.0, 0.5), pos2(5.0 / 6.0, 0.5)];

pub(in crate::app) fn colour(Colour([red, green, blue, alpha]): Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub(in crate::app) fn rect(area: Area) -> Rect {
    Rect::from_min_max(pos2(area.left, area.top), pos2(area.right, area.bottom))
}

pub(in crate::app) fn area(rect: Rect) -> Area {
    Area::sized(rect.min.into(), rect.size().into())
}

pub(in crate::app) fn paint(painter: &Painter, shapes: &[Shape]) {
    let (pixel, profile) = (1.0 / painter.pixels_per_point(), line_profile(painter.ctx()));
    // Each call of the painter takes a lock, so neighbouring dots are handed over together.
    for group in shapes.chunk_by(|a, b| matches!((a, b), (Shape::Dot { .. }, Shape::Dot { .. }))) {
        // Shapes that come in thousands go straight into one mesh, which is far quicker than egui's tessellator.
        let mut mesh = Mesh::with_texture(profile);
        match &group[0] {
            Shape::Fill { area, colour: fill } => _ = painter.rect_filled(rect(*area), 0.0, colour(*fill)),
            Shape::Dot { .. } => painter.extend(group.iter().filter_map(circle)),
            Shape::Line { places, pen } => {
                let points: Vec<Pos2> = places.iter().map(Pos2::from).collect();
                let stroke = Stroke::new(pen.width, colour(pen.colour));
                match pen.dashes {
                    Some([dash, gap]) => painter.extend(egui::Shape::dashed_line(&points, stroke, dash, gap)),
                    // Single segments are snapped to whole pixels.
                    None => painter
                        .extend(points.windows(2).map(|ends| egui::Shape::line_segment([ends[0], ends[1]], stroke))),
                }
            }
            Shape::Text { place, text, anchor, font, colour: ink } => {
                write(painter, *place, text, *anchor, *font, colour(*ink))
            }
            Shape::Picture { area, picture } => {
                let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
                painter.image(texture(painter.ctx(), picture), rect(*area), whole, Color32::WHITE);
            }
            Shape::Tiles(tiles) => tiles
                .iter()
                .for_each(|(area, fill)| mesh.add_rect_with_uv(rect(*area), Rect::from_pos(OPAQUE), colour(*fill))),
            Shape::Facets(facets) => {
                for (corners, fill) in facets {
                    add_quadrilateral(&mut mesh, *corners, [colour(*fill); 4]);
                    for edge in (0..4).filter(|_| facets.len() <= MOST_SMOOTHED_FACETS) {
                        add_thin_line(&mut mesh, [corners[edge], corners[(edge + 1) % 4]], pixel, colour(*fill));
                    }
                }
            }
            Shape::Segments { ends, colour: ink } => {
                let ink = colour(*ink);
                mesh.reserve_vertices(4 * ends.len());
                mesh.reserve_triangles(2 * ends.len());
                ends.iter().for_each(|ends| add_thin_line(&mut mesh, *ends, pixel.max(0.8), ink));
            }
            Shape::Band { spans, colour: fill } => {
                for pair in spans.windows(2).filter(|pair| pair.iter().any(|span| span[1] != span[2])) {
                    let corners = [(0, 1), (1, 1), (1, 2), (0, 2)].map(|(end, line)| [pair[end][0], pair[end][line]]);
                    add_quadrilateral(&mut mesh, corners, [colour(*fill); 4]);
                }
            }
            Shape::Ramp { area } => {
                for step in (0..255).step_by(5) {
                    let corners = [(0.0, step), (1.0, step), (1.0, step + 5), (0.0, step + 5)];
                    let places = corners.map(|(across, step)| area.at([across, 1.0 - step as f64 / 255.0]));
                    add_quadrilateral(&mut mesh, places, corners.map(|(_, step)| colour(ramp()[step])));
                }
            }
            Shape::Clipped { area, shapes } => paint(&painter.with_clip_rect(rect(*area)), shapes),
        }
        if !mesh.is_empty() {
            painter.add(mesh);
        }
    }
}

fn circle(shape: &Shape) -> Option<egui::Shape> {
    let Shape::Dot { place, radius, colour: fill } = shape else { return None };
    Some(egui::Shape::circle_filled(place.into(), *radius, colour(*fill)))
}

fn write(painter: &Painter, place: Place, text: &str, anchor: Anchor, font: Font, ink: Color32) {
    let galley = painter.layout_no_wrap(text.to_owned(), font_id(font), ink);
    let (place, size) = (Pos2::from(place), galley.size());
    let level = |align: Align2| (align.anchor_size(place, size).min, 0.0);
    let (corner, angle) = match anchor {
        Anchor::Start => level(Align2::LEFT_CENTER),
        Anchor::Middle => level(Align2::CENTER_CENTER),
        Anchor::End => level(Align2::RIGHT_CENTER),
        Anchor::Upright => (place + egui::vec2(-size.y, size.x) / 2.0, -std::f32::consts::FRAC_PI_2),
    };
    painter.add(TextShape::new(corner.round_to_pixels(painter.pixels_per_point()), galley, ink).with_angle(angle));
}

fn add_quadrilateral(mesh: &mut Mesh, corners: [Place; 4], colours: [Color32; 4]) {
    add_vertices(mesh, [0, 1, 2, 3].map(|at| Vertex { pos: corners[at].into(), uv: OPAQUE, color: colours[at] }));
}

/// Adds an anti-aliased line, whose alpha falls to zero at a distance of `reach` on each side.
#[inline]
fn add_thin_line(mesh: &mut Mesh, ends: [Place; 2], reach: f32, color: Color32) {
    let [from, to] = ends.map(Pos2::from);
    // `Vec2::normalized` takes a `hypot`, which is several times slower.
    let side = (to - from).rot90() * (reach / (to - from).length_sq().max(f32::MIN_POSITIVE).sqrt());
    let (left, right) = (|pos| Vertex { pos, uv: CLEAR[0], color }, |pos| Vertex { pos, uv: CLEAR[1], color });
    add_vertices(mesh, [left(from + side), left(to + side), right(to - side), right(from - side)]);
}

#[inline]
fn add_vertices(mesh: &mut Mesh, corners: [Vertex; 4]) {
    let first = mesh.vertices.len() as u32;
    mesh.vertices.extend_from_slice(&corners);
    mesh.indices.extend_from_slice(&[first, first + 1, first + 2, first, first + 2, first + 3]);
}

/// The cross-section of a thin line: clear, opaque, clear. Interpolating in it gives a line soft edges with only four
/// vertices.
fn line_profile(context: &egui::Context) -> TextureId {
    let id = egui::Id::unique("line profile");
    let known: Option<TextureHandle> = context.data(|data| data.get_temp(id));
    let texture = known.unwrap_or_else(|| {
        let image = egui::ColorImage::new([3, 1], vec![Color32::TRANSPARENT, Color32::WHITE, Color32::TRANSPARENT]);
        let texture = context.load_texture("line profile", image, egui::TextureOptions::LINEAR);
        context.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    });
    texture.id()
}

/// Each picture is uploaded once, and its texture lives as long as it does.
fn texture(context: &egui::Context, picture: &Arc<Picture>) -> TextureId {
    type Textures = Vec<(Weak<Picture>, TextureHandle)>;
    let id = egui::Id::unique("pictures");
    let mut textures: Textures = context.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
    textures.retain(|(picture, _)| picture.strong_count() > 0);
    let index = textures.iter().position(|(known, _)| known.as_ptr() == Arc::as_ptr(picture)).unwrap_or_else(|| {
        let opaque = |&Colour([red, green, blue, _]): &Colour| Color32::from_rgb(red, green, blue);
        let image = egui::ColorImage::new([picture.side; 2], picture.pixels.iter().map(opaque).collect());
        textures.push((Arc::downgrade(picture), context.load_texture("picture", image, egui::TextureOptions::LINEAR)));
        textures.len() - 1
    });
    let texture = textures[index].1.id();
    context.data_mut(|data| data.insert_temp(id, textures));
    texture
}

/// The name under which the bold font is installed.
pub(in crate::app) const STRONG: &str = "strong";

pub(in crate::app) fn font_id(font: Font) -> FontId {
    FontId::new(font.size, if font.is_strong { FontFamily::Name(STRONG.into()) } else { FontFamily::Proportional })
}
