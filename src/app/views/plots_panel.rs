//! The right panel: degree, clustering and neighbours' degree.

use egui::{Rect, Ui, vec2};

use super::plot_canvas::{self, Canvas};
use super::{Screen, ViewState};
use crate::app::command::{Command, Exportable};
use crate::app::derived::Sampling;
use crate::app::theme::{GAP, ROW, TIGHT, Theme};
use crate::app::widgets::{muted, small_toggle, split_row, within};
use crate::figure::axis::Axis;
use crate::figure::export::Subject;
use crate::figure::plot::{Plot, Role};
use crate::files::view::{ClusteringMode, Slot};
use crate::fit::advice::{Advice, too_sparse};
use crate::fit::drawing;
use crate::fit::target::Property;

#[derive(Default)]
pub(super) struct State {
    /// The axes of the last frame.
    shown: Option<[Axis; 2]>,
    /// Dragging on the plot draws a target, and does not pan.
    pub is_drawing: bool,
}

impl State {
    pub fn with_shown_axes(&self, plot: Plot) -> Plot {
        let Some([x, y]) = self.shown.clone() else { return plot };
        Plot { x, y, ..plot }
    }

    /// Axes hold still during a drag, and move as seldom as they can during a run.
    fn steady(&mut self, mut plot: Plot, is_dragging: bool, is_annealing: bool) -> Plot {
        for (axis, shown) in [&mut plot.x, &mut plot.y].into_iter().zip(self.shown.iter().flatten()) {
            if (&axis.label, axis.is_log) != (&shown.label, shown.is_log) {
                break;
            }
            let [low, high] = axis.range.map(|end| shown.fraction(end));
            if is_dragging || (is_annealing && low > -0.1 && high < 1.1 && high - low > 0.4) {
                axis.range = shown.range;
            }
        }
        self.shown = Some([plot.x.clone(), plot.y.clone()]);
        plot
    }
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState) {
    legend(ui, screen);
    banner(ui, screen);
    let room = ui.available_rect_before_wrap();
    let height = ((room.height() - 2.0 * TIGHT) / 3.0).floor();
    for (index, slot) in Slot::ALL.into_iter().enumerate() {
        let rect =
            Rect::from_min_size(room.min + vec2(0.0, index as f32 * (height + TIGHT)), vec2(room.width(), height));
        within(ui, slot, rect, |ui| plot(ui, screen, &mut state.plots[index], slot));
    }
}

fn legend(ui: &mut Ui, screen: &mut Screen) {
    let derived = &screen.app.derived;
    let mut entries: Vec<(&str, Role)> = derived.plots().iter().flat_map(Plot::legend).collect();
    entries.sort_by_key(|(name, role)| (*role as usize, *name));
    entries.dedup();
    let status = match derived.sampling {
        _ if !derived.is_current => "working out the theory…".to_owned(),
        Sampling::Drawing(0) => "sampling…".to_owned(),
        Sampling::Drawing(drawn) => format!("{} %", 100 * drawn / screen.document().view.samples.max(1)),
        _ => String::new(),
    };
    let keys = |ui: &mut Ui, _: &mut ()| {
        drop(
            plot_canvas::legend(ui, &entries)
                .on_hover_text("The bars on the dots are one standard error, taken across the samples."),
        )
    };
    split_row(ui, &mut (), keys, |ui, ()| drop((!status.is_empty()).then(|| ui.label(muted(ui, &status).small()))));
}

/// Says why there is little to see, and offers the way out.
fn banner(ui: &mut Ui, screen: &mut Screen) {
    let id = ui.scope_id().with("banner");
    let (text, remedy) = match (too_sparse(&screen.work().model), &screen.app.derived.sampling) {
        // The plots must not jump about under a drag.
        _ if ui.ctx().dragged_id().is_some() => ui.data(|data| data.get_temp(id)).unwrap_or_default(),
        _ if screen.app.fitting.is_under_way() => Default::default(),
        (Some(Advice { reason, remedy }), _) => (reason, Some(remedy)),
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
    let plot = state.steady(
        app.derived.plots()[slot as usize].clone(),
        is_free && is_dragging,
        is_free && app.fitting.is_moving(),
    );
    let property = app.derived.curves(view).property(slot);
    state.is_drawing &= property.is_some();
    heading(ui, screen, state, slot, &plot.title, property);
    if !app.derived.is_current {
        ui.set_opacity(0.5);
    }
    let canvas = plot_canvas::show(ui, ui.available_rect_before_wrap(), &plot, !state.is_drawing);
    match property.filter(|_| state.is_drawing) {
        Some(property) => draw_target(ui, screen, &canvas, &plot, property),
        None => plot_canvas::show_values(ui, &canvas, &plot),
    }
    if canvas.moved_to.is_some() || canvas.response.double_clicked() {
        screen.change_view(|view| view.plot_mut(slot).zoom = canvas.moved_to);
    }
}

fn heading(ui: &mut Ui, screen: &mut Screen, state: &mut State, slot: Slot, title: &str, property: Option<Property>) {
    let name = |ui: &mut Ui, screen: &mut Screen| {
        if slot != Slot::Clustering {
            return drop(ui.heading(title));
        }
        ui.spacing_mut().button_padding.x = 0.0;
        let button = egui::Button::new(egui::RichText::new(format!("{title} ▾")).heading()).frame(false);
        egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| {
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
        screen.figure_menu(ui, label, |ui, screen| {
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
