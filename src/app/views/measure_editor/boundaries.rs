//! The dividers between the intervals, and their handles.

use egui::{CursorIcon, EventFilter, Id, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::{Canvas, Part, draw_lock, speed};
use crate::app::command::MeasureEdit;
use crate::app::paint::colour;
use crate::app::theme::Theme;
use crate::app::widgets::{muted, typed_number};
use crate::figure::hints::Focus;
use crate::figure::measure::LENGTHS_HEIGHT;
use crate::support::numbers::short;

/// How far to each side of a divider it can be grabbed, in points.
const REACH: f32 = 4.0;
const PER_KEY: f64 = 0.01;

impl Canvas<'_> {
    /// The top left of the cell on the diagonal that starts at a boundary.
    fn crossing(&self, after: usize) -> egui::Pos2 {
        self.cell_rect(after, after).min
    }

    pub(super) fn handle_id(&self, after: usize) -> Id {
        self.id.with(("boundary", after))
    }

    pub(super) fn handle_rect(&self, after: usize) -> Rect {
        Rect::from_center_size(
            pos2(self.crossing(after).x, self.square.bottom() + LENGTHS_HEIGHT / 2.0),
            vec2(14.0, LENGTHS_HEIGHT),
        )
    }

    pub(super) fn draw_divider(&self, ui: &Ui, after: usize, stroke: Stroke) {
        ui.painter().vline(self.crossing(after).x, self.square.y_range(), stroke);
        ui.painter().hline(self.square.x_range(), self.crossing(after).y, stroke);
    }

    pub(super) fn typed_boundary(&self, after: usize, text: &str) -> Result<MeasureEdit, String> {
        let position = typed_number("Boundary", text)?;
        let [least, most] = [after - 1, after + 1].map(|neighbour| self.measure.boundary(neighbour));
        if position <= least || position >= most {
            return Err(format!(
                "Boundary: {text} is not between its neighbours, {} and {}.",
                short(least),
                short(most)
            ));
        }
        Ok(MeasureEdit::MoveBoundary { after, position })
    }

    pub(super) fn boundaries(&mut self, ui: &mut Ui) {
        for after in 1..self.measure.boxes() {
            let (id, crossing) = (self.handle_id(after), self.crossing(after));
            // Narrow cells must keep some room to be grabbed themselves.
            let [before, beyond] =
                [after - 1, after].map(|index| (self.cell_rect(index, index).width() / 4.0).min(REACH));
            let upright = Rect::from_x_y_ranges(crossing.x - before..=crossing.x + beyond, self.square.y_range());
            let level = Rect::from_x_y_ranges(self.square.x_range(), crossing.y - before..=crossing.y + beyond);
            let handle = ui.interact(self.handle_rect(after), id, Sense::click_and_drag());
            handle.widget_info(|| WidgetInfo::slider(true, self.measure.boundary(after), format!("Boundary {after}")));
            let has_focus = handle.has_focus();
            let lines = [(upright, 0), (level, 1)]
                .map(|(rect, axis)| (ui.interact(rect, id.with(("line", axis)), Sense::CLICK | Sense::DRAG), axis));
            let mut is_active = false;
            for (response, axis) in lines.into_iter().chain([(handle, 0)]) {
                is_active |= response.hovered() || response.dragged();
                self.grip(ui, response, after, axis);
            }
            if is_active {
                self.hovered = Some(Focus::Boundary(after));
            }
            if has_focus {
                self.boundary_keys(ui, after);
            }
            self.draw_handle(ui, after, is_active || has_focus);
        }
    }

    fn shift(&mut self, after: usize, distance: f64) {
        if distance != 0.0 {
            self.edits.push(MeasureEdit::MoveBoundary { after, position: self.measure.boundary(after) + distance });
        }
    }

    /// One of the three places at which a boundary can be dragged, along `axis`.
    fn grip(&mut self, ui: &Ui, response: Response, after: usize, axis: usize) {
        if response.hovered() || response.dragged() {
            ui.ctx().set_cursor_icon([CursorIcon::ResizeColumn, CursorIcon::ResizeRow][axis]);
        }
        if let Some(pointer) = response
            .interact_pointer_pos()
            .filter(|_| response.dragged_by(egui::PointerButton::Primary) && response.drag_delta()[axis] != 0.0)
        {
            // At full speed the divider stays under the pointer, even after it was held back at a neighbour.
            let points =
                if speed(ui) < 1.0 { response.drag_delta()[axis] } else { pointer[axis] - self.crossing(after)[axis] };
            self.shift(after, speed(ui) * f64::from(points / self.square.width()));
        }
        if response.clicked() || response.drag_started() {
            ui.memory_mut(|memory| memory.request_focus(self.handle_id(after)));
        }
        if response.double_clicked() {
            self.start_typing(Part::Boundary(after), None);
        }
        response.context_menu(|ui| {
            if ui.button("Type a position…").clicked() {
                self.start_typing(Part::Boundary(after), None);
            }
            if ui
                .button(if self.locks.boundaries.contains(&after) { "Unlock" } else { "Lock against annealing" })
                .clicked()
            {
                self.edits.push(MeasureEdit::ToggleBoundaryLock(after));
            }
        });
        response.on_hover_ui(|ui| {
            let [before, beyond] = [after - 1, after].map(|index| short(self.measure.lengths()[index]));
            ui.label(format!(
                "Boundary at {}, between lengths {before} and {beyond}",
                short(self.measure.boundary(after))
            ));
            ui.label(muted(ui, "Drag to move; Shift for fine steps.\nDouble-click to type. Right-click to lock."));
        });
    }

    fn boundary_keys(&mut self, ui: &Ui, after: usize) {
        ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(
                self.handle_id(after),
                EventFilter { horizontal_arrows: true, ..Default::default() },
            )
        });
        let [left, right, enter, lock] =
            ui.input(|input| [Key::ArrowLeft, Key::ArrowRight, Key::Enter, Key::L].map(|key| input.num_presses(key)));
        self.shift(after, (right as f64 - left as f64) * PER_KEY * speed(ui));
        if enter > 0 {
            self.start_typing(Part::Boundary(after), None);
        }
        if lock > 0 {
            self.edits.push(MeasureEdit::ToggleBoundaryLock(after));
        }
    }

    fn draw_handle(&self, ui: &Ui, after: usize, is_active: bool) {
        let theme = Theme::of(ui);
        let ink = if is_active { colour(theme.palette.theory) } else { theme.muted() };
        let centre = self.handle_rect(after).center();
        if is_active {
            self.draw_divider(ui, after, Stroke::new(2.0, ink));
        }
        if self.locks.boundaries.contains(&after) {
            return draw_lock(ui, centre - vec2(0.0, 2.0), ink);
        }
        let half = (self.square.width() / self.measure.boxes() as f32 / 2.5).min(5.0);
        let corners = [vec2(0.0, -8.0), vec2(half, 2.0), vec2(-half, 2.0)].map(|offset| centre + offset);
        ui.painter().add(egui::Shape::convex_polygon(corners.into(), ink, Stroke::NONE));
    }
}
