//! The fit's two tables: a target's rows of the report card, and the last steps of a slow run.

use egui::{Color32, Ui};

use crate::app::toolkit::paint::colour;
use crate::app::toolkit::theme::Theme;
use crate::app::toolkit::widgets::table;
use crate::fit::card::{Miss, Row, Verdict};
use crate::fit::chain::{MetropolisStep, Move};
use crate::model::knob::Knob;
use crate::support::numbers::{grouped, percent, significant};

pub(in crate::app::views) fn verdict_colour(ui: &Ui, verdict: Verdict) -> Color32 {
    let theme = Theme::of(ui);
    [colour(theme.palette.target), theme.warning, theme.error][verdict as usize]
}

/// Data beside model.
pub(super) fn card(ui: &mut Ui, rows: &[&Row], data_heading: &str) {
    let theme = Theme::of(ui);
    let line = |row: &&Row| {
        let model = if row.is_sampled && row.model.is_none() { "…".to_owned() } else { row.text_of(row.model) };
        let miss_ink = row.verdict().map_or(theme.muted(), |verdict| verdict_colour(ui, verdict));
        let miss = row.miss.map_or(String::new(), |miss| miss.to_string());
        [
            (short_label(row).to_owned(), theme.muted()),
            (row.text_of(row.data), theme.text()),
            (model, theme.text()),
            (miss, miss_ink),
        ]
    };
    let heading = ["", data_heading, "model", "miss"].map(|text| (text.to_owned(), theme.muted()));
    let lines: Vec<_> = [heading].into_iter().filter(|_| !rows.is_empty()).chain(rows.iter().map(line)).collect();
    for (response, row) in table(ui, &lines).into_iter().skip(1).zip(rows) {
        response.on_hover_ui(|ui| explanation(ui, row));
    }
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

/// The last `lines` of the numbered `steps`, the newest first.
pub(super) fn step_log(ui: &mut Ui, steps: &[(u64, MetropolisStep)], lines: usize) {
    let theme = Theme::of(ui);
    let line = |(number, step): &(u64, MetropolisStep)| {
        let tried = match step.tried {
            Move::Cell(a, b) => Knob::cell(a, b).symbol(),
            Move::Boundary(after) => format!("boundary {after}"),
            Move::Nodes => "N".to_owned(),
        };
        let rise = step.to.energy - step.from.energy;
        // A step uphill that is accepted is what sets annealing apart, so it stands out.
        let (sign, ink) = match (step.accepted, rise > 0.0) {
            (true, true) => ("✓", colour(theme.palette.sampled)),
            (true, false) => ("✓", theme.text()),
            (false, _) => ("✗", theme.muted()),
        };
        let rise = format!("{}{}", if rise > 0.0 { "+" } else { "" }, significant(rise, 2));
        [format!("#{}", grouped(*number)), tried, rise, percent(step.chance), sign.to_owned()].map(|text| (text, ink))
    };
    let heading = ["step", "tried", "ΔE", "chance", ""].map(|text| (text.to_owned(), theme.muted()));
    table(ui, &[heading].into_iter().chain(steps.iter().rev().take(lines).map(line)).collect::<Vec<_>>());
}
