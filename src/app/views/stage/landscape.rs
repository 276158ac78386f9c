//! The landscape: its knobs and its value to choose, and the model as a dot to drag.

use std::sync::Arc;

use egui::{Response, Ui};

use super::{Gesture, Screen, caption, picture};
use crate::app::command::Command;
use crate::app::job::Latest;
use crate::app::run::Fitting;
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{TIGHT, Theme};
use crate::app::toolkit::widgets::{muted, pointer_tooltip, reset_badge};
use crate::app::views::plot_canvas;
use crate::figure::landscape::Landscape;
use crate::figure::landscape::survey::Survey;
use crate::files::view::{Height, LandscapeView};
use crate::fit::settings::{Locks, Search, Settings};
use crate::model::knob::Knob;
use crate::model::{Form, Model};
use crate::operations::tuning::Tuning;
use crate::support::numbers::short;

/// `wanted` is what the document asks for, or why it has no landscape.
pub(super) fn show(
    ui: &mut Ui,
    screen: &mut Screen,
    wanted: Option<&Result<Survey, String>>,
    latest: &Latest<Survey, Arc<Landscape>>,
    fitting: &Fitting,
) {
    let mut view = screen.document.view.landscape;
    ui.horizontal(|ui| choices(ui, screen, &mut view));
    match (wanted, latest.last()) {
        (Some(Err(cause)), _) => {
            drop(ui.centered_and_justified(|ui| ui.label(muted(ui, format!("No landscape: {cause}.")))))
        }
        (Some(Ok(wanted)), Some((_, landscape))) => terrain(ui, screen, &mut view, wanted, landscape, fitting),
        _ => caption(ui, "Working it out…"),
    }
    screen.change_view(|all| all.landscape = view);
}

fn choices(ui: &mut Ui, screen: &mut Screen, view: &mut LandscapeView) {
    ui.spacing_mut().item_spacing.x = TIGHT;
    let (work, before) = (screen.work(), *view);
    let value = ui.menu_button(format!("{} ▾", view.value.label()), |ui| {
        for height in Height::all() {
            if ui.add(egui::Button::selectable(height == view.value, height.label())).clicked() {
                view.value = height;
                ui.close();
            }
        }
    });
    value.response.accessible_name("Value of the landscape");
    ui.label(muted(ui, "over"));
    if let Some(Some(knob)) = knob_menu(ui, "Knob across", &work.model, Some(view.across), false) {
        (view.across, view.up) = (knob, if view.up == Some(knob) { Some(view.across) } else { view.up });
    }
    ui.label(muted(ui, "and"));
    if let Some(knob) = knob_menu(ui, "Knob up", &work.model, view.up, true) {
        (view.across, view.up) = if knob == Some(view.across) {
            view.up.map_or((view.across, None), |up| (up, knob))
        } else {
            (view.across, knob)
        };
    }
    view.zoom.take_if(|_| (view.across, view.up) != (before.across, before.up));
    let locks = all_but(&work.model, *view).filter(|_| view.value == Height::Energy && !work.targets.is_empty());
    let settings = locks.map(|locks| {
        let mut settings = Settings { locks, ..work.fit.clone() };
        settings.set_search(Search::default(), &work.targets);
        settings
    });
    let tooltip = "Lock all other cells and boundaries, so that a run stays on this map.";
    if let Some(settings) = settings.filter(|settings| *settings != work.fit && ui.available_width() > 100.0)
        && ui.button("Lock the rest").on_hover_text(tooltip).clicked()
    {
        screen.ask(Command::SetFit(settings));
    }
}

/// The locks that leave only the landscape's knobs free. `None` in the normalized form, where a knob moves every cell.
fn all_but(model: &Model, view: LandscapeView) -> Option<Locks> {
    let measure = model.measure();
    let mut locks = Locks { cells: measure.cells().collect(), boundaries: (1..measure.boxes()).collect() };
    for knob in view.knobs() {
        match knob {
            Knob::Cell(a, b) if measure.form() == Form::Free => drop(locks.cells.remove(&(a, b))),
            Knob::Length(_) if measure.boxes() == 2 => locks.boundaries.clear(),
            _ => return None,
        }
    }
    Some(locks)
}

/// Returns a new choice, which may be no knob if it `is_optional`.
fn knob_menu(ui: &mut Ui, name: &str, model: &Model, chosen: Option<Knob>, is_optional: bool) -> Option<Option<Knob>> {
    let (boxes, mut choice) = (model.measure().boxes(), None);
    let mut button = |ui: &mut Ui, knob: Option<Knob>, text: String| {
        let is_possible = knob.is_none_or(|knob| knob.check(model).is_ok());
        if ui.add_enabled(is_possible, egui::Button::selectable(knob == chosen, text)).clicked() {
            choice = Some(knob);
            ui.close();
        }
    };
    let menu = ui.menu_button(format!("{} ▾", chosen.map_or("nothing".to_owned(), Knob::symbol)), |ui| {
        egui::ScrollArea::both().max_width(420.0).max_height(320.0).show(ui, |ui| {
            egui::Grid::new("knobs").spacing([2.0, 2.0]).show(ui, |ui| {
                for a in 0..=boxes {
                    for b in 0..boxes {
                        let knob = if a == boxes { Knob::Length(b) } else { Knob::Cell(a, b) };
                        if a < boxes && b < a { drop(ui.label("")) } else { button(ui, Some(knob), knob.symbol()) }
                    }
                    ui.end_row();
                }
            });
        });
        ui.separator();
        [Knob::Iterations, Knob::Nodes].into_iter().for_each(|knob| button(ui, Some(knob), knob.label()));
        if is_optional {
            button(ui, None, "nothing: a line plot".to_owned());
        }
    });
    menu.response.accessible_name(name);
    choice
}

fn terrain(
    ui: &mut Ui,
    screen: &mut Screen,
    view: &mut LandscapeView,
    wanted: &Survey,
    landscape: &Landscape,
    fitting: &Fitting,
) {
    let (model, paths) = (&screen.work().model, fitting.paths(landscape));
    let histories = fitting.history().into_iter().chain(fitting.rivals().into_iter().flatten());
    let is_projected = histories
        .filter_map(|history| history.snapshots().last())
        .any(|moment| wanted.leaves_the_plane(&moment.current.model));
    caption(
        ui,
        match landscape.grid.is_final {
            _ if is_projected => "The run moves other numbers too, so its path is a shadow on this map.",
            true if !landscape.shows(model) => "This model is out of view. Drag to bring it here, or double-click.",
            true if wanted.holds_mean_degree() => "The dot is this model: drag it. N holds the mean degree.",
            true if view.up.is_some() && landscape.grid.heights.contains(&None) => {
                "The dot is this model: drag it. Grey has no measure, or no value."
            }
            true => "The dot is this model: drag it. Scroll to zoom.",
            false => "Filling in…",
        },
    );
    if paths.iter().any(|path| !path.data.is_empty()) {
        plot_canvas::legend(ui, &paths.iter().rev().map(|path| (path.name.as_str(), path.role)).collect::<Vec<_>>());
    }
    let area = paint::area(ui.available_rect_before_wrap());
    let inside = paint::rect(landscape.data_area(area));
    let response = picture(ui, inside, &format!("Landscape: {}", landscape.title()), true)
        .on_hover_cursor(egui::CursorIcon::Crosshair);
    paint(ui.painter(), &landscape.shapes(model, &paths, area, &Theme::of(ui).palette));
    let fractions = |place: egui::Pos2| {
        [(place.x - inside.left()) / inside.width(), (inside.bottom() - place.y) / inside.height()]
            .map(|part| f64::from(part.clamp(0.0, 1.0)))
    };
    let gesture = Gesture::on(ui, &response);
    if gesture.ln_zoom != 0.0 {
        let (pivot, shrink) = (response.hover_pos().map_or([0.5; 2], fractions), f64::from(-gesture.ln_zoom).exp());
        let range = |index: usize| {
            let end = |end: f64| Some(wanted.axes.get(index)?.1.value_at(pivot[index] + shrink * (end - pivot[index])));
            [0.0, 1.0].map(|fraction| end(fraction).unwrap_or(fraction))
        };
        view.zoom = Some([range(0), range(1)]);
    }
    if view.zoom.is_some() && (reset_badge(ui, inside, "zoomed") || gesture.resets) {
        view.zoom = None;
    }
    // Dragging maps the pointer through the axes on screen, so they must belong to the current model.
    if !landscape.survey.serves_for(wanted) {
        return;
    }
    let survey = &landscape.survey;
    // A click moves nothing, since it may be the first of a double click.
    let pressed = response.interact_pointer_pos().filter(|_| response.drag_delta() != egui::Vec2::ZERO);
    let place = pressed
        .map(|pointer| survey.place_at(fractions(pointer)))
        .or_else(|| survey.nudged(model, [gesture.arrows.x, -gesture.arrows.y].map(f64::from)));
    screen.commands.extend(place.and_then(|place| survey.model_at(&place)).map(Tuning::Model).map(Command::Tune));
    if let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) {
        readout(ui, &response, landscape, fractions(pointer));
    }
}

fn readout(ui: &Ui, response: &Response, landscape: &Landscape, fractions: [f64; 2]) {
    let (survey, place) = (&landscape.survey, landscape.survey.place_at(fractions));
    let knobs: Vec<String> = survey
        .axes
        .iter()
        .zip(&place)
        .map(|((knob, _), value)| format!("{} = {}", knob.symbol(), short(*value)))
        .collect();
    let height = match landscape.height_at(&place) {
        Some(height) => format!("{} ≈ {}", survey.height().label(), short(height)),
        None if survey.model_at(&place).is_none() => "There is no such measure: together they would pass 1.".to_owned(),
        None => "Undefined here.".to_owned(),
    };
    pointer_tooltip(ui, response.id, |ui| {
        ui.label(height);
        ui.label(muted(ui, knobs.join(", ")));
    });
}
