//! A plot on screen: its frame as in a file, its series through egui_plot, and values under the pointer.

use egui::{Response, Stroke, Ui};
use egui_plot::{Line, LineStyle, PlotBounds, Points};

use crate::app::toolkit::paint::{self, colour, paint};
use crate::app::toolkit::theme::Theme;
use crate::app::toolkit::widgets::pointer_tooltip;
use crate::figure::legend;
use crate::figure::plot::Plot;
use crate::figure::scene::Area;
use crate::figure::series::{Datum, Role};
use crate::support::numbers::{grouped, significant, whole};

pub(super) struct Canvas {
    pub response: Response,
    pub area: Area,
    /// The new ranges of x and y, if the user has just zoomed or panned.
    pub moved_to: Option<[[f64; 2]; 2]>,
}

impl Canvas {
    /// The x and y at a place on screen, kept within the axes.
    pub fn values_at(&self, plot: &Plot, place: egui::Pos2) -> [f64; 2] {
        let fraction = |distance: f32, length: f32| f64::from(distance / length).clamp(0.0, 1.0);
        [
            plot.x.value_at(fraction(place.x - self.area.left, self.area.width())),
            plot.y.value_at(fraction(self.area.bottom - place.y, self.area.height())),
        ]
    }
}

/// What a drag on a plot does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drag {
    /// Nothing, so that it can scroll the page.
    Passes,
    /// The caller reads it from the response.
    IsRead,
    /// It pans the plot, and scrolling zooms it.
    Pans,
}

/// Draws `plot` in all the room that is left, with its values under the pointer.
pub(super) fn show(ui: &mut Ui, plot: &Plot, drag: Drag) -> Canvas {
    let (palette, can_move) = (&Theme::of(ui).palette, drag == Drag::Pans);
    let area = Plot::data_area(paint::area(ui.available_rect_before_wrap()));
    paint(ui.painter(), &plot.frame(area, palette));
    paint(ui.painter(), &[plot.fills(area, palette)]);
    let widget =
        egui_plot::Plot::new("canvas").width(area.width()).height(area.height()).min_size(egui::Vec2::splat(1.0));
    let bare = widget.show_axes(false).show_grid(false).show_background(false).show_x(false).show_y(false);
    let widget = bare
        .sense(if drag == Drag::Passes { egui::Sense::click() } else { egui::Sense::click_and_drag() })
        .allow_drag(can_move)
        .allow_zoom(can_move)
        .allow_boxed_zoom(can_move)
        .allow_scroll(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false);
    let scrolled = ui.input(|input| input.smooth_scroll_delta.y);
    // The marks are fractions of the axes, since egui_plot has no logarithmic ones of its own.
    let unit = PlotBounds::from_min_max([0.0; 2], [1.0; 2]);
    let drawn = crate::app::toolkit::widgets::within(ui, "series", paint::rect(area), |ui| {
        widget.show(ui, |canvas| {
            canvas.set_plot_bounds(unit);
            if can_move && scrolled != 0.0 && canvas.response().hovered() {
                canvas.zoom_bounds_around_hovered(egui::Vec2::splat((scrolled * 0.004).exp()));
            }
            for marks in plot.marks(area.width()) {
                let (pen, dot) = (marks.line_pen(palette), marks.role.pen(palette).colour);
                let style = pen.dashes.map_or(LineStyle::Solid, |[length, _]| LineStyle::Dashed { length });
                for line in marks.lines {
                    canvas.line(
                        Line::new("", line)
                            .stroke(Stroke::new(pen.width, colour(pen.colour)))
                            .style(style)
                            .allow_band(false)
                            .allow_hover(false),
                    );
                }
                canvas.points(Points::new("", marks.dots).radius(marks.radius).color(colour(dot)).allow_hover(false));
            }
        })
    });
    paint(ui.painter(), &plot.note_shapes(area, palette));
    let bounds = *drawn.transform.bounds();
    let range = |index: usize| {
        [bounds.min()[index], bounds.max()[index]].map(|fraction| [&plot.x, &plot.y][index].value_at(fraction))
    };
    let moved_to = Some([range(0), range(1)])
        .filter(|ranges| bounds != unit && ranges.as_flattened().iter().all(|end| end.is_finite()));
    let canvas = Canvas { response: drawn.response.accessible_name(format!("{} plot", plot.title)), area, moved_to };
    show_values(ui, &canvas, plot);
    canvas
}

pub(super) fn with_error(value: f64, error: Option<f64>, digits: usize) -> String {
    significant(value, digits) + &error.map_or(String::new(), |error| format!(" ± {}", significant(error, 2)))
}

/// Marks the point of each series nearest to the pointer, and lists them in a tooltip.
fn show_values(ui: &Ui, canvas: &Canvas, plot: &Plot) {
    let Some(pointer) = canvas.response.hover_pos().filter(|_| !canvas.response.dragged()) else { return };
    let palette = &Theme::of(ui).palette;
    let place = |datum: &Datum| {
        egui::Pos2::from(Plot::place(canvas.area, [plot.x.fraction(datum.x), plot.y.fraction(datum.y.unwrap_or(0.0))]))
    };
    let distance = |datum: &Datum| (place(datum).x - pointer.x).abs();
    let readable = plot.series.iter().filter(|series| {
        !matches!(series.role, Role::Stale | Role::Lit | Role::Background | Role::Stretch | Role::Component(_))
    });
    let mut nearest: Vec<_> = readable
        .filter_map(|series| {
            Some((
                series,
                series
                    .data
                    .iter()
                    .filter(|datum| datum.y.is_some())
                    .min_by(|a, b| distance(a).total_cmp(&distance(b)))?,
            ))
        })
        .collect();
    let Some(anchor) = nearest.iter().map(|(_, datum)| **datum).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    else {
        return;
    };
    nearest.retain(|(_, datum)| (place(datum).x - place(&anchor).x).abs() < 6.0);
    let painter = ui.painter_at(paint::rect(canvas.area));
    painter.vline(
        place(&anchor).x,
        paint::rect(canvas.area).y_range(),
        Stroke::new(1.0, colour(palette.muted.faded(0.6))),
    );
    for (series, datum) in &nearest {
        painter.circle_stroke(place(datum), 4.5, Stroke::new(1.5, colour(series.role.pen(palette).colour)));
    }
    pointer_tooltip(ui, canvas.response.id.with("values"), |ui| {
        ui.label(format!(
            "{} = {}",
            plot.x.label,
            whole(anchor.x).filter(|x| *x < 1 << 53).map_or_else(|| significant(anchor.x, 4), grouped)
        ));
        for (series, datum) in nearest {
            let text = format!("{}: {}", series.name, with_error(datum.y.unwrap_or(0.0), datum.error, 4));
            ui.colored_label(colour(series.role.pen(palette).colour), text);
        }
    });
}

/// In as many lines as the entries need.
pub(super) fn legend(ui: &mut Ui, entries: &[(&str, Role)]) -> Response {
    let (palette, width) = (&Theme::of(ui).palette, ui.available_width());
    let size = egui::vec2(width, legend::shapes(entries, [0.0; 2], width, palette).1);
    let (rect, response) = ui.allocate_exact_size(size, egui::Sense::hover());
    paint(ui.painter(), &legend::shapes(entries, rect.min.into(), width, palette).0);
    response
}

/// As many entries as fit in one line.
pub(super) fn legend_line(ui: &mut Ui, entries: &[(&str, Role)]) -> Response {
    let height =
        |count: usize| legend::shapes(&entries[..count], [0.0; 2], ui.available_width(), &Theme::of(ui).palette).1;
    let count = (0..=entries.len()).rfind(|&count| height(count) <= legend::LINE_HEIGHT).unwrap_or(0);
    legend(ui, &entries[..count])
}
