//! A target's rows of the report card: data beside model.

use egui::{Align2, Color32, Ui, vec2};

use crate::app::toolkit::paint::{colour, font_id};
use crate::app::toolkit::theme::Theme;
use crate::figure::scene::Font;
use crate::fit::card::{Miss, Row, Verdict};

const ROW_HEIGHT: f32 = 14.0;
/// From the right edge, where the columns of data, model and miss end.
const COLUMN_ENDS: [f32; 3] = [126.0, 64.0, 6.0];

pub(in crate::app::views) fn verdict_colour(ui: &Ui, verdict: Verdict) -> Color32 {
    let theme = Theme::of(ui);
    [colour(theme.palette.target), theme.warning, theme.error][verdict as usize]
}

pub(super) fn show(ui: &mut Ui, rows: &[&Row], data_heading: &str) {
    if rows.is_empty() {
        return;
    }
    let theme = Theme::of(ui);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        line(ui, ["", data_heading, "model", "miss"].map(str::to_owned), [theme.muted(); 2]);
        for row in rows {
            let model = if row.is_sampled && row.model.is_none() { "…".to_owned() } else { row.text_of(row.model) };
            let cells = [
                short_label(row).to_owned(),
                row.text_of(row.data),
                model,
                row.miss.map_or(String::new(), |miss| miss.to_string()),
            ];
            let miss_ink = row.verdict().map_or(theme.muted(), |verdict| verdict_colour(ui, verdict));
            line(ui, cells, [theme.text(), miss_ink]).on_hover_ui(|ui| explanation(ui, row));
        }
    });
}

fn short_label(row: &Row) -> &str {
    match row.label.as_ref() {
        "Degrees, log-binned" => "Degrees",
        "Degrees, KS distance" => "KS distance",
        "Clustering by degree" | "Clustering distribution" => "Clustering",
        "Neighbours’ degree" => "ANND",
        label => label,
    }
}

fn explanation(ui: &mut Ui, row: &Row) {
    ui.label(row.meaning.as_ref());
    if row.is_sampled {
        ui.label("The model’s is the mean over sampled graphs.");
    }
    if row.verdict() > Some(Verdict::Close) {
        ui.label(&row.complaint);
    } else if let Some(curve) = &row.curve {
        ui.label(format!("At its worst: {}.", Miss::Factor(curve.worst_factor())));
    }
}

fn line(ui: &mut Ui, cells: [String; 4], [ink, miss_ink]: [Color32; 2]) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, cells.join(" ")));
    let [label, values @ ..] = cells;
    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, label, font_id(Font::TICK), Theme::of(ui).muted());
    for ((text, end), ink) in values.into_iter().zip(COLUMN_ENDS).zip([ink, ink, miss_ink]) {
        // With its spaces, a power of ten would run into the column before it.
        let text = text.replace(" × 10", "×10");
        ui.painter().text(rect.right_center() - vec2(end, 0.0), Align2::RIGHT_CENTER, text, font_id(Font::TICK), ink);
    }
    response
}
