//! The generating measure as a heatmap to drag, scroll on and type in.

mod arrows;
mod boundaries;
mod cells;

use egui::{Id, Key, Rect, Stroke, Ui, vec2};

use super::Screen;
use crate::app::command::{Command, MeasureEdit};
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{Cached, muted, place_cursor, typed_number};
use crate::figure::hints::Focus;
use crate::figure::measure::{Heatmap, lengths_height};
use crate::figure::scene::{Font, Shape};
use crate::figure::subject::Subject;
use crate::files::lesson::Spot;
use crate::fit::chain::{MetropolisStep, Move};
use crate::fit::settings::Locks;
use crate::fit::steering::slopes::Slopes;
use crate::model::knob::Knob;
use crate::model::{Measure, Model};
use crate::network::Quantity;
use crate::support::numbers::{short, significant};

/// With Shift, a gesture goes this much slower.
const FINE: f64 = 0.125;
/// Probabilities that would need smaller type are left out.
const SMALLEST_TYPE: f32 = 8.5;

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
    edits: Vec<MeasureEdit>,
    hovered: Option<Focus>,
}

impl Canvas<'_> {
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
            self.square
                .with_max_y(self.square.bottom() + lengths_height(self.heatmap.view))
                .shrink2(size / 2.0)
                .clamp(centre),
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
        if ui.place(rect, field).accessible_name("New value").has_focus() {
            self.state.typing = Some(typing);
            return Ok(());
        }
        let is_abandoned = ui.input(|input| input.key_pressed(Key::Escape));
        if is_abandoned || ui.input(|input| input.key_pressed(Key::Enter)) {
            ui.memory_mut(|memory| memory.request_focus(owner));
        }
        if !is_abandoned && typing.untouched.as_ref() != Some(&typing.text) {
            let edit = match typing.part {
                Part::Cell(a, b) => {
                    MeasureEdit::SetCell { cell: (a, b), probability: typed_number("Probability", &typing.text)? }
                }
                Part::Boundary(after) => self.typed_boundary(after, &typing.text)?,
            };
            self.edits.push(edit);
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

fn id() -> Id {
    Id::unique("measure")
}

/// Gives the keyboard to the cells.
pub(in crate::app) fn focus(context: &egui::Context) {
    context.memory_mut(|memory| memory.request_focus(id()));
}

/// The title, or what the pointer is on. A tooltip would cover the measure.
pub(super) fn heading(ui: &mut Ui, screen: &Screen) {
    let measure = screen.work().model.measure();
    let [readout, aside] = match screen.app.focus.as_ref().map(|focus| &focus.0) {
        Some(&Focus::Cell(a, b)) if a.max(b) < measure.boxes() => [
            format!("{} = {}", Knob::cell(a, b).symbol(), significant(measure.probability(a, b), 4)),
            format!("digits {a} and {b}"),
        ],
        Some(&Focus::Boundary(after)) if after < measure.boxes() => {
            let length =
                |index: usize| format!("{} = {}", Knob::Length(index).symbol(), short(measure.lengths()[index]));
            [format!("{}, {}", length(after - 1), length(after)), String::new()]
        }
        Some(Focus::Number(quantity)) => {
            let text = format!("Drag along an arrow to raise {}", quantity.label().to_lowercase());
            let fits = Font::LABEL.width_of(&text) < ui.available_width();
            return drop(ui.label(egui::RichText::new(if fits { &text } else { "Arrows raise it" }).small()));
        }
        _ => {
            [if ui.available_width() > 150.0 { Subject::Measure.label() } else { "Measure" }.to_owned(), String::new()]
        }
    };
    ui.heading(readout);
    if ui.available_width() > 100.0 {
        ui.add_space(TIGHT);
        ui.label(muted(ui, aside).small());
    }
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State, side: f32) {
    let (document, palette) = (screen.document(), &Theme::of(ui).palette);
    let (model, view) = (&document.work.model, &document.view);
    let measure = model.measure();
    let (_, whole) = ui.allocate_space(vec2(ui.available_width(), side + lengths_height(view) - TIGHT));
    let heatmap = Heatmap { measure, square: paint::area(whole.with_max_y(whole.top() + side)).square(), view };
    let slopes = match screen.app.focus {
        Some((Focus::Number(quantity), _)) if ui.ctx().dragged_id().is_none() && !screen.app.fitting.is_moving() => {
            state.slopes.get((model.clone(), quantity), |(model, quantity)| Slopes::of(model, *quantity)).clone()
        }
        _ => None,
    };
    let (handles, mut lengths) = (boundaries::handle_places(&heatmap), heatmap.lengths(palette));
    // Handles that have been pushed aside may stand where a length would be written.
    lengths.retain(|shape| match shape {
        Shape::Text { place: [x, y], .. } => {
            *y < heatmap.foot() || handles.iter().all(|handle| (handle - x).abs() > 17.0)
        }
        _ => true,
    });
    paint(ui.painter(), &[heatmap.tiles(palette), lengths].concat());
    if slopes.is_none() {
        paint(ui.painter(), &heatmap.labels(SMALLEST_TYPE, palette));
    }
    state.selected = (state.selected.0.min(measure.boxes() - 1), state.selected.1.min(measure.boxes() - 1));
    let mut canvas = Canvas {
        id: id(),
        heatmap,
        square: paint::rect(heatmap.square),
        measure,
        handles,
        locks: &document.work.fit.locks,
        state,
        edits: Vec::new(),
        hovered: None,
    };
    // Handle the text field first, so that the key that opens it is not also typed into it.
    let was_typing = canvas.state.typing.is_some();
    canvas.cells(ui);
    canvas.boundaries(ui);
    slopes.iter().for_each(|slopes| canvas.arrows(ui, slopes));
    screen.app.fitting.step_on_show().into_iter().for_each(|step| canvas.mark(ui, step));
    if !was_typing {
        canvas.state.typing.iter().for_each(|_| ui.ctx().request_repaint());
    } else if let Err(cause) = canvas.text_field(ui) {
        screen.ask(Command::Refuse(cause));
    }
    screen.pointed = canvas.hovered;
    screen.mark(ui, Spot::Measure, canvas.square.with_max_y(whole.bottom()).expand(3.0));
    screen.commands.extend(canvas.edits.into_iter().map(Command::EditMeasure));
}
