//! The dividers between the intervals, and their handles.

use egui::{CursorIcon, EventFilter, Id, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::{Canvas, Part, draw_lock, speed};
use crate::app::command::Command;
use crate::app::toolkit::paint::colour;
use crate::app::toolkit::theme::Theme;
use crate::app::toolkit::widgets::typed_number;
use crate::figure::hints::Focus;
use crate::operations::tuning::Tuning;
use crate::support::numbers::short;

/// How far to each side of a divider it can be grabbed, in points.
const REACH: f32 = 4.0;
const PER_KEY: f64 = 0.01;
pub(super) const HANDLE_HEIGHT: f32 = 14.0;

impl Canvas<'_> {
    /// The top left of the cell on the diagonal that starts at a boundary.
    pub(super) fn crossing(&self, after: usize) -> egui::Pos2 {
        self.cell_rect(after, after).min
    }

    pub(super) fn handle_id(&self, after: usize) -> Id {
        self.id.with(("boundary", after))
    }

    pub(super) fn handle_rect(&self, after: usize) -> Rect {
        let centre = pos2(self.handles[after - 1], self.heatmap.foot() + HANDLE_HEIGHT / 2.0);
        Rect::from_center_size(centre, vec2(self.heatmap.handle_width(), HANDLE_HEIGHT))
    }

    pub(super) fn draw_divider(&self, ui: &Ui, after: usize, stroke: Stroke) {
        ui.painter().vline(self.crossing(after).x, self.square.y_range(), stroke);
        ui.painter().hline(self.square.x_range(), self.crossing(after).y, stroke);
    }

    pub(super) fn typed_boundary(&self, after: usize, text: &str) -> Result<Tuning, String> {
        let position = typed_number("Boundary", text)?;
        let [least, most] = [after - 1, after + 1].map(|neighbour| self.measure.boundary(neighbour));
        if position <= least || position >= most {
            return Err(format!(
                "Boundary: {text} is not between its neighbours, {} and {}.",
                short(least),
                short(most)
            ));
        }
        Ok(Tuning::MoveBoundary(after, position))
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
            // With equal cells the dividers do not move, so only the handle can be dragged.
            let lines = [(upright, 0), (level, 1)].into_iter().filter(|_| !self.heatmap.has_equal_cells);
            let lines: Vec<_> = lines
                .map(|(rect, axis)| (ui.interact(rect, id.with(("line", axis)), Sense::CLICK | Sense::DRAG), axis))
                .collect();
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
            self.tune(Tuning::MoveBoundary(after, self.measure.boundary(after) + distance));
        }
    }

    /// One of the three places at which a boundary can be dragged, along `axis`.
    fn grip(&mut self, ui: &Ui, response: Response, after: usize, axis: usize) {
        if response.hovered() || response.dragged() {
            ui.ctx().set_cursor_icon([CursorIcon::ResizeColumn, CursorIcon::ResizeRow][axis]);
        }
        if response.dragged_by(egui::PointerButton::Primary) {
            // Track the dragged position separately, so that a divider stopped by its neighbour stays under the
            // pointer on the way back.
            let known = ui.data(|data| data.get_temp::<f64>(response.id)).filter(|_| !response.drag_started());
            let moved = if response.drag_started() {
                response.total_drag_delta().unwrap_or_default()
            } else {
                response.drag_delta()
            }[axis];
            let position =
                known.unwrap_or(self.measure.boundary(after)) + speed(ui) * f64::from(moved / self.square.width());
            ui.data_mut(|data| data.insert_temp(response.id, position));
            self.commands.extend((moved != 0.0).then_some(Command::Tune(Tuning::MoveBoundary(after, position))));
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
                self.commands.push(Command::ToggleBoundaryLock(after));
            }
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
            self.commands.push(Command::ToggleBoundaryLock(after));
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
            return draw_lock(ui, centre, ink);
        }
        // A displaced handle's tip leans towards its boundary.
        let (tip, half) =
            (pos2(self.heatmap.boundary_x(after), self.heatmap.foot() + 1.0), 0.36 * self.heatmap.handle_width());
        let top = pos2(centre.x, tip.y + (tip.x - centre.x).abs().min(4.0));
        ui.painter().line_segment([tip, top], Stroke::new(1.0, ink));
        let corners = [top, centre + vec2(half, 4.5), centre + vec2(-half, 4.5)];
        ui.painter().add(egui::Shape::convex_polygon(corners.into(), ink, Stroke::NONE));
    }
}
