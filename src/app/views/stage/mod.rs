//! The middle panel: the map, and the other ways to look at the model.

mod candidates;
mod growth;
mod landscape;
mod levels;
mod links;
mod map;
mod network;
mod relief;
mod subgraphs;

use egui::{Button, EventFilter, Key, Rect, Response, RichText, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::plot_canvas::SteadyAxes;
use super::{Screen, headline};
use crate::app::command::Exportable;
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{TIGHT, Theme};
use crate::app::toolkit::widgets::{Cached, muted, reset_badge, small_toggle, split_row};
use crate::figure::hints::Focus;
use crate::figure::map::MapStyle;
use crate::figure::scene::Font;
use crate::figure::subject::Subject;
use crate::files::lesson::Spot;
use crate::files::view::Stage;
use crate::support::numbers::short;

/// A larger picture is computed at this size and stretched, which keeps a 4K screen responsive.
const MOST_PIXELS: f32 = 1100.0;
const ZOOM_PER_POINT: f32 = 0.008;
/// With less room than this, the tabs fold into a menu.
const TABS_WIDTH: f32 = 570.0;

#[derive(Default)]
pub(super) struct State {
    map: map::State,
    levels: levels::State,
    relief: relief::State,
    links: links::State,
    growth: SteadyAxes,
    candidates: candidates::State,
}

impl State {
    pub fn map_side(&self, subject: Subject) -> Option<usize> {
        let look = match subject {
            Subject::Map => self.map.key().map(|key| key.2),
            Subject::Levels => self.levels.pictures.key().map(|key| key.1),
            Subject::Links => self.links.key().map(|key| key.1),
            _ => None,
        };
        look.map(|look| look.side)
    }
}

/// The name of a tab, and its tooltip.
fn words(stage: Stage) -> [&'static str; 2] {
    match stage {
        Stage::Map => ["Map", "The link probability at iteration k, to zoom into."],
        Stage::Levels => ["Levels", "The maps at k = 1, 2, 3, … and how one becomes the next."],
        Stage::Relief => ["Relief", "The map as boxes with height. Drag to turn it."],
        Stage::Links => ["Links", "How the map becomes a graph. Click to pick two nodes."],
        Stage::Network => ["Network", "One graph, which follows your edits link by link."],
        Stage::Growth => ["Growth", "What happens as k grows at a fixed mean degree."],
        Stage::Landscape => ["Landscape", "A number, or the fit’s energy, over two knobs. Drag the dot."],
        Stage::Candidates => {
            ["Candidates", "The other chains of a fit, and the other measures that fit about as well."]
        }
        Stage::Subgraphs => ["Subgraphs", "Triangles, squares and the like: expected, sampled, and in the limit."],
    }
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State, has_headline: bool) {
    heading(ui, screen);
    let is_pointed_at = screen
        .app
        .active_lesson
        .as_ref()
        .is_some_and(|active_lesson| active_lesson.step().point_at == Some(Spot::Numbers));
    if has_headline && (ui.available_height() > 260.0 || is_pointed_at) {
        headline::strip(ui, screen);
    }
    match screen.document().view.stage {
        Stage::Map => map::show(ui, screen, &mut state.map),
        Stage::Levels => levels::show(ui, screen, &mut state.levels),
        Stage::Relief => relief::show(ui, screen, &mut state.relief),
        Stage::Links => links::show(ui, screen, &mut state.links),
        Stage::Network => network::show(ui, screen),
        Stage::Growth => growth::show(ui, screen, &mut state.growth),
        Stage::Landscape => landscape::show(ui, screen),
        Stage::Subgraphs => subgraphs::show(ui, screen),
        Stage::Candidates => candidates::show(ui, screen, &mut state.candidates),
    }
}

fn heading(ui: &mut Ui, screen: &mut Screen) {
    let (chosen, has_tabs) = (screen.document().view.stage, ui.available_width() > TABS_WIDTH);
    let tabs = |ui: &mut Ui, screen: &mut Screen| {
        let has_wall = chosen == Stage::Candidates || !screen.work().targets.is_empty();
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (0.0, if has_wall { 3.0 } else { 6.0 });
        for stage in Stage::ALL.into_iter().filter(|stage| has_wall || *stage != Stage::Candidates) {
            let [name, tooltip] = words(stage);
            let face = if stage == chosen || !has_tabs { RichText::new(name) } else { muted(ui, name) };
            if ui.add(Button::selectable(stage == chosen, face)).on_hover_text(tooltip).clicked() {
                screen.change_view(|view| view.stage = stage);
            }
        }
    };
    let left = |ui: &mut Ui, screen: &mut Screen| {
        if has_tabs {
            return tabs(ui, screen);
        }
        screen.heading_menu(ui, words(chosen)[0], tabs);
    };
    split_row(ui, screen, left, |ui, screen| {
        ui.spacing_mut().item_spacing.x = TIGHT;
        let subject = Subject::of_stage(chosen);
        screen.figure_menu(ui, subject.label(), Panel::Stage, |ui, screen| {
            screen.export_items(ui, Exportable::View(subject))
        });
        if matches!(chosen, Stage::Map | Stage::Levels | Stage::Relief | Stage::Links) {
            let tooltip = "Colour by the logarithm of the probability.";
            screen
                .change_view(|view| _ = small_toggle(ui, &mut view.log_colours, "log", "Logarithmic colours", tooltip));
        }
    });
}

/// One quiet line that says what is on show.
fn caption(ui: &mut Ui, text: &str) {
    let size = Font::LABEL.fitted(text, ui.available_width()).size.max(11.0);
    ui.add(egui::Label::new(muted(ui, text).size(size)));
}

/// The map's resolution and colours, for a picture `width` points wide.
fn look(ui: &Ui, screen: &Screen, width: f32) -> MapStyle {
    let side = (width * ui.pixels_per_point()).round().clamp(1.0, MOST_PIXELS) as usize;
    MapStyle {
        side,
        range_side: side,
        is_log: screen.document().view.log_colours,
        palette: Theme::of(ui).palette,
        lit: screen.app.lit_cell(),
    }
}

/// The rows that the pointer was on in the last frame.
fn lit_rows<'a>(screen: &Screen<'a>) -> Option<&'a [u8]> {
    match &screen.app.focus {
        Some((Focus::Rows(digits), model)) if *model == screen.work().model => Some(digits),
        _ => None,
    }
}

/// A picture that takes the pointer and the keyboard.
fn picture(ui: &Ui, rect: Rect, name: &str) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, name));
    if response.has_focus() {
        ui.painter().rect_stroke(rect, 0.0, (1.0, Theme::of(ui).muted()), egui::StrokeKind::Outside);
    }
    response
}

/// The pan and zoom input on a picture in this frame.
#[derive(Default)]
struct Gesture {
    /// Presses of the arrow keys, rightward and downward.
    arrows: Vec2,
    ln_zoom: f32,
    resets: bool,
}

impl Gesture {
    fn on(ui: &Ui, picture: &Response) -> Self {
        let mut gesture = Self { resets: picture.double_clicked(), ..Self::default() };
        if picture.hovered() {
            gesture.ln_zoom = ui.input(|input| input.zoom_delta().ln() + input.smooth_scroll_delta.y * ZOOM_PER_POINT);
        }
        if picture.has_focus() {
            let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(picture.id, arrows));
            let presses =
                |key: Key| ui.input(|input| if input.modifiers.command { 0.0 } else { input.num_presses(key) as f32 });
            gesture.arrows = vec2(
                presses(Key::ArrowRight) - presses(Key::ArrowLeft),
                presses(Key::ArrowDown) - presses(Key::ArrowUp),
            );
            gesture.ln_zoom +=
                std::f32::consts::LN_2 * (presses(Key::Plus) + presses(Key::Equals) - presses(Key::Minus));
            gesture.resets |= presses(Key::Num0) > 0.0;
        }
        gesture
    }
}

/// The magnification, in the corner of a zoomed picture. Returns whether it was clicked.
fn zoom_badge(ui: &mut Ui, picture: Rect, zoom: f64) -> bool {
    zoom > 1.0 && reset_badge(ui, picture, &format!("zoom {}", short(zoom)))
}
