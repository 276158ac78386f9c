//! The newest notice, or the progress of a file. It is shown in the bar at the top, where it covers no picture.

use std::time::Duration;

use egui::{Align2, Color32, RichText, Ui, vec2};

use super::layout::Bar;
use crate::app::exchange::file_work::FileJob;
use crate::app::toolkit::theme::{CARD_RADIUS, GAP, ROW, Theme};
use crate::app::toolkit::toasts::{Kind, Toasts};
use crate::app::toolkit::widgets::quiet_button;
use crate::figure::scene::Font;

/// Work that ends sooner than this is never shown.
const NOTICEABLE: Duration = Duration::from_millis(200);

pub(super) fn show(ui: &Ui, bar: &Bar, toasts: &mut Toasts, tasks: &mut Vec<FileJob>) {
    let (theme, now) = (Theme::of(ui), ui.input(|input| input.time));
    toasts.0.retain(|toast| toast.end().is_none_or(|end| end > now));
    tasks.iter().for_each(|_| ui.ctx().request_repaint_after(NOTICEABLE / 2));
    if let Some(index) = tasks.iter().position(|task| task.began.elapsed() >= NOTICEABLE) {
        let done = tasks[index].job.as_ref().map_or(1.0, |job| job.fraction());
        if note(ui, bar, &format!("{}… {:.0} %", tasks[index].label(), 100.0 * done), theme.accent, "Cancel") {
            tasks.remove(index);
        }
    } else if let Some(toast) = toasts.0.last_mut() {
        toast.since.get_or_insert(now);
        toast.end().into_iter().for_each(|end| ui.ctx().request_repaint_after_secs((end - now) as f32));
        let fill = if matches!(toast.kind, Kind::Error | Kind::Refusal) { theme.alarm } else { theme.accent };
        if note(ui, bar, &toast.text, fill, "Dismiss") {
            toasts.0.pop();
        }
    }
}

/// It takes the bar's corner if two lines there hold the text, and otherwise all of the bar that it needs. Returns
/// whether its button was clicked.
fn note(ui: &Ui, bar: &Bar, text: &str, fill: Color32, button: &str) -> bool {
    let (ink, margins) = (Theme::of(ui).on_accent, ROW + 4.0 * GAP);
    let laid_out = |width: f32| {
        ui.painter().layout(text.to_owned(), egui::FontId::proportional(Font::BODY.size), ink, width - margins)
    };
    let whole = bar.corner.right() - bar.menus.left();
    let widths = [bar.corner.width(), whole - bar.menus.width()].into_iter().filter(|width| *width > 200.0);
    let galley = widths.map(laid_out).find(|galley| galley.rows.len() <= 2).unwrap_or_else(|| laid_out(whole));
    let size = vec2(galley.size().x + margins, (galley.size().y + 4.0).max(ROW + 4.0));
    let mut rect = Align2::RIGHT_CENTER.align_size_within_rect(size, bar.corner);
    rect = rect.translate(vec2(0.0, (bar.corner.top() + 2.0 - rect.top()).max(0.0)));
    let area = egui::Area::new(ui.scope_id().with("notice"))
        .order(egui::Order::Foreground)
        .fixed_pos(rect.min)
        .constrain(false);
    let shown = area.show(ui.ctx(), |ui| {
        ui.set_min_size(size);
        ui.painter().rect_filled(rect, CARD_RADIUS, fill);
        let (words, close) = rect.shrink2(vec2(GAP, 0.0)).split_left_right_at_x(rect.right() - ROW - GAP);
        ui.place(words, egui::Label::new(galley));
        let close = ui.place(
            Align2::CENTER_CENTER.align_size_within_rect(vec2(ROW, ROW), close),
            quiet_button(RichText::new("✕").color(ink)).small(),
        );
        close.on_hover_text(button).accessible_name(button).clicked()
    });
    shown.inner
}
