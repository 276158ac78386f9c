//! The picture: the map, and the other ways to look at the model.

mod candidates;
mod growth;
mod landscape;
mod levels;
mod links;
mod map;
mod network;
mod relief;
mod subgraphs;
mod twins;

use std::path::PathBuf;

use egui::{Button, EventFilter, Key, Rect, Response, RichText, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::Screen;
use crate::app::command::{Action, Command, Exportable};
use crate::app::results::background_views::BackgroundViews;
use crate::app::run::Fitting;
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{GAP, PADDING, READOUT, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{Cached, muted, reset_badge, split_row};
use crate::figure::hints::Focus;
use crate::figure::map::{BARE_MARGINS, MapStyle};
use crate::figure::scene::Font;
use crate::figure::steady_axes::SteadyAxes;
use crate::figure::subject::Subject;
use crate::figure::twins::HEADING_HEIGHT;
use crate::files::name_of;
use crate::files::view::Stage;
use crate::fit::target::Goal;
use crate::support::numbers::short;

/// A larger picture is computed at this size and stretched, which keeps a 4K screen responsive.
const MOST_PIXELS: f32 = 1100.0;
const ZOOM_PER_POINT: f32 = 0.008;
/// How much larger the panel is than the map's square.
pub(super) const MARGINS: Vec2 = vec2(
    2.0 * PADDING + BARE_MARGINS[0] + BARE_MARGINS[2],
    2.0 * GAP + ROW + TIGHT + BARE_MARGINS[1] + BARE_MARGINS[3] + READOUT,
);

/// The same, for two squares side by side.
pub(super) const TWIN_MARGINS: Vec2 =
    vec2(2.0 * PADDING + GAP, 2.0 * GAP + 2.0 * ROW + 3.0 * TIGHT + HEADING_HEIGHT + READOUT);

#[derive(Default)]
pub(super) struct State {
    map: map::State,
    levels: levels::State,
    relief: relief::State,
    links: links::State,
    growth: SteadyAxes,
    subgraphs: subgraphs::State,
    candidates: candidates::State,
    twins: twins::State,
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

/// Without `recent_files`, as in a lesson, it does not offer to open a network again.
pub(super) fn show(
    ui: &mut Ui,
    screen: &mut Screen,
    state: &mut State,
    results: &BackgroundViews,
    fitting: &Fitting,
    recent_files: Option<&[PathBuf]>,
) {
    let stage = screen.document.view.stage;
    split_row(ui, screen, tabs, |ui, screen| {
        let subject = Subject::of_stage(stage);
        screen.figure_menu(ui, subject.label(), (Panel::Stage, Exportable::View(subject)), |ui, screen| {
            screen.change_view(|view| drop(ui.checkbox(&mut view.log_colours, "Logarithmic colours")));
        });
    });
    match (&results.twins.network, stage) {
        (Some(network), Stage::Network) => return twins::drawn(ui, screen, &mut state.twins, network, &results.twins),
        (Some(network), Stage::Links) if results.twins.is_on_show(screen.document) => {
            return twins::on_map(ui, screen, &mut state.twins, network, &results.twins);
        }
        (Some(_), Stage::Links) => caption(ui, "To see the network itself on the map, set its size to 1."),
        (None, Stage::Links | Stage::Network) => {
            recent_files.into_iter().for_each(|recent| offer_network(ui, screen, recent))
        }
        _ => {}
    }
    match (stage, results.drawing()) {
        (Stage::Map, _) => map::show(ui, screen, &mut state.map),
        (Stage::Levels, _) => levels::show(ui, screen, &mut state.levels),
        (Stage::Relief, _) => relief::show(ui, screen, &mut state.relief),
        (Stage::Links | Stage::Network, None) => caption(ui, "Drawing the graph…"),
        (Stage::Links, Some(drawing)) => links::show(ui, screen, &mut state.links, &drawing.living),
        (Stage::Network, Some(drawing)) => network::show(ui, screen, drawing),
        (Stage::Growth, _) => growth::show(ui, screen, &mut state.growth, &results.growth),
        (Stage::Landscape, _) => landscape::show(ui, screen, results.survey.as_ref(), &results.landscape, fitting),
        (Stage::Subgraphs, _) => subgraphs::show(ui, screen, &mut state.subgraphs, &results.subgraphs),
        (Stage::Candidates, _) => candidates::show(ui, screen, &mut state.candidates, fitting),
    }
}

/// A model file keeps only a network's statistics, so its pictures need its own file again.
fn offer_network(ui: &mut Ui, screen: &mut Screen, recent_files: &[PathBuf]) {
    for target in &screen.work().targets {
        let Goal::Network { name, .. } = &target.goal else { continue };
        if ui.add(Button::new(format!("Open {name} again, to see it here")).truncate()).clicked() {
            let known = recent_files.iter().find(|path| name_of(path) == *name);
            screen.ask(known.map_or(Command::Act(Action::Open), |path| Command::Open(path.clone())));
        }
    }
}

/// The main views are tabs. The others are in a menu, which bears the name of the one on show.
fn tabs(ui: &mut Ui, screen: &mut Screen) {
    let (chosen, has_targets, width) =
        (screen.document.view.stage, !screen.work().targets.is_empty(), ui.available_width());
    let is_main = |stage: &Stage| match stage {
        Stage::Levels => width > 310.0,
        Stage::Candidates => has_targets && width > 410.0,
        _ => matches!(stage, Stage::Map | Stage::Links | Stage::Network),
    };
    let face = |ui: &Ui, is_chosen: bool, name: &str| {
        Button::selectable(is_chosen, if is_chosen { RichText::new(name) } else { muted(ui, name) })
    };
    let mut tab = |ui: &mut Ui, stage: Stage| {
        if ui.add(face(ui, stage == chosen, words(stage)[0])).on_hover_text(words(stage)[1]).clicked() {
            screen.change_view(|view| view.stage = stage);
        }
    };
    ui.spacing_mut().item_spacing.x = 0.0;
    Stage::ALL.into_iter().filter(is_main).for_each(|stage| tab(ui, stage));
    let more = face(ui, !is_main(&chosen), &format!("{} ▾", if is_main(&chosen) { "More" } else { words(chosen)[0] }));
    let others = Stage::ALL.into_iter().filter(|stage| !is_main(stage) && (has_targets || *stage != Stage::Candidates));
    let (more, _) =
        egui::containers::menu::MenuButton::from_button(more).ui(ui, |ui| others.for_each(|stage| tab(ui, stage)));
    more.accessible_name("More pictures");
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
        is_log: screen.document.view.log_colours,
        palette: Theme::of(ui).palette,
        lit: if let Some(&Focus::Cell(a, b)) = screen.lit { Some((a, b)) } else { None },
    }
}

/// The rows that are pointed at, in any view.
fn lit_rows<'a>(screen: &Screen<'a>) -> Option<&'a Focus> {
    screen.lit.filter(|lit| lit.digits().is_some())
}

/// A picture that takes the pointer and the keyboard.
/// One that nothing `drags` leaves a finger free to scroll the page.
fn picture(ui: &Ui, rect: Rect, name: &str, drags: bool) -> Response {
    let response =
        ui.interact(rect, ui.scope_id().with(name), if drags { Sense::click_and_drag() } else { Sense::click() });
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
            gesture.ln_zoom = ui.input_mut(|input| {
                input.zoom_delta().ln() + std::mem::take(&mut input.smooth_scroll_delta).y * ZOOM_PER_POINT
            });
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
