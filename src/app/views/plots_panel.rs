//! The three plots: degree, clustering and neighbours' degree.

use egui::{Rect, Ui, vec2};

use super::Screen;
use super::plot_canvas::{self, Canvas, Drag};
use crate::app::command::{Action, Command, Exportable};
use crate::app::results::derived::Derived;
use crate::app::run::Fitting;
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{GAP, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{
    choice_row, muted, panel_menu, quiet_button, reset_badge, row_label, split_row, typed_whole, value_field, within,
};
use crate::figure::hints::Focus;
use crate::figure::legend;
use crate::figure::plot::Plot;
use crate::figure::series::{Role, Series};
use crate::figure::steady_axes::{Motion, SteadyAxes};
use crate::figure::subject::Subject;
use crate::files::lesson::Spot;
use crate::files::view::{ClusteringMode, PlotView, Slot, Theories, View};
use crate::fit::advice::{Advice, too_sparse};
use crate::fit::drawing;
use crate::fit::target::Property;
use crate::operations::tuning::Tuning;
use crate::sample::ensemble::MAX_SAMPLES;
use crate::support::numbers::counted;
use crate::theory::components::likeliest_class;

const DOTS_OF_ROWS: &str = "Noise blurs the dots. More samples bring them to the line.";
/// The ratio of width to height that suits a plot best.
const BEST_SHAPE: f32 = 1.4;
const OPTIONS_WIDTH: f32 = 76.0;

#[derive(Default)]
pub(super) struct State {
    pub axes: SteadyAxes,
    /// Dragging on the plot draws a target, and does not pan.
    pub is_drawing: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub derived: &'a Derived,
    /// What each plot adds for the thing under the pointer.
    pub hints: Option<&'a [Vec<Series>; 3]>,
    pub fitting: &'a Fitting,
    /// On a page that scrolls, a drag is for that.
    pub can_pan: bool,
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, states: &mut [State; 3], inputs: Inputs) {
    legend(ui, screen, inputs);
    banner(ui, screen, inputs);
    let is_target = |series: &Series| matches!(series.role, Role::Target | Role::FitTarget(0));
    let mut targeted =
        Slot::ALL.into_iter().filter(|slot| inputs.derived.plots()[*slot as usize].series.iter().any(is_target));
    let slots = match screen.panels.filling {
        Some(Panel::Plot(slot)) => vec![slot],
        Some(Panel::Fit) => [targeted.next().unwrap_or(Slot::Degree)].into_iter().chain(targeted).collect(),
        Some(_) => Slot::ALL.to_vec(),
        None => screen.panels.slots(),
    };
    for (rect, slot) in places(ui.available_rect_before_wrap(), slots.len()).into_iter().zip(slots) {
        within(ui, slot, rect, |ui| plot(ui, screen, &mut states[slot as usize], slot, inputs));
        screen.mark(ui, [Spot::Degree, Spot::Clustering, Spot::Annd][slot as usize], rect.expand2(vec2(GAP, 2.0)));
    }
}

/// A column or a row, whichever suits the shape of the room. Between the two, the first of three plots gets a half.
fn places(room: Rect, count: usize) -> Vec<Rect> {
    let split = |room: Rect, axis: usize, count: usize| -> Vec<Rect> {
        let gap = [2.0 * GAP, TIGHT][axis];
        let pitch = ((room.size()[axis] + gap) / count as f32).floor();
        let part = |index: usize| {
            let mut rect = room;
            rect.min[axis] += index as f32 * pitch;
            rect.max[axis] = rect.min[axis] + pitch - gap;
            rect
        };
        (0..count).map(part).collect()
    };
    match (room.aspect_ratio(), split(room, 0, 2)) {
        (BEST_SHAPE..2.6, halves) if count == 3 => [vec![halves[0]], split(halves[1], 1, 2)].concat(),
        (shape, _) => split(room, usize::from(shape < BEST_SHAPE), count),
    }
}

/// One legend serves all three plots. A hint's entries replace it while they last, so that the layout does not move.
fn legend(ui: &mut Ui, screen: &mut Screen, Inputs { derived, hints, fitting, .. }: Inputs) {
    let samples = screen.document.view.samples;
    let status = match derived.dots() {
        _ if !derived.is_current() => Some("working it out…"),
        None if samples > 0 && !fitting.is_moving() => Some("sampling…"),
        _ => None,
    };
    let mut entries: Vec<(&str, Role)> = derived.plots().iter().flat_map(Plot::legend).collect();
    entries.retain(|entry| status.is_none() || !entry.1.is_dots());
    entries.extend(status.map(|status| (status, Role::Stale)));
    entries.sort_by_key(|&(name, role)| (role, name));
    entries.dedup_by(|a, b| a == b || (a.1, b.1) == (Role::Theory, Role::Theory));
    // Reserve room for the longest legend, so that the plots stay still while the sample count changes.
    let (longest, width) = (counted(samples.into(), "sample") + "    ", ui.available_width() - OPTIONS_WIDTH);
    let lasting: Vec<_> =
        entries.iter().copied().filter(|entry| !entry.1.is_dots()).chain([(longest.as_str(), Role::Sampled)]).collect();
    let height = legend::shapes(&lasting, [0.0; 2], width, &Theme::of(ui).palette).1;
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height + TIGHT));
    let hints = hints.map(|hints| &hints[0]).filter(|hints| !hints.is_empty());
    let entries =
        hints.map_or(entries, |hints| hints.iter().map(|series| (series.name.as_str(), series.role)).collect());
    within(ui, "legend", rect.with_min_y(rect.top() + 3.0).with_max_x(rect.left() + width), |ui| {
        plot_canvas::legend(ui, &entries)
            .on_hover_text("The bars on the dots are one standard error, taken across the samples.")
    });
    let corner = Rect::from_min_size(rect.right_top() - vec2(OPTIONS_WIDTH - TIGHT, 0.0), vec2(OPTIONS_WIDTH, ROW));
    within(ui, "options", corner, |ui| {
        panel_menu(ui, quiet_button(muted(ui, "Options ▾")), |ui| options(ui, screen))
    });
    screen.mark(ui, Spot::Theory, corner);
}

/// What holds for all three plots.
fn options(ui: &mut Ui, screen: &mut Screen) {
    let (work, view) = (screen.work(), &screen.document.view);
    let theories = [
        (
            Theories::Exact,
            "Exact",
            "Binomial degrees, and neighbours’ degrees that count the link back. The samples agree with this.",
        ),
        (
            Theories::Paper,
            "Paper",
            "The paper’s formulas for large N. Its neighbours’ degree leaves out the link back, so samples lie about 1 above it.",
        ),
        (Theories::Both, "Both", "Draw the two theories together."),
    ];
    choice_row(ui, "Theory", view.theory, &theories)
        .into_iter()
        .for_each(|theory| screen.change_view(|view| view.theory = theory));
    let field = |ui: &mut Ui, name: &str, value: u64, most: u64, tooltip: &str| {
        row_label(ui, name).on_hover_text(tooltip);
        let (response, typed) = value_field(ui, name, &value.to_string(), 92.0);
        response.on_hover_text(tooltip);
        typed.map(|text| typed_whole(name, &text, 0..=most))
    };
    ui.horizontal(|ui| {
        let typed = field(
            ui,
            "Samples",
            view.samples.into(),
            MAX_SAMPLES.into(),
            "How many graphs are drawn for the dots. 0 draws none.",
        );
        let set = |samples: u64| Command::SetView(Box::new(View { samples: samples as u32, ..view.clone() }));
        typed.into_iter().for_each(|typed| screen.ask_or_refuse(typed.map(set)));
    });
    ui.horizontal(|ui| {
        let typed =
            field(ui, "Seed", work.seed, u64::MAX, "The same seed gives the same graphs, and the same annealing run.");
        typed.into_iter().for_each(|typed| screen.ask_or_refuse(typed.map(Command::SetSeed)));
        screen.action_button(ui, Action::NextSeed);
    });
    let mut is_log = Slot::ALL.iter().all(|slot| view.plot(*slot).log_x && view.plot(*slot).log_y);
    if ui.checkbox(&mut is_log, "All axes logarithmic, for a heavy tail").changed() {
        screen.change_view(|view| view.set_all_plots(if is_log { PlotView::LOGARITHMIC } else { PlotView::default() }));
    }
    ui.horizontal(|ui| [Action::Pin, Action::Unpin].map(|action| screen.action_button(ui, action)));
}

/// Explains why the plots are nearly empty, and offers a remedy.
fn banner(ui: &mut Ui, screen: &mut Screen, Inputs { derived, fitting, .. }: Inputs) {
    let id = ui.scope_id().with("banner");
    let (text, remedy) = match (too_sparse(&screen.work().model), derived.dots()) {
        // The plots must not jump about under a drag.
        _ if ui.ctx().dragged_id().is_some() => ui.data(|data| data.get_temp(id)).unwrap_or_default(),
        _ if fitting.is_under_way() => Default::default(),
        (Some(Advice { reason, remedy }), _) => (reason, remedy),
        (None, Some(Err(cause))) => (cause.clone(), None),
        _ => Default::default(),
    };
    ui.data_mut(|data| data.insert_temp(id, (text.clone(), remedy)));
    if text.is_empty() {
        return;
    }
    let theme = Theme::of(ui);
    egui::Frame::new().fill(theme.backdrop).corner_radius(TIGHT).inner_margin(GAP).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.label(egui::RichText::new(text).small().color(theme.warning));
        if let Some(remedy) = remedy.filter(|remedy| ui.button(remedy.label()).clicked()) {
            screen.tune(Tuning::ModelAndDensity(remedy.applied_to(&screen.work().model)));
        }
    });
}

fn plot(
    ui: &mut Ui,
    screen: &mut Screen,
    state: &mut State,
    slot: Slot,
    Inputs { derived, hints, fitting, can_pan }: Inputs,
) {
    let (view, property) = (&screen.document.view, derived.curves(screen.document).property(slot));
    state.is_drawing &= property.is_some();
    let is_zoomed = view.plot(slot).zoom.is_some();
    let motion = match ui.ctx().dragged_id().is_some() && fitting.replayed().is_none() {
        _ if is_zoomed => Motion::None,
        true if state.is_drawing => Motion::Drawing,
        _ if fitting.is_moving() => Motion::Run,
        true => Motion::Drag,
        false => Motion::None,
    };
    let mut plot = state.axes.steady(derived.plots()[slot as usize].clone(), motion);
    if state.axes.is_gliding {
        ui.ctx().request_repaint();
    }
    plot.series.extend(hints.into_iter().flat_map(|hints| hints[slot as usize].clone()));
    let (subject, title) = (Subject::of_slot(slot), |ui: &mut Ui, _: &mut Screen| drop(ui.heading(&plot.title)));
    split_row(ui, screen, title, |ui, screen| {
        screen.figure_menu(ui, subject.label(), (Panel::Plot(slot), Exportable::View(subject)), |ui, screen| {
            screen.change_view(|view| settings(ui, view, slot, property));
            ui.add_enabled(
                property.is_some(),
                egui::Checkbox::new(&mut state.is_drawing, "Draw a target with the mouse"),
            );
            ui.separator();
        });
        state.is_drawing = state.is_drawing
            && !ui
                .small_button("Done")
                .on_hover_text("Dragging on the plot draws the target. Click to pan and zoom again.")
                .clicked();
    });
    if !derived.is_current() {
        ui.set_opacity(0.5);
    }
    if property == Some(Property::Clustering) && view.samples > 0 {
        ui.label(muted(ui, DOTS_OF_ROWS).small());
    }
    let canvas = plot_canvas::show(
        ui,
        &plot,
        if state.is_drawing {
            Drag::IsRead
        } else if can_pan {
            Drag::Pans
        } else {
            Drag::Passes
        },
    );
    if let Some(property) = property.filter(|_| state.is_drawing) {
        draw_target(ui, screen, &canvas, &plot, property);
    } else if let Some(pointer) =
        canvas.response.hover_pos().filter(|_| slot == Slot::Degree && !canvas.response.dragged())
    {
        let degree = canvas.values_at(&plot, pointer)[0].round() as u64;
        screen.pointed = likeliest_class(&screen.work().model, degree).map(Focus::Class);
    }
    let is_reset = is_zoomed && reset_badge(ui, canvas.response.rect, "moved");
    if canvas.moved_to.is_some() || canvas.response.double_clicked() || is_reset {
        screen.change_view(|view| view.plot_mut(slot).zoom = canvas.moved_to);
    }
}

fn settings(ui: &mut Ui, view: &mut View, slot: Slot, property: Option<Property>) {
    let modes = [
        (ClusteringMode::ByDegree, "By degree", "The mean clustering of the nodes of each degree."),
        (ClusteringMode::ByRow, "By row", "The mean clustering along the axis of the map, as in the paper."),
        (ClusteringMode::Distribution, "Distribution", "How the rows’ mean clustering is spread over the nodes."),
    ];
    let mut has_new_axes = false;
    for (mode, label, tooltip) in modes.into_iter().filter(|_| slot == Slot::Clustering) {
        has_new_axes |= ui.radio_value(&mut view.clustering_mode, mode, label).on_hover_text(tooltip).changed();
    }
    if slot == Slot::Degree {
        let tooltip = "Rows with the same digits share one mean degree, and add one hump to the distribution.";
        ui.checkbox(&mut view.components, "Stack of components").on_hover_text(tooltip);
    }
    let plot = view.plot_mut(slot);
    has_new_axes |= ui.add_enabled(property.is_some(), egui::Checkbox::new(&mut plot.log_x, "Logarithmic x")).changed();
    has_new_axes |= ui.checkbox(&mut plot.log_y, "Logarithmic y").changed();
    plot.zoom.take_if(|_| has_new_axes);
    let is_by_degree = property.is_some_and(|property| property != Property::Clustering);
    ui.add_enabled(is_by_degree, egui::Checkbox::new(&mut plot.log_bins, "Bins that widen"))
        .on_hover_text("They steady a heavy tail.");
}

fn draw_target(ui: &Ui, screen: &mut Screen, canvas: &Canvas, plot: &Plot, property: Property) {
    let response = &canvas.response;
    if response.hovered() {
        ui.ctx().set_cursor_icon(egui::CursorIcon::Crosshair);
    }
    let mut targets = screen.work().targets.clone();
    if let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.dragged() && response.drag_delta() != egui::Vec2::ZERO)
    {
        let from = ui
            .input(|input| input.pointer.press_origin())
            .filter(|_| response.drag_started())
            .unwrap_or(pointer - response.drag_delta());
        // Points along the stroke on screen, so that it is straight there on any axes.
        let steps = from.distance(pointer).ceil().max(1.0);
        let stroke: Vec<[f64; 2]> =
            (0..=steps as u32).map(|step| canvas.values_at(plot, from.lerp(pointer, step as f32 / steps))).collect();
        drawing::add_stroke(&mut targets, property, plot.x.range, &stroke);
    } else if response.drag_stopped() {
        drawing::finish(&mut targets, property);
    } else {
        return;
    }
    screen.ask(Command::SetTargets(targets));
}
