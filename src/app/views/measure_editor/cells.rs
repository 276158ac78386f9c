//! The cells, under the pointer and the keyboard.

use egui::{CursorIcon, Event, EventFilter, Key, Response, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::{Canvas, FINE, Part, draw_lock, speed};
use crate::app::command::Command;
use crate::app::toolkit::paint::colour;
use crate::app::toolkit::theme::Theme;
use crate::figure::hints::Focus;
use crate::figure::measure::colour_scale;
use crate::operations::tuning::Tuning;
use crate::support::numbers::short;

/// How much the logarithm of a probability changes with one point of dragging or scrolling, or one key.
const PER_POINT_DRAGGED: f64 = 0.012;
const PER_POINT_SCROLLED: f64 = 0.003;
const PER_KEY: f64 = 0.1;
/// Within `EDGE` points of the window's top or bottom, a drag continues by itself at the speed below.
const EDGE: f32 = 6.0;
const EDGE_SPEED: f32 = 160.0;

impl Canvas<'_> {
    pub(super) fn cells(&mut self, ui: &mut Ui) {
        // One stop for Tab; the arrow keys go from cell to cell.
        let keyboard = ui.interact(self.square, self.id, Sense::focusable_noninteractive());
        let theme = Theme::of(ui);
        let paint = colour_scale(self.measure, self.heatmap.is_log).painter(&theme.palette);
        for (a, b) in (0..self.measure.boxes()).flat_map(|a| (0..self.measure.boxes()).map(move |b| (a, b))) {
            let (rect, probability) = (self.cell_rect(a, b), self.measure.probability(a, b));
            let response = ui.interact(rect, self.id.with((a, b)), Sense::CLICK | Sense::DRAG);
            response.widget_info(|| WidgetInfo::slider(true, probability, format!("Cell {a}, {b}")));
            if self.locks.holds_cell(a, b) {
                let corner = rect.left_top() + vec2(9.0, 9.0).min(rect.size() / 2.0);
                draw_lock(ui, corner, colour(paint(probability).ink()));
            }
            self.pointer(ui, response, (a, b));
        }
        let (a, b) = self.state.selected;
        let name = format!("Measure: cell {a}, {b} is {}", short(self.measure.probability(a, b)));
        keyboard.widget_info(|| WidgetInfo::labeled(egui::Role::Grid, true, &name));
        if keyboard.has_focus() {
            self.outline(ui, (a, b), Stroke::new(2.0, colour(theme.palette.theory)));
            self.keys(ui);
        }
    }

    fn scale(&mut self, cell: (usize, usize), ln_factor: f64) {
        if ln_factor != 0.0 {
            self.tune(Tuning::ScaleCell(cell, ln_factor.exp()));
        }
    }

    /// The extra drag distance at the window's edge. Without it, the top row could hardly be dragged up.
    fn push_at_edge(&mut self, ui: &Ui) -> f32 {
        let (pointer, seconds) = ui.input(|input| (input.pointer.latest_pos(), input.stable_dt.min(0.1)));
        self.state.drag_height = pointer.map_or(self.state.drag_height, |pointer| pointer.y);
        let inside = ui.ctx().content_rect().y_range().shrink(EDGE);
        if inside.contains(self.state.drag_height) {
            return 0.0;
        }
        ui.ctx().request_repaint();
        EDGE_SPEED * seconds * (inside.center() - self.state.drag_height).signum()
    }

    fn pointer(&mut self, ui: &mut Ui, response: Response, cell @ (a, b): (usize, usize)) {
        if response.hovered() || response.dragged() {
            self.hovered = Some(Focus::Cell(a, b));
            ui.ctx().set_cursor_icon(CursorIcon::ResizeVertical);
            self.outline(ui, cell, Stroke::new(1.5, Theme::of(ui).text()));
            // Shift turns the wheel sideways on most systems.
            let scrolled = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta));
            let dragged = if response.dragged_by(egui::PointerButton::Primary) {
                self.push_at_edge(ui) - response.drag_delta().y
            } else {
                0.0
            };
            self.scale(
                cell,
                speed(ui)
                    * (PER_POINT_DRAGGED * f64::from(dragged)
                        + PER_POINT_SCROLLED * f64::from(scrolled.x + scrolled.y)),
            );
        }

        if response.clicked() || response.drag_started() {
            self.state.selected = cell;
            ui.memory_mut(|memory| memory.request_focus(self.id));
        }
        if response.double_clicked() {
            self.start_typing(Part::Cell(a, b), None);
        }
        response.context_menu(|ui| {
            if ui.button("Type a probability…").clicked() {
                self.start_typing(Part::Cell(a, b), None);
            }
            if ui.button("Set to zero").clicked() {
                self.tune(Tuning::SetCell(cell, 0.0));
            }
            if ui.button(if self.locks.holds_cell(a, b) { "Unlock" } else { "Lock against annealing" }).clicked() {
                self.commands.push(Command::ToggleCellLock(cell));
            }
        });
    }

    fn keys(&mut self, ui: &Ui) {
        ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(
                self.id,
                EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() },
            )
        });
        let last = self.measure.boxes() - 1;
        for event in ui.input(|input| input.events.clone()) {
            let cell @ (a, b) = self.state.selected;
            match event {
                Event::Key { key, pressed: true, modifiers, .. } => {
                    let nudge = PER_KEY * if modifiers.shift { FINE } else { 1.0 };
                    let is_nudging = modifiers.any();
                    match key {
                        Key::ArrowUp if is_nudging => self.scale(cell, nudge),
                        Key::ArrowDown if is_nudging => self.scale(cell, -nudge),

                        Key::ArrowUp => self.state.selected.0 = a.saturating_sub(1),
                        Key::ArrowDown => self.state.selected.0 = last.min(a + 1),
                        Key::ArrowLeft => self.state.selected.1 = b.saturating_sub(1),
                        Key::ArrowRight => self.state.selected.1 = last.min(b + 1),
                        Key::Enter | Key::F2 => self.start_typing(Part::Cell(a, b), None),
                        Key::Delete | Key::Backspace => self.tune(Tuning::SetCell(cell, 0.0)),
                        _ => {}
                    }
                }
                Event::Text(text) => match (&mut self.state.typing, text.as_str()) {
                    (Some(typing), _) => typing.text.push_str(&text),
                    (_, "+" | "=") => self.scale(cell, PER_KEY),
                    (_, "-") => self.scale(cell, -PER_KEY),
                    (_, "l" | "L") => self.commands.push(Command::ToggleCellLock(cell)),
                    _ if text.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
                        self.start_typing(Part::Cell(a, b), Some(text))
                    }
                    _ => {}
                },
                _ => {}
            }
        }
    }
}
