//! Draws a figure's shapes with egui.

use std::sync::{Arc, Weak};

use egui::emath::GuiRounding as _;
use egui::epaint::TextShape;
use egui::{
    Align2, Color32, FontFamily, FontId, Mesh, Painter, Pos2, Rect, Stroke, TextureHandle, TextureId, Vec2, pos2,
};

use crate::figure::colours::{Colour, ramp};
use crate::figure::scene::{Anchor, Area, Font, Picture, Place, Shape};

/// Past this many facets, each is so small that anti-aliasing would not show.
const MOST_SMOOTHED_FACETS: usize = 4000;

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
    let pixel = 1.0 / painter.pixels_per_point();
    for shape in shapes {
        // Shapes that come in thousands go straight into one mesh, which is far quicker than egui's tessellator.
        let mut mesh = Mesh::default();
        match shape {
            Shape::Fill { area, colour: fill } => _ = painter.rect_filled(rect(*area), 0.0, colour(*fill)),
            Shape::Dot { place, radius, colour: fill } => {
                _ = painter.circle_filled(place.into(), *radius, colour(*fill))
            }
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
            Shape::Tiles(tiles) => {
                tiles.iter().for_each(|(area, fill)| mesh.add_colored_rect(rect(*area), colour(*fill)))
            }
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
                mesh.reserve_vertices(6 * ends.len());
                mesh.reserve_triangles(4 * ends.len());
                ends.iter().for_each(|ends| add_thin_line(&mut mesh, *ends, pixel.max(0.8), ink));
            }
            Shape::Under { places, floor, colour: fill } => {
                for pair in places.windows(2).filter(|pair| pair[0][1].min(pair[1][1]) < *floor) {
                    add_quadrilateral(
                        &mut mesh,
                        [pair[0], pair[1], [pair[1][0], *floor], [pair[0][0], *floor]],
                        [colour(*fill); 4],
                    );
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
    let first = mesh.vertices.len() as u32;
    corners.into_iter().zip(colours).for_each(|(corner, colour)| mesh.colored_vertex(corner.into(), colour));
    mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
}

/// Adds an anti-aliased line, whose alpha falls to zero at a distance of `reach` on each side.
fn add_thin_line(mesh: &mut Mesh, ends: [Place; 2], reach: f32, ink: Color32) {
    let ([from, to], first) = (ends.map(Pos2::from), mesh.vertices.len() as u32);
    let side = (to - from).normalized().rot90() * reach;
    for end in [from, to] {
        let across = [(side, Color32::TRANSPARENT), (Vec2::ZERO, ink), (-side, Color32::TRANSPARENT)];
        mesh.vertices.extend(across.map(|(offset, colour)| egui::epaint::Vertex::untextured(end + offset, colour)));
    }
    mesh.indices.extend([0, 1, 3, 1, 3, 4, 1, 2, 4, 2, 4, 5].map(|corner| first + corner));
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
