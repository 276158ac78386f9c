//! The headline numbers: as a list under the measure, or as a strip above the map.

use egui::{Align2, FontId, Rect, Sense, Ui, WidgetInfo, vec2};

use super::Screen;
use crate::app::theme::{GAP, TIGHT, Theme, font_id};
use crate::figure::scene::Font;
use crate::files::lesson::Spot;
use crate::network::Quantity;
use crate::support::numbers::{percent, short, significant};

const LINE_HEIGHT: f32 = 20.0;
pub(super) const LIST_HEIGHT: f32 = Quantity::HEADLINE.len() as f32 * LINE_HEIGHT + GAP;
const STRIP_HEIGHT: f32 = 36.0;

pub(super) fn written(quantity: Quantity, value: f64) -> String {
    match quantity {
        Quantity::IsolatedFraction => percent(value),
        Quantity::Assortativity if value.abs() < 5e-4 => "0.000".to_owned(),
        Quantity::Assortativity => format!("{value:+.3}").replace('-', "−"),
        _ => short(value),
    }
}

/// Makes number `index` answer the pointer in `rect`, and returns its text and colour.
fn number(ui: &Ui, screen: &Screen, index: usize, rect: Rect) -> (String, egui::Color32) {
    let (derived, quantity) = (&screen.app.derived, Quantity::HEADLINE[index]);
    let value = derived.worked.analysis.headline[index];
    let text = value.map_or("undefined".to_owned(), |value| written(quantity, value));
    let response = ui.interact(rect, ui.scope_id().with(("headline", index)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, format!("{}: {text}", quantity.label())));
    response.on_hover_ui(|ui| {
        ui.label(quantity.meaning());
        ui.label(value.map_or_else(
            || format!("Undefined here, because {}.", quantity.why_undefined()),
            |value| format!("Theory: {}", significant(value, 5)),
        ));
        if let Some(estimate) = derived.current_samples().and_then(|sampled| sampled.headline[index]) {
            ui.label(format!("Sampled: {}", super::plot_canvas::with_error(estimate.value, estimate.error, 5)));
        }
    });
    let theme = Theme::of(ui);
    (text, if derived.is_current { theme.text() } else { theme.muted().gamma_multiply(0.5) })
}

pub(super) fn list(ui: &mut Ui, screen: &Screen) {
    let (_, whole) = ui.allocate_space(vec2(ui.available_width(), LIST_HEIGHT - GAP / 2.0));
    screen.mark(ui, Spot::Numbers, whole.expand(TIGHT));
    let font = egui::TextStyle::Body.resolve(ui.style());
    for (index, quantity) in Quantity::HEADLINE.into_iter().enumerate() {
        let rect = Rect::from_min_size(
            whole.min + vec2(0.0, GAP / 2.0 + index as f32 * LINE_HEIGHT),
            vec2(whole.width(), LINE_HEIGHT),
        );
        let (text, colour) = number(ui, screen, index, rect);
        let label = if quantity == Quantity::MeanDegree { "Mean degree ⟨d⟩" } else { quantity.label() };
        ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, label, font.clone(), Theme::of(ui).muted());
        ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, text, font.clone(), colour);
    }
}

/// Shows as many of the numbers as fit side by side.
pub(super) fn strip(ui: &mut Ui, screen: &Screen) {
    let (_, whole) = ui.allocate_space(vec2(ui.available_width(), STRIP_HEIGHT));
    screen.mark(ui, Spot::Numbers, whole.expand(2.0));
    let shown = ((whole.width() / 86.0) as usize).clamp(1, Quantity::HEADLINE.len());
    let width = whole.width() / shown as f32;
    for (index, quantity) in Quantity::HEADLINE.into_iter().enumerate().take(shown) {
        let rect = Rect::from_min_size(whole.min + vec2(index as f32 * width, 0.0), vec2(width, STRIP_HEIGHT));
        let (text, colour) = number(ui, screen, index, rect);
        ui.painter().text(
            rect.center_top(),
            Align2::CENTER_TOP,
            quantity.label(),
            font_id(Font::TICK),
            Theme::of(ui).muted(),
        );
        ui.painter().text(rect.center() - vec2(0.0, 2.0), Align2::CENTER_TOP, text, FontId::proportional(13.0), colour);
    }
}
