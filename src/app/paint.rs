//! The shapes of a figure, on screen.

use egui::emath::GuiRounding as _;
use egui::epaint::TextShape;
use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, TextureId, pos2};

use super::theme::font_id;
use crate::figure::colours::{Colour, ramp};
use crate::figure::scene::{Anchor, Area, Shape};

pub(super) fn colour(Colour([red, green, blue, alpha]): Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub(super) fn rect(area: Area) -> Rect {
    Rect::from_min_max(pos2(area.left, area.top), pos2(area.right, area.bottom))
}

pub(super) fn area(rect: Rect) -> Area {
    Area::sized(rect.min.into(), rect.size().into())
}

/// `texture` holds the picture among the shapes, if there is one.
pub(super) fn paint(painter: &Painter, shapes: &[Shape], texture: Option<TextureId>) {
    for shape in shapes {
        match shape {
            Shape::Fill { area, colour: fill } => {
                painter.rect_filled(rect(*area), 0.0, colour(*fill));
            }
            Shape::Dot { place, radius, colour: fill } => {
                painter.circle_filled(place.into(), *radius, colour(*fill));
            }
            Shape::Line { places, pen } => {
                let (points, stroke): (Vec<Pos2>, _) =
                    (places.iter().map(Pos2::from).collect(), Stroke::new(pen.width, colour(pen.colour)));
                match pen.dashes {
                    Some([dash, gap]) => painter.extend(egui::Shape::dashed_line(&points, stroke, dash, gap)),
                    // Single segments are snapped to whole pixels.
                    None => painter
                        .extend(points.windows(2).map(|ends| egui::Shape::line_segment([ends[0], ends[1]], stroke))),
                }
            }
            Shape::Text { place, text, anchor, font, colour: ink } => {
                let galley = painter.layout_no_wrap(text.clone(), font_id(*font), colour(*ink));
                let (place, size) = (Pos2::from(place), galley.size());
                let (corner, angle) = match anchor {
                    Anchor::Upright => (place + egui::vec2(-size.y, size.x) / 2.0, -std::f32::consts::FRAC_PI_2),
                    _ => (
                        [Align2::LEFT_CENTER, Align2::CENTER_CENTER, Align2::RIGHT_CENTER][*anchor as usize]
                            .anchor_size(place, size)
                            .min,
                        0.0,
                    ),
                };
                painter.add(
                    TextShape::new(corner.round_to_pixels(painter.pixels_per_point()), galley, colour(*ink))
                        .with_angle(angle),
                );
            }
            Shape::Picture { area, .. } => {
                painter.extend(texture.map(|texture| {
                    egui::Shape::image(
                        texture,
                        rect(*area),
                        Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                        Color32::WHITE,
                    )
                }));
            }
            Shape::Ramp { area } => {
                let mut mesh = egui::Mesh::default();
                for (row, (step, shade)) in (0..).zip(ramp().iter().enumerate().step_by(5)) {
                    for across in [0.0, 1.0] {
                        mesh.colored_vertex(area.at([across, 1.0 - step as f64 / 255.0]).into(), colour(*shade));
                    }
                    if row > 0 {
                        mesh.add_triangle(2 * row - 2, 2 * row - 1, 2 * row);
                        mesh.add_triangle(2 * row - 1, 2 * row, 2 * row + 1);
                    }
                }
                painter.add(mesh);
            }
            Shape::Clipped { area, shapes } => paint(&painter.with_clip_rect(rect(*area)), shapes, texture),
        }
    }
}
