//! The middle panel: the link probability at iteration k, to zoom, pan and read.

use egui::{Color32, EventFilter, Key, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};

use super::{Screen, headline};
use crate::app::command::Exportable;
use crate::app::paint::{self, paint};
use crate::app::theme::{ROW, TIGHT, Theme};
use crate::app::widgets::{muted, small_toggle, split_row, within};
use crate::figure::colours::Palette;
use crate::figure::export::Subject;
use crate::figure::map::{Map, Product};
use crate::figure::scene::Font;
use crate::model::Model;
use crate::model::point::{Point, Viewport};
use crate::support::numbers::{count, short};

/// Past this the picture is stretched, which keeps a 4K screen fluid.
const MOST_PIXELS: f32 = 1100.0;
const ZOOM_PER_POINT: f64 = 0.008;
const HOVER_HEIGHT: f32 = 1.5 * ROW;

/// Everything that the picture depends on.
#[derive(PartialEq)]
struct Wanted {
    model: Model,
    viewport: Viewport,
    side: usize,
    is_log: bool,
    palette: Palette,
}

#[derive(Default)]
pub(super) struct State {
    shown: Option<(Wanted, Map, egui::TextureHandle)>,
}

impl State {
    fn map(&mut self, context: &egui::Context, wanted: Wanted) -> (&Map, egui::TextureId) {
        let shown = self.shown.take().filter(|shown| shown.0 == wanted).unwrap_or_else(|| {
            let map = Map::new(&wanted.model, &wanted.viewport, wanted.side, wanted.is_log, &wanted.palette);
            let pixels =
                map.picture.pixels.iter().map(|pixel| Color32::from_rgb(pixel.0[0], pixel.0[1], pixel.0[2])).collect();
            let texture = context.load_texture(
                "map",
                egui::ColorImage::new([wanted.side; 2], pixels),
                egui::TextureOptions::LINEAR,
            );
            (wanted, map, texture)
        });
        let (_, map, texture) = self.shown.insert(shown);
        (map, texture.id())
    }
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State, has_headline: bool) {
    heading(ui, screen);
    if has_headline {
        headline::strip(ui, screen);
    }
    let document = screen.document();
    let model = &document.work.model;
    let room = ui.available_rect_before_wrap();
    let mut square = paint::rect(Map::square(paint::area(room.with_max_y(room.bottom() - HOVER_HEIGHT))));
    let spare = (room.height()
        - HOVER_HEIGHT
        - square.height()
        - crate::figure::map::MARGINS[1]
        - crate::figure::map::MARGINS[3])
        .max(0.0);
    square = square.translate(vec2(0.0, (spare / 2.0).floor()));
    let response = ui.interact(square, ui.scope_id().with("picture"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, "Map of the link probability"));
    let before = document.view.viewport(model);
    let viewport = navigate(ui, &response, model, before.clone());
    if viewport != before {
        screen.change_view(|view| view.map = (viewport.span < 1.0).then(|| viewport.clone()));
    }
    let theme = Theme::of(ui);
    let side = (square.width() * ui.pixels_per_point()).round().clamp(1.0, MOST_PIXELS) as usize;
    let wanted = Wanted {
        model: model.clone(),
        viewport: viewport.clone(),
        side,
        is_log: document.view.log_colours,
        palette: theme.palette,
    };
    let (map, texture) = state.map(ui.ctx(), wanted);
    paint(ui.painter(), &map.shapes(paint::area(square), &theme.palette), Some(texture));
    let pointer = response
        .hover_pos()
        .filter(|pointer| square.contains(*pointer))
        .or(response.has_focus().then(|| square.center()));
    let product = pointer.map(|pointer| {
        let points = viewport.points_at(model, offset(square, pointer));
        outline_box(ui, square, pointer, model, &viewport, &points);
        Product::at(model, &points)
    });
    let bottom = room.bottom() - (spare / 2.0).floor();
    within(ui, "hover line", Rect::from_x_y_ranges(room.x_range(), bottom - HOVER_HEIGHT..=bottom), |ui| {
        hover_line(ui, product)
    });
}

fn heading(ui: &mut Ui, screen: &mut Screen) {
    let document = screen.document();
    let model = &document.work.model;
    let title = |ui: &mut Ui, _: &mut Screen| {
        ui.heading(format!("Link probability at k = {}", model.iterations()));
        let rows = model.rows_up_to(1 << 60).map_or_else(
            || short((model.measure().boxes() as f64).powi(model.iterations() as i32)),
            |rows| count(rows as u64),
        );
        let size = format!("{rows} × {rows} boxes");
        if Font::LABEL.width_of(&size) < ui.available_width() && !rows.contains('×') {
            ui.label(muted(ui, size).small())
                .on_hover_text("There are mᵏ rows. A pixel that covers many boxes shows their mean.");
        }
    };
    split_row(ui, screen, title, |ui, screen| {
        ui.spacing_mut().item_spacing.x = TIGHT;
        screen.figure_menu(ui, Subject::Map.label(), |ui, screen| {
            screen.export_items(ui, Exportable::View(Subject::Map))
        });
        screen.change_view(|view| {
            small_toggle(
                ui,
                &mut view.log_colours,
                "log",
                "Logarithmic colours",
                "Colour by the logarithm of the probability.",
            );
            if let Some(span) = view.map.as_ref().map(|viewport| viewport.span)
                && ui
                    .small_button(format!("{}×  ✕", short(1.0 / span)))
                    .on_hover_text("The magnification. Click to see the whole map.")
                    .accessible_name("Show the whole map")
                    .clicked()
            {
                view.map = None;
            }
        });
    });
}

/// From the centre of the square, in units of its side.
fn offset(square: Rect, place: Pos2) -> [f64; 2] {
    <[f32; 2]>::from((place - square.center()) / square.width()).map(f64::from)
}

fn navigate(ui: &Ui, response: &Response, model: &Model, mut viewport: Viewport) -> Viewport {
    let square = response.rect;
    let mut pan = -response.drag_delta() / square.width();
    let (mut zoom, mut pivot) = (1.0, [0.0; 2]);
    if let Some(pointer) = response.hover_pos() {
        zoom = ui.input(|input| {
            f64::from(input.zoom_delta()) * (f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_POINT).exp()
        });
        pivot = offset(square, pointer);
        if viewport.span < 1.0 {
            ui.ctx().set_cursor_icon(if response.dragged() {
                egui::CursorIcon::Grabbing
            } else {
                egui::CursorIcon::Grab
            });
        }
    }
    let mut resets = response.double_clicked();
    if response.has_focus() {
        ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(
                response.id,
                EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() },
            )
        });
        let presses =
            |key: Key| ui.input(|input| if input.modifiers.command { 0.0 } else { input.num_presses(key) as f32 });
        pan += 0.1
            * vec2(presses(Key::ArrowRight) - presses(Key::ArrowLeft), presses(Key::ArrowDown) - presses(Key::ArrowUp));
        zoom *= f64::from(presses(Key::Plus) + presses(Key::Equals) - presses(Key::Minus)).exp2();
        resets |= presses(Key::Num0) > 0.0;
    }
    if pan != Vec2::ZERO {
        viewport = viewport.panned(model, [pan.x.into(), pan.y.into()]);
    }
    if zoom != 1.0 {
        viewport = viewport.zoomed(model, zoom, pivot);
    }
    if resets { Viewport::whole(model) } else { viewport }
}

/// Frames the box under the pointer, and marks its row and column at the edges.
fn outline_box(ui: &Ui, square: Rect, pointer: Pos2, model: &Model, viewport: &Viewport, points: &[Point; 2]) {
    let [across, down] = [0, 1].map(|axis| {
        let [start, end] = points[axis]
            .row_extent(model)
            .map(|distance| pointer[axis] + (distance / viewport.span).clamp(-2.0, 2.0) as f32 * square.width());
        start.min(pointer[axis] - 0.5)..=end.max(pointer[axis] + 0.5)
    });
    let (painter, rect) = (ui.painter_at(square), Rect::from_x_y_ranges(across, down));
    for band in [
        rect.with_min_x(square.left()).with_max_x(rect.left()),
        rect.with_min_y(rect.bottom()).with_max_y(square.bottom()),
    ] {
        painter.rect_filled(band, 0.0, Color32::from_white_alpha(36));
    }
    painter.rect_stroke(rect, 0.0, Stroke::new(3.0, Color32::from_black_alpha(140)), egui::StrokeKind::Outside);
    painter.rect_stroke(rect, 0.0, Stroke::new(1.5, Color32::WHITE), egui::StrokeKind::Outside);
}

fn hover_line(ui: &mut Ui, product: Option<Product>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 0.0;
    let fits = |ui: &Ui, text: &str| Font { size: 13.0, is_strong: false }.width_of(text) < ui.available_width();
    ui.vertical_centered(|ui| {
        let Some(Product { place, in_full, in_powers }) = product else {
            ui.add_space(TIGHT);
            ui.label(
                muted(ui, "Drag a cell of the measure up or down, or a divider sideways. Scroll on the map to zoom.")
                    .small(),
            );
            return;
        };
        ui.add(egui::Label::new(muted(ui, place).small()).truncate());
        let mut text = if fits(ui, &in_full) { in_full } else { in_powers };
        // The result matters most, so it is the factors that give way.
        while let Some((factors, result)) = text.rsplit_once(" = ").filter(|_| !fits(ui, &text)) {
            let Some((kept, _)) = factors.trim_end_matches(" × …").rsplit_once(" × ") else { break };
            text = format!("{kept} × … = {result}");
        }
        ui.add(egui::Label::new(text).truncate());
    });
}
