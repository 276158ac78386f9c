//! Arrows that show which way, and how strongly, each cell and boundary moves a number.

use egui::{Color32, Pos2, Stroke, Ui, Vec2, WidgetInfo, vec2};

use super::Canvas;
use crate::app::toolkit::paint::colour;
use crate::app::toolkit::theme::Theme;
use crate::figure::measure::colour_scale;
use crate::fit::steering::slopes::Slopes;

const LONGEST: f32 = 56.0;
/// A weaker slope gets a dot.
const FAINTEST: f64 = 0.01;

/// Draws an arrow whose area is proportional to the slope. By length, weak slopes would be invisible.
fn arrow(ui: &Ui, centre: Pos2, along: Vec2, slope: f64, longest: f32, [ink, rim]: [Color32; 2]) {
    if slope.abs() < FAINTEST {
        ui.painter().circle_filled(centre, 1.5, ink);
        return;
    }
    let length = (longest * slope.abs().sqrt() as f32).max(longest.min(7.0));
    let forward = along * slope.signum() as f32 * length;
    let (neck, side) = (centre + 0.05 * forward, forward.rot90());
    for (ink, more) in [(rim, 1.5), (ink, 0.0)] {
        let head = vec![centre + 0.5 * forward, neck + 0.3 * side, neck - 0.3 * side];
        ui.painter()
            .line_segment([centre - 0.5 * forward, neck + 0.05 * forward], Stroke::new(0.2 * length + 2.0 * more, ink));
        ui.painter().add(egui::Shape::convex_polygon(head, ink, Stroke::new(2.0 * more, ink)));
    }
}

impl Canvas<'_> {
    pub(super) fn arrows(&self, ui: &Ui, slopes: &Slopes) {
        let theme = Theme::of(ui);
        let paint = colour_scale(self.measure, self.heatmap.is_log).painter(&theme.palette);
        let longest = LONGEST.min(0.7 * self.square.width() / self.measure.boxes() as f32);
        let mut spoken = Vec::new();
        for &((a, b), slope) in &slopes.cells {
            let inks = [colour(paint(self.measure.probability(a, b)).ink()), Color32::TRANSPARENT];
            for rect in [self.cell_rect(a, b), self.cell_rect(b, a)].into_iter().take(if a == b { 1 } else { 2 }) {
                arrow(ui, rect.center(), vec2(0.0, -1.0), slope, longest.min(rect.size().min_elem()), inks);
            }
            spoken.push(format!("cell {a}, {b}: {slope:+.2}"));
        }
        for (after, &slope) in (1..).zip(&slopes.boundaries) {
            let inks = [colour(theme.palette.theory), theme.card()];
            arrow(ui, self.crossing(after), vec2(1.0, 0.0), slope, longest, inks);
            spoken.push(format!("boundary {after}: {slope:+.2}"));
        }
        let words = ui.interact(self.square, self.id.with("arrows"), egui::Sense::hover());
        words.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, format!("Slopes: {}", spoken.join("; "))));
    }
}
