//! Toasts, and the progress of files, over the map.

use std::time::Duration;

use egui::{Align2, Rect, RichText, Ui, vec2};

use crate::app::exchange::file_work::FileJob;
use crate::app::toolkit::theme::{GAP, PADDING, ROW, Theme};
use crate::app::toolkit::toasts::Toasts;

/// Work that ends sooner than this is never shown.
const NOTICEABLE: Duration = Duration::from_millis(200);

pub(super) fn show(ui: &Ui, over: Rect, toasts: &mut Toasts, tasks: &mut Vec<FileJob>) {
    let (context, theme, now) = (ui.ctx(), Theme::of(ui), ui.input(|input| input.time));
    if !tasks.is_empty() {
        context.request_repaint_after(NOTICEABLE / 2);
    } else if toasts.0.is_empty() {
        return;
    }
    let width = (over.width() - 4.0 * PADDING).clamp(240.0, 440.0);
    // Returns whether its button was clicked.
    let note = |ui: &mut Ui, button: &str, content: &dyn Fn(&mut Ui)| {
        let row = |ui: &mut Ui| {
            ui.allocate_ui_with_layout(vec2(width - ROW - GAP, 0.0), egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.set_width(width - ROW - GAP);
                ui.add_space(2.0);
                content(ui);
            });
            ui.add(egui::Button::new("✕").frame_when_inactive(false).small())
                .on_hover_text(button)
                .accessible_name(button)
                .clicked()
        };
        egui::Frame::popup(ui.style()).inner_margin(PADDING).show(ui, |ui| ui.horizontal_top(row).inner).inner
    };
    let id = ui.scope_id().with("notices");
    let earlier = context.memory(|memory| memory.area_rect(id));
    let area = egui::Area::new(id)
        .order(egui::Order::Foreground)
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(over.center_bottom() - vec2(0.0, GAP));
    let shown = area.show(context, |ui| {
        ui.spacing_mut().item_spacing.y = GAP;
        tasks.retain(|task| {
            let progress = |ui: &mut Ui| {
                ui.label(format!("{}…", task.label()));
                ui.add(
                    egui::ProgressBar::new(task.job.as_ref().map_or(1.0, |job| job.fraction() as f32))
                        .desired_height(GAP / 2.0)
                        .fill(theme.accent),
                );
            };
            task.began.elapsed() < NOTICEABLE || !note(ui, "Cancel", &progress)
        });
        toasts.0.retain_mut(|toast| {
            let left = *toast.since.get_or_insert(now) + toast.lifetime() - now;
            if !toast.is_error {
                context.request_repaint_after_secs(left.max(0.0) as f32);
            }
            let text = RichText::new(&toast.text).color(if toast.is_error { theme.error } else { theme.text() });
            !note(ui, "Dismiss", &|ui| drop(ui.label(text.clone()))) && (toast.is_error || left > 0.0)
        });
    });
    // An area is placed by its size in the frame before, so a new toast needs one more frame.
    if earlier.is_some_and(|earlier| (earlier.height() - shown.response.rect.height()).abs() > 1.0) {
        context.request_repaint();
    }
}
