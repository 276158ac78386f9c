//! The right panel: degree, clustering and neighbours' degree.

use egui::{Ui, vec2};

use super::plot_canvas::{self, Canvas, SteadyAxes};
use super::{Screen, ViewState, headline};
use crate::app::command::{Command, Exportable};
use crate::app::results::derived::Sampling;
use crate::app::toolkit::panels::{Panel, Panels};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{muted, reset_badge, segmented, small_toggle, split_row, within};

use crate::figure::legend;
use crate::figure::plot::Plot;
use crate::figure::scene::Font;
use crate::figure::series::Role;
use crate::figure::subject::Subject;
use crate::files::lesson::Spot;
use crate::files::view::{ClusteringMode, Slot};
use crate::fit::advice::{Advice, too_sparse};
use crate::fit::drawing;
use crate::fit::target::Property;
use crate::support::numbers::counted;

#[derive(Default)]
pub(super) struct State {
    pub axes: SteadyAxes,
    /// Dragging on the plot draws a target, and does not pan.
    pub is_drawing: bool,
}

const STACK: &str = "Rows with the same digits share one mean degree, and add one hump to the distribution.";
const DOTS_OF_ROWS: &str =
    "The dots count each row at its sampled mean, whose noise blurs them. More samples bring them to the line.";
/// A plot needs this much height with its heading.
const LOWEST_PLOT: f32 = 150.0;
const NARROWEST_PLOT: f32 = 270.0;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState, has_headline: bool) {
    if has_headline {
        headline::strip(ui, screen);
    }
    legend(ui, screen);
    banner(ui, screen);
    let panels = screen.app.panels;
    let mut slots = match panels.filling {
        Some(Panel::Plot(slot)) => vec![slot],
        Some(_) => Slot::ALL.to_vec(),
        None => panels.slots(),
    };
    let is_across = ui.available_width() > (NARROWEST_PLOT * slots.len() as f32).max(1.5 * ui.available_height());
    if !is_across && slots.len() > 1 && ui.available_height() < slots.len() as f32 * LOWEST_PLOT {
        let shown = if ui.available_height() > 2.0 * LOWEST_PLOT + ROW { 2 } else { 1 };
        let tooltip = "There is no room for all the plots. Choose one to see.";
        let name = |&slot: &Slot| (slot as usize, ["Degrees", "Clustering", "Neighbours"][slot as usize], tooltip);
        let place = slots.iter().position(|slot| *slot as usize == panels.plot).unwrap_or(0);
        let chosen =
            ui.horizontal(|ui| segmented(ui, slots[place] as usize, &slots.iter().map(name).collect::<Vec<_>>())).inner;
        screen.commands.extend(chosen.map(|plot| Command::SetPanels(Panels { plot, ..panels })));
        slots = slots[place.saturating_sub(shown - 1)..][..shown].to_vec();
    }
    lay_out(ui, screen, state, &slots, is_across);
}

/// Draws the plots that have a target, side by side. If all targets are single numbers, it draws the degrees.
pub(super) fn targeted(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState) {
    let has_target = |slot: &Slot| {
        screen.app.derived.plots()[*slot as usize]
            .series
            .iter()
            .any(|series| matches!(series.role, Role::Target | Role::FitTarget(0)))
    };
    let slots: Vec<Slot> = Slot::ALL.into_iter().filter(has_target).collect();
    legend(ui, screen);
    lay_out(ui, screen, state, if slots.is_empty() { &[Slot::Degree] } else { &slots }, true);
}

fn lay_out(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState, slots: &[Slot], is_across: bool) {
    let room = ui.available_rect_before_wrap();
    let (axis, gap) = if is_across { (0, 2.0 * GAP) } else { (1, TIGHT) };
    let pitch = ((room.size()[axis] + gap) / slots.len() as f32).floor();
    for (index, &slot) in slots.iter().enumerate() {
        let mut rect = room;
        rect.min[axis] += index as f32 * pitch;
        rect.max[axis] = rect.min[axis] + pitch - gap;
        within(ui, slot, rect, |ui| plot(ui, screen, &mut state.plots[slot as usize], slot));
        screen.mark(ui, [Spot::Degree, Spot::Clustering, Spot::Annd][slot as usize], rect.expand2(vec2(GAP, 2.0)));
    }
}

/// One legend serves all three plots. A hint's entries replace it while they last, so that the layout does not move.
fn legend(ui: &mut Ui, screen: &mut Screen) {
    let derived = &screen.app.derived;
    let most_samples = counted(screen.document().view.samples.into(), "sample");
    let status = match derived.sampling {
        _ if !derived.is_current => Some("working it out…"),
        Sampling::Waiting | Sampling::Drawing(0) if !screen.app.fitting.is_moving() => Some("sampling…"),
        _ => None,
    };
    let mut entries: Vec<(&str, Role)> = derived.plots().iter().flat_map(Plot::legend).collect();
    entries.retain(|entry| status.is_none() || !entry.1.is_dots());
    entries.extend(status.map(|status| (status, Role::Stale)));
    entries.sort_by_key(|&(name, role)| (role, name));
    entries.dedup_by(|a, b| a == b || (a.1, b.1) == (Role::Theory, Role::Theory));
    // Reserve room for the longest legend, so that the plots stay still while the sample count changes.
    let longest = most_samples + "    ";
    let lasting: Vec<_> =
        entries.iter().copied().filter(|entry| !entry.1.is_dots()).chain([(longest.as_str(), Role::Sampled)]).collect();
    let height = legend::shapes(&lasting, [0.0; 2], ui.available_width(), &Theme::of(ui).palette).1;
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height + 7.0));
    let hints = screen.app.background_views.hints.current().map(|hints| &hints[0]).filter(|hints| !hints.is_empty());
    let entries =
        hints.map_or(entries, |hints| hints.iter().map(|series| (series.name.as_str(), series.role)).collect());
    within(ui, "legend", rect.with_min_y(rect.top() + TIGHT), |ui| {
        plot_canvas::legend(ui, &entries)
            .on_hover_text("The bars on the dots are one standard error, taken across the samples.")
    });
}

/// Explains why the plots are nearly empty, and offers a remedy.
fn banner(ui: &mut Ui, screen: &mut Screen) {
    let id = ui.scope_id().with("banner");
    let (text, remedy) = match (too_sparse(&screen.work().model), &screen.app.derived.sampling) {
        // The plots must not jump about under a drag.
        _ if ui.ctx().dragged_id().is_some() => ui.data(|data| data.get_temp(id)).unwrap_or_default(),
        _ if screen.app.fitting.is_under_way() => Default::default(),
        (Some(Advice { reason, remedy }), _) => (reason, remedy),
        (None, Sampling::Refused(cause)) => (cause.clone(), None),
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
            screen.ask(Command::Remedy(remedy));
        }
    });
}

fn plot(ui: &mut Ui, screen: &mut Screen, state: &mut State, slot: Slot) {
    let (app, view) = (screen.app, &screen.document().view);
    let is_free = view.plot(slot).zoom.is_none();
    let is_dragging = ui.ctx().dragged_id().is_some() && app.fitting.replayed().is_none();
    let mut plot = state.axes.steady(
        app.derived.plots()[slot as usize].clone(),
        is_free && is_dragging,
        is_free && app.fitting.is_moving(),
    );
    plot.series.extend(app.background_views.hints.current().into_iter().flat_map(|hints| hints[slot as usize].clone()));
    let property = app.derived.curves(view).property(slot);
    state.is_drawing &= property.is_some();
    heading(ui, screen, state, slot, &plot.title, property);
    if !app.derived.is_current {
        ui.set_opacity(0.5);
    }
    if property == Some(Property::Clustering) && view.samples > 0 {
        ui.label(muted(ui, DOTS_OF_ROWS).size(11.0));
    }
    let canvas = plot_canvas::show(ui, ui.available_rect_before_wrap(), &plot, !state.is_drawing);
    match property.filter(|_| state.is_drawing) {
        Some(property) => draw_target(ui, screen, &canvas, &plot, property),
        None => plot_canvas::show_values(ui, &canvas, &plot),
    }
    let is_reset = !is_free && reset_badge(ui, canvas.response.rect, "moved");
    if canvas.moved_to.is_some() || canvas.response.double_clicked() || is_reset {
        screen.change_view(|view| view.plot_mut(slot).zoom = canvas.moved_to);
    }
}

fn heading(ui: &mut Ui, screen: &mut Screen, state: &mut State, slot: Slot, title: &str, property: Option<Property>) {
    let name = |ui: &mut Ui, screen: &mut Screen| {
        if slot != Slot::Clustering {
            let title = match slot {
                Slot::Degree if ui.available_width() < 140.0 => "Degrees",
                Slot::Annd if ui.available_width() < 140.0 => "Neighbours",
                Slot::Annd if ui.available_width() < 190.0 => "Neighbours’ degree",
                _ => title,
            };
            return drop(ui.heading(title));
        }
        let fits = Font::TITLE.width_of(title) + 2.0 * GAP < ui.available_width();
        screen.heading_menu(ui, if fits { title } else { "Clustering" }, |ui, screen| {
            screen.change_view(|view| {
                for (mode, label, tooltip) in [
                    (ClusteringMode::ByDegree, "By degree", "The mean clustering of the nodes of each degree."),
                    (
                        ClusteringMode::ByRow,
                        "By row",
                        "The mean clustering along the axis of the map, as in the paper.",
                    ),
                    (
                        ClusteringMode::Distribution,
                        "Distribution",
                        "How the rows’ mean clustering is spread over the nodes.",
                    ),
                ] {
                    if ui.radio_value(&mut view.clustering_mode, mode, label).on_hover_text(tooltip).changed() {
                        view.clustering.zoom = None;
                    }
                }
            });
        });
    };
    let label = Subject::of_slot(slot).label();
    split_row(ui, screen, name, |ui, screen| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.set_min_height(ROW);
        screen.figure_menu(ui, label, Panel::Plot(slot), |ui, screen| {
            if slot == Slot::Degree {
                screen.change_view(|view| {
                    drop(ui.checkbox(&mut view.components, "Show as a stack of components").on_hover_text(STACK))
                });
            }
            ui.add_enabled_ui(property.is_some(), |ui| {
                ui.checkbox(&mut state.is_drawing, "Draw a target with the mouse")
            });
            if ui
                .add_enabled(screen.document().view.plot(slot).zoom.is_some(), egui::Button::new("Reset the zoom"))
                .clicked()
            {
                screen.change_view(|view| view.plot_mut(slot).zoom = None);
            }
            ui.separator();
            screen.export_items(ui, Exportable::View(Subject::of_slot(slot)));
            ui.menu_button("All three in a row", |ui| screen.export_items(ui, Exportable::View(Subject::Curves)));
        });
        if state.is_drawing {
            small_toggle(
                ui,
                &mut state.is_drawing,
                "done drawing",
                "Done drawing",
                "Dragging on the plot draws the target. Click to pan and zoom again.",
            );
            return;
        }
        screen.change_view(|view| {
            if slot == Slot::Degree && ui.available_width() > 330.0 {
                small_toggle(ui, &mut view.components, "stack", "Stack of components", STACK);
            }
            let plot = view.plot_mut(slot);
            let mut toggle = |is_on: &mut bool, text: &str, tooltip: &str| {
                small_toggle(ui, is_on, text, &format!("{label}: {text}"), tooltip)
            };
            if property.is_some_and(|property| property != Property::Clustering) {
                toggle(
                    &mut plot.log_bins,
                    "bins",
                    "Pool the degrees into bins that widen, which steadies a heavy tail.",
                );
            }
            if toggle(&mut plot.log_y, "log y", "A logarithmic vertical axis.")
                | (property.is_some() && toggle(&mut plot.log_x, "log x", "A logarithmic horizontal axis."))
            {
                plot.zoom = None;
            }
        });
    });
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
