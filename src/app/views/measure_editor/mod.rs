//! The generating measure as a heatmap to drag, scroll on and type in.

mod arrows;
mod boundaries;
mod cells;

use egui::{Id, Key, Rect, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};

use super::Screen;
use crate::app::command::Command;
use crate::app::run::Fitting;
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{ROW, Theme};
use crate::app::toolkit::widgets::{Cached, place_cursor, typed_number};
use crate::figure::factors;
use crate::figure::hints::Focus;
use crate::figure::measure::{BAR_HEIGHT, Heatmap};
use crate::files::lesson::Spot;
use crate::fit::chain::{MetropolisStep, Move};
use crate::fit::settings::Locks;
use crate::fit::steering::slopes::Slopes;
use crate::model::knob::Knob;
use crate::model::{Measure, Model};
use crate::network::Quantity;
use crate::operations::tuning::Tuning;
use crate::support::numbers::{short, significant};

/// With Shift, a gesture goes this much slower.
const FINE: f64 = 0.125;
/// Probabilities that would need smaller type are left out.
const SMALLEST_TYPE: f32 = 9.0;
/// The room around the square: for the factors beside it, and for their headings, the bar and the handles.
pub(super) const MARGINS: Vec2 = vec2(factors::WIDTH, factors::HEADING_HEIGHT + BAR_HEIGHT + boundaries::HANDLE_HEIGHT);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Cell(usize, usize),
    Boundary(usize),
}

struct Typing {
    part: Part,
    text: String,
    /// The field's initial text, if that was the rounded current value. Confirming it must not round the value.
    untouched: Option<String>,
    is_fresh: bool,
}

#[derive(Default)]
pub(super) struct State {
    /// The cell that the keyboard acts on.
    selected: (usize, usize),
    typing: Option<Typing>,
    /// The pointer's y in the last frame of a drag.
    drag_height: f32,
    had_equal_cells: bool,
    /// Those that a network leaves free, if the model is its fit.
    pub loose_cells: Option<Vec<(usize, usize)>>,
    slopes: Cached<(Model, Quantity), Option<Slopes>>,
}

/// What the parts of the editor share for one frame.
struct Canvas<'a> {
    id: Id,
    heatmap: Heatmap<'a>,
    square: Rect,
    measure: &'a Measure,
    /// Along the axis, for each boundary from the first.
    handles: Vec<f32>,
    locks: &'a Locks,
    state: &'a mut State,
    commands: Vec<Command>,
    hovered: Option<Focus>,
}

impl Canvas<'_> {
    fn tune(&mut self, tuning: Tuning) {
        self.commands.push(Command::Tune(tuning));
    }

    fn cell_rect(&self, a: usize, b: usize) -> Rect {
        paint::rect(self.heatmap.cell(a, b))
    }

    /// Opens a field on a part, with its current value or with what was just typed.
    fn start_typing(&mut self, part: Part, typed: Option<String>) {
        let value = match part {
            Part::Cell(a, b) => self.measure.probability(a, b),
            Part::Boundary(after) => self.measure.boundary(after),
        };
        let untouched = typed.is_none().then(|| significant(value, 4));
        self.state.typing =
            Some(Typing { part, text: typed.or(untouched.clone()).unwrap_or_default(), untouched, is_fresh: true });
    }

    /// Outlines a cell and its mirror.
    fn outline(&self, ui: &Ui, (a, b): (usize, usize), stroke: Stroke) {
        for rect in [self.cell_rect(a, b), self.cell_rect(b, a)] {
            ui.painter().rect_stroke(rect, 0.0, stroke, egui::StrokeKind::Inside);
        }
    }

    fn text_field(&mut self, ui: &mut Ui) -> Result<(), String> {
        let Some(mut typing) = self.state.typing.take() else { return Ok(()) };
        let (centre, owner) = match typing.part {
            Part::Cell(a, b) if a.max(b) < self.measure.boxes() => (self.cell_rect(a, b).center(), self.id),
            Part::Boundary(after) if after < self.measure.boxes() => {
                (self.handle_rect(after).center(), self.handle_id(after))
            }
            _ => return Ok(()),
        };
        let size = vec2(96.0, ROW - 2.0);
        let rect = Rect::from_center_size(
            self.square.with_max_y(self.square.bottom() + ROW).shrink2(size / 2.0).clamp(centre),
            size,
        );
        let id = self.id.with("field");
        if std::mem::take(&mut typing.is_fresh) {
            let end = typing.text.chars().count();
            place_cursor(ui, id, if typing.untouched.is_some() { 0 } else { end }, end);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let field =
            egui::TextEdit::singleline(&mut typing.text).id(id).align(egui::Align2::CENTER_CENTER).char_limit(60);
        // What has been typed is the last edit, so undo takes back that.
        let is_undone = ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, Key::Z));
        if ui.place(rect, field).accessible_name("New value").has_focus() && !is_undone {
            self.state.typing = Some(typing);
            return Ok(());
        }
        let is_abandoned = is_undone || ui.input(|input| input.key_pressed(Key::Escape));
        if is_abandoned || ui.input(|input| input.key_pressed(Key::Enter)) {
            ui.memory_mut(|memory| memory.request_focus(owner));
        }
        if !is_abandoned && typing.untouched.as_ref() != Some(&typing.text) {
            self.tune(match typing.part {
                Part::Cell(a, b) => Tuning::SetCell((a, b), typed_number("Probability", &typing.text)?),
                Part::Boundary(after) => self.typed_boundary(after, &typing.text)?,
            });
        }
        Ok(())
    }

    /// Marks what the annealer's last step tried, in slow motion.
    fn mark(&self, ui: &Ui, step: &MetropolisStep) {
        let palette = Theme::of(ui).palette;
        let stroke = Stroke::new(3.0, paint::colour(if step.accepted { palette.target } else { palette.rejected }));
        match step.tried {
            Move::Cell(a, b) if a.max(b) < self.measure.boxes() => self.outline(ui, (a, b), stroke),
            Move::Boundary(after) if after < self.measure.boxes() => self.draw_divider(ui, after, stroke),
            _ => {}
        }
    }
}

pub(super) fn speed(ui: &Ui) -> f64 {
    if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 }
}

/// A padlock of about nine points.
fn draw_lock(ui: &Ui, centre: egui::Pos2, colour: egui::Color32) {
    ui.painter().circle_stroke(centre - vec2(0.0, 1.5), 2.3, Stroke::new(1.2, colour));
    ui.painter().rect_filled(Rect::from_center_size(centre + vec2(0.0, 2.0), vec2(8.0, 6.0)), 1.0, colour);
}

pub(in crate::app) fn id() -> Id {
    Id::unique("measure")
}

/// Gives the keyboard to the cells.
pub(in crate::app) fn focus(context: &egui::Context) {
    context.memory_mut(|memory| memory.request_focus(id()));
}

impl State {
    fn slopes(&mut self, model: &Model, quantity: Quantity) -> Option<&Slopes> {
        self.slopes.get((model.clone(), quantity), |(model, quantity)| Slopes::of(model, *quantity)).as_ref()
    }

    /// Two lines of about `width` on what the pointer is on. A tooltip would cover the measure.
    pub fn explanation(&mut self, screen: &Screen, width: f32) -> [String; 2] {
        let (model, gestures) =
            (&screen.work().model, "Shift: finely. Double-click: type. Right-click: lock.".to_owned());
        let measure = model.measure();
        match screen.focus {
            Some(&Focus::Cell(a, b)) if a.max(b) < measure.boxes() => {
                let (symbol, value) = (Knob::cell(a, b).symbol(), significant(measure.probability(a, b), 4));
                let second =
                    match self.loose_cells.as_ref().map(|loose| loose.contains(&(a, b)) || loose.contains(&(b, a))) {
                        Some(true) => "The data leaves it free: halved or doubled, it fits as well.".to_owned(),
                        Some(false) => "The data pins it down.".to_owned(),
                        None => gestures,
                    };
                [format!("{symbol} = {value} joins the digits {a} and {b}"), second]
            }
            Some(&Focus::Boundary(after)) if after < measure.boxes() => {
                let length =
                    |index: usize| format!("{} = {}", Knob::Length(index).symbol(), short(measure.lengths()[index]));
                [format!("{}, {}", length(after - 1), length(after)), gestures]
            }
            Some(&Focus::Number(quantity))
                if screen.lit.is_some() && !self.slopes(model, quantity).is_some_and(Slopes::has_any) =>
            {
                [
                    "No arrows: no small change moves it much here".to_owned(),
                    "Drag the number itself, or a cell a long way.".to_owned(),
                ]
            }
            Some(Focus::Number(quantity)) => [
                format!("Drag along an arrow to raise {}", quantity.label().to_lowercase()),
                "Or drag the number itself.".to_owned(),
            ],
            Some(focus) if let Some(lines) = factors::explanation(model, focus, width) => lines,
            _ => [
                "A node’s degree is N times the factors of its k digits".to_owned(),
                match self.loose_cells.as_deref() {
                    Some([]) => "The data pins down every cell.",
                    Some(_) => "The data pins down all cells but those with a cut corner.",
                    None => "Drag a cell up or down, or a divider sideways.",
                }
                .to_owned(),
            ],
        }
    }
}

/// `block` is the square with its [`MARGINS`].
pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State, block: Rect, fitting: &Fitting) {
    let (model, view, palette) = (&screen.work().model, &screen.document.view, &Theme::of(ui).palette);
    let (measure, is_dragging) = (model.measure(), ui.ctx().dragged_id().is_some());
    let square = Rect::from_min_size((block.min + vec2(0.0, factors::HEADING_HEIGHT)).round(), block.size() - MARGINS);
    let mut heatmap = Heatmap::new(measure, paint::area(square), view);
    // The cells must not jump under a drag, nor to and fro in a run.
    if ui.ctx().dragged_id().is_some_and(|_| matches!(screen.focus, Some(Focus::Boundary(_)))) {
        heatmap.has_equal_cells = state.had_equal_cells;
    }
    heatmap.has_equal_cells |= state.had_equal_cells && fitting.is_under_way() && !view.true_cells;
    state.had_equal_cells = heatmap.has_equal_cells;
    let slopes = match screen.focus {
        Some(&Focus::Number(quantity)) if !is_dragging && !fitting.is_moving() => {
            state.slopes(model, quantity).filter(|slopes| slopes.has_any()).cloned()
        }
        _ => None,
    };
    let lit = screen.focus.and_then(Focus::digits).unwrap_or_default();
    paint(
        ui.painter(),
        &[heatmap.tiles(palette), heatmap.bar(0.0, palette), factors::table(&heatmap, lit, palette)].concat(),
    );
    paint(ui.painter(), &[heatmap.cut_corners(state.loose_cells.as_deref().unwrap_or_default(), palette)]);
    if slopes.is_none() {
        paint(ui.painter(), &heatmap.labels(SMALLEST_TYPE, palette));
    }
    state.selected = (state.selected.0.min(measure.boxes() - 1), state.selected.1.min(measure.boxes() - 1));
    let (handles, locks) = (heatmap.handle_places(), &screen.work().fit.locks);
    let mut canvas =
        Canvas { id: id(), heatmap, square, measure, handles, locks, state, commands: Vec::new(), hovered: None };
    for digit in 0..measure.boxes() {
        let row =
            ui.interact(paint::rect(factors::row_area(&heatmap, digit)), id().with(("factor", digit)), Sense::hover());
        row.widget_info(|| {
            WidgetInfo::labeled(
                egui::Role::Label,
                true,
                format!("Factor of digit {digit}: {}", short(measure.reach(digit))),
            )
        });
        canvas.hovered = row.hovered().then(|| Focus::Rows(vec![digit as u8])).or(canvas.hovered);
    }
    // A field waits for a frame, so that the key that opens it is not also typed into it.
    let was_typing = canvas.state.typing.is_some();
    canvas.cells(ui);
    canvas.boundaries(ui);
    slopes.iter().for_each(|slopes| canvas.arrows(ui, slopes));
    fitting.step_on_show().into_iter().for_each(|step| canvas.mark(ui, step));
    if !was_typing {
        canvas.state.typing.iter().for_each(|_| ui.ctx().request_repaint());
    } else if let Err(cause) = canvas.text_field(ui) {
        screen.ask(Command::Refuse(cause));
    }
    screen.pointed = canvas.hovered;
    screen.mark(ui, Spot::Measure, block.expand2(vec2(5.0, 1.0)));
    screen.commands.extend(canvas.commands);
}
