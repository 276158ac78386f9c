//! Where the panels go. The two square pictures are sized first, and the plots and the fit share what they leave.
//!
//! In a wide window the measure and the picture stand side by side. The plots are a column at the right and the fit is a
//! row at the bottom, until the fit is opened: its card needs the column, so the two change places. A narrow window is a
//! page that scrolls.

use egui::{CursorIcon, Pos2, Rect, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::{Screen, model_panel, stage};
use crate::app::command::Command;
use crate::app::toolkit::panels::{Panel, PanelSizes, Panels};
use crate::app::toolkit::theme::{GAP, READOUT, ROW, Theme};
use crate::files::lesson::Part;

const BAR_HEIGHT: f32 = 44.0;
const MENUS_WIDTH: f32 = 264.0;
const NUMBERS_WIDTH: f32 = 540.0;
/// The least widths for a wide layout, and for two panels side by side on a page.
const WIDE: f32 = 1060.0;
const TWO_COLUMNS: f32 = 700.0;
/// In a lower window, a lesson's plots stand beside its two pictures and not under them.
const HIGH: f32 = 700.0;
/// The least side at which a measure can be read.
pub(super) const LEAST_MEASURE: f32 = 260.0;
/// How much larger than the measure the map is made, where there is a choice.
const MAP_LEAD: f32 = 170.0;
/// The least width and the usual share of the window, for the column of plots, the same in a lesson, and for the open fit.
const PLOTS_COLUMN: [f32; 2] = [290.0, 0.225];
const LESSON_PLOTS_COLUMN: [f32; 2] = [290.0, 0.29];
const FIT_COLUMN: [f32; 2] = [350.0, 0.25];
/// The least height and the usual share of the window, for a row of plots.
const PLOTS_ROW: [f32; 2] = [190.0, 0.35];
/// The least and the greatest height of the shut fit.
const FIT_ROW: [f32; 2] = [ROW + 2.0 * GAP, 210.0];

/// The parts of the bar at the top. In a narrow window the numbers have a row of their own.
pub(super) struct Bar {
    pub menus: Rect,
    pub numbers: Rect,
    /// For the document's name, and for notices.
    pub corner: Rect,
}

impl Bar {
    pub fn new(window: Rect) -> Self {
        let is_wide = window.width() >= WIDE;
        let row = window.with_max_y(window.top() + BAR_HEIGHT - if is_wide { 0.0 } else { GAP });
        let (menus, rest) = row.split_left_right_at_x(row.left() + MENUS_WIDTH);
        let numbers = if is_wide {
            rest.translate(vec2(GAP, 0.0))
        } else {
            row.translate(vec2(GAP, row.height())).with_max_x(row.right())
        };
        let numbers = Rect::from_min_size(numbers.min, vec2(numbers.width().min(NUMBERS_WIDTH), BAR_HEIGHT));
        Self { menus, numbers, corner: if is_wide { rest.with_min_x(numbers.right()) } else { rest } }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    pub model: Option<Rect>,
    pub stage: Option<Rect>,
    pub plots: Option<Rect>,
    pub fit: Option<Rect>,
    /// Of all together, which is higher than the window if that is to scroll.
    pub size: Vec2,
    /// The gaps that can be dragged, in the order of [`PanelSizes`].
    edges: [Option<Rect>; 3],
}

/// Cuts `rest` at `place` along `axis`. Returns the gap and what lies beyond it, and leaves in `rest` what lies before.
fn cut(rest: &mut Rect, axis: usize, place: f32) -> (Option<Rect>, Option<Rect>) {
    let (mut gap, mut beyond) = (*rest, *rest);
    rest.max[axis] = place.round();
    (gap.min[axis], gap.max[axis], beyond.min[axis]) = (rest.max[axis], rest.max[axis] + GAP, rest.max[axis] + GAP);
    (Some(gap), Some(beyond))
}

impl Layout {
    /// A picture that `has_twins` is two squares wide.
    pub fn new(size: Vec2, panels: &Panels, sizes: PanelSizes, is_fit_open: bool, has_twins: bool) -> Self {
        let (mut rest, mut layout) = (Rect::from_min_size(Pos2::ZERO, size), Self { size, ..Self::default() });
        let order = if is_fit_open {
            [Panel::Model, Panel::Fit, Panel::Plots, Panel::Stage]
        } else {
            [Panel::Model, Panel::Stage, Panel::Plots, Panel::Fit]
        };
        let is_shown = |panel: &Panel| match panel {
            Panel::Model => panels.shows(Part::Measure),
            Panel::Stage => panels.shows(Part::Picture),
            Panel::Fit => panels.shows(Part::Fit),
            _ => !panels.slots().is_empty(),
        };
        let shown: Vec<Panel> = order.into_iter().filter(is_shown).collect();
        match (panels.filling, &shown[..]) {
            (Some(Panel::Fit), _) if size.x >= TWO_COLUMNS => {
                (layout.fit, layout.plots) = (cut(&mut rest, 0, 0.58 * size.x).1, Some(rest));
            }
            (Some(panel), _) | (None, &[panel]) => *layout.place(panel) = Some(rest),
            _ if size.x < WIDE => layout.page(&shown, panels, is_fit_open),
            _ => layout.wide(&shown, panels, sizes, is_fit_open, has_twins),
        }
        layout
    }

    fn place(&mut self, panel: Panel) -> &mut Option<Rect> {
        match panel {
            Panel::Model => &mut self.model,
            Panel::Stage => &mut self.stage,
            Panel::Plots | Panel::Plot(_) => &mut self.plots,
            Panel::Fit => &mut self.fit,
        }
    }

    fn wide(&mut self, shown: &[Panel], panels: &Panels, sizes: PanelSizes, is_fit_open: bool, has_twins: bool) {
        let (size, has) = (self.size, |panel: Panel| shown.contains(&panel));
        let (mut rest, of_measure, of_map) =
            (Rect::from_min_size(Pos2::ZERO, size), model_panel::margins(panels), stage::MARGINS);
        let has_squares = has(Panel::Model) && has(Panel::Stage);
        let least = Vec2::splat(LEAST_MEASURE) + of_measure - vec2(0.0, READOUT);
        let strip = (has(Panel::Fit) && !is_fit_open).then_some(Panel::Fit);
        let column = match has(Panel::Fit) {
            true if is_fit_open => Some((Panel::Fit, FIT_COLUMN)),
            false if size.y >= HIGH => None,
            false => (has_squares && has(Panel::Plots)).then_some((Panel::Plots, LESSON_PLOTS_COLUMN)),
            true => (has_squares && has(Panel::Plots)).then_some((Panel::Plots, PLOTS_COLUMN)),
        };
        if let Some((panel, [narrowest, share])) = column {
            let width =
                (sizes.plots_width.unwrap_or(share) * size.x).min(size.x - least.x - PLOTS_COLUMN[0]).max(narrowest);
            (self.edges[1], *self.place(panel)) = cut(&mut rest, 0, size.x - width - GAP);
        }
        let plots_left = has_squares && has(Panel::Plots) && self.plots.is_none();
        // A lone plot would be a long thin strip under both squares, so it goes under the measure.
        let is_under_measure = plots_left && panels.slots().len() == 1 && size.y >= HIGH;
        let sides = rest.width() - GAP - of_measure.x - of_map.x;
        let lead = if has(Panel::Fit) || has(Panel::Plots) { MAP_LEAD } else { 0.0 };
        let mut measure = if has_squares { (sides - lead) / 2.0 } else { rest.width() / 2.0 - of_measure.x / 2.0 };
        let squares = (sides - measure.max(LEAST_MEASURE) + of_map.y).max(measure + of_measure.y);
        let plots_height = PLOTS_ROW[0].max(PLOTS_ROW[1] * size.y);
        if let Some(panel) = strip.or((plots_left && !is_under_measure).then_some(Panel::Plots)) {
            let [lowest, highest] = if panel == Panel::Fit { FIT_ROW } else { [plots_height, size.y] };
            let usual = if has_squares { (size.y - GAP - squares).clamp(lowest, highest) } else { lowest };
            let height = sizes
                .fit_height
                .filter(|_| panel == Panel::Plots)
                .map_or(usual, |share| (share * size.y).max(PLOTS_ROW[0]));
            let edge;
            (edge, *self.place(panel)) = cut(&mut rest, 1, (size.y - GAP - height).max(least.y.min(0.72 * size.y)));
            self.edges[2] = edge.filter(|_| panel == Panel::Plots);
        }
        let mut left: Vec<Panel> = shown.iter().copied().filter(|panel| self.place(*panel).is_none()).collect();
        left.retain(|panel| !(is_under_measure && *panel == Panel::Plots));
        left.sort_by_key(|panel| (*panel != Panel::Model, *panel != Panel::Stage));
        let Some(&first) = left.first() else { return };
        if let Some(&second) = left.get(1) {
            let height = rest.height() - if is_under_measure { plots_height + GAP } else { 0.0 };
            // The measure gets any width that the map, for want of height, cannot use.
            measure = measure.max(if has_squares { sides - (rest.height() - of_map.y) } else { 0.0 });
            if has_twins && has_squares {
                measure = rest.width()
                    - GAP
                    - of_measure.x
                    - 2.0 * (rest.height() - stage::TWIN_MARGINS.y)
                    - stage::TWIN_MARGINS.x;
            }
            measure = measure.min(height - of_measure.y).max(LEAST_MEASURE);
            let usual = if first == Panel::Model { measure + of_measure.x } else { 0.56 * rest.width() };
            let width = sizes
                .model_width
                .map_or(usual, |share| (share * size.x).min(rest.width() - PLOTS_COLUMN[0]).max(least.x));
            (self.edges[0], *self.place(second)) = cut(&mut rest, 0, width);
            if is_under_measure {
                self.plots = cut(&mut rest, 1, (width - of_measure.x + of_measure.y).min(height).max(least.y)).1;
            }
        }
        *self.place(first) = Some(rest);
    }

    /// One panel under the other. If there is room, the first two that are not the plots share a row.
    fn page(&mut self, shown: &[Panel], panels: &Panels, is_fit_open: bool) {
        let (window, is_upright) = (self.size, self.size.x < TWO_COLUMNS);
        let can_pair =
            |panel: &&Panel| !is_upright && **panel != Panel::Plots && (is_fit_open || **panel != Panel::Fit);
        let pair: Vec<Panel> = shown.iter().filter(can_pair).take(2).copied().collect();
        let others = shown.iter().filter(|panel| !pair.contains(panel)).map(|panel| vec![*panel]);
        let rows: Vec<Vec<Panel>> = [pair.clone()].into_iter().chain(others).filter(|row| !row.is_empty()).collect();
        let height = |row: &Vec<Panel>| {
            let square = |margins: Vec2| (window.x / row.len() as f32 - margins.x + margins.y).min(520.0);
            match row[0] {
                Panel::Model => square(model_panel::margins(panels)),
                Panel::Stage => square(stage::MARGINS).max(400.0),
                Panel::Fit if is_fit_open => 450.0,
                Panel::Fit => {
                    if is_upright {
                        112.0
                    } else {
                        FIT_ROW[0]
                    }
                }
                _ => PLOTS_ROW[0] * if is_upright { 1.1 * panels.slots().len() as f32 } else { 1.0 },
            }
        };
        let mut heights: Vec<f32> = rows.iter().map(|row| height(row).round()).collect();
        if !is_upright {
            // The first row gives way, so that the plots are in sight. A picture that comes after them can wait.
            let is_urgent = |(row, _): &(&Vec<Panel>, &f32)| row[0] != Panel::Stage;
            let others: f32 = rows.iter().zip(&heights).skip(1).filter(is_urgent).map(|(_, height)| height + GAP).sum();
            heights[0] = heights[0].min(window.y - others).max(350.0);
        }
        let spare = window.y + GAP - heights.iter().map(|height| height + GAP).sum::<f32>();
        heights[rows.iter().position(|row| row[0] == Panel::Plots).unwrap_or(0)] += spare.max(0.0);
        self.size.y = (window.y - spare).max(window.y);
        let mut rest = Rect::from_min_size(Pos2::ZERO, self.size);
        for (row, height) in rows.iter().zip(heights) {
            let mut rect = rest.with_max_y(rest.top() + height);
            rest.min.y = rect.bottom() + GAP;
            row.get(1)
                .into_iter()
                .for_each(|second| *self.place(*second) = cut(&mut rect, 0, (window.x - GAP) / 2.0).1);
            *self.place(row[0]) = Some(rect);
        }
    }

    pub fn moved(self, by: Vec2) -> Self {
        let moved = |rect: Option<Rect>| rect.map(|rect| rect.translate(by));
        let [model, stage, plots, fit] = [self.model, self.stage, self.plots, self.fit].map(moved);
        Self { model, stage, plots, fit, edges: self.edges.map(moved), ..self }
    }

    /// Lets the gaps be dragged. A double click puts one back.
    pub fn splitters(&self, ui: &Ui, screen: &mut Screen, before: PanelSizes, body: Rect) {
        let mut sizes = before;
        let shares = [&mut sizes.model_width, &mut sizes.plots_width, &mut sizes.fit_height];
        let names = ["Edge of the measure", "Edge of the right column", "Edge of the plots"];
        for (index, ((edge, share), name)) in self.edges.iter().zip(shares).zip(names).enumerate() {
            let Some(edge) = *edge else { continue };
            let axis = index / 2;
            let response = ui
                .interact(edge, ui.scope_id().with(name), Sense::CLICK | Sense::DRAG)
                .on_hover_and_drag_cursor([CursorIcon::ResizeHorizontal, CursorIcon::ResizeVertical][axis]);
            response.widget_info(|| WidgetInfo::labeled(egui::Role::Splitter, true, name));
            let is_active = response.hovered() || response.dragged();
            let grip = [egui::vec2(3.0, 28.0), egui::vec2(28.0, 3.0)][axis];
            let ink = Theme::of(ui).muted().gamma_multiply(f32::from(is_active));
            ui.painter().rect_filled(Rect::from_center_size(edge.center(), grip), 1.5, ink);
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                let from_the_side =
                    if index == 0 { pointer[axis] - body.min[axis] } else { body.max[axis] - pointer[axis] };
                *share = Some((from_the_side - GAP / 2.0) / body.size()[axis]);
            }
            share.take_if(|_| response.double_clicked());
        }
        screen.commands.extend((sizes != before).then_some(Command::SetPanelSizes(sizes)));
    }
}
