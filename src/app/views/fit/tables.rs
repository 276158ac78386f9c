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

/// Data beside model, and for a network the range of its samples. `is_sampling` says that those are awaited.
pub(super) fn card(ui: &mut Ui, rows: &[&Row], data_heading: &str, is_sampling: bool) {
    let theme = Theme::of(ui);
    let line = |row: &Row| {
        let model = match row.model {
            None if row.is_sampled => if is_sampling { "…" } else { "left out" }.to_owned(),
            model => row.text_of(model),
        };
        let miss_ink = row.verdict().map_or(theme.muted(), |verdict| verdict_colour(ui, verdict));
        let miss = if row.grows { "grows".to_owned() } else { row.miss.map_or(String::new(), |miss| miss.to_string()) };
        let [data_ink, range_ink] =
            if row.is_outside_samples() { [theme.warning; 2] } else { [theme.text(), theme.muted()] };
        let mark = if row.is_outside_samples() { "≠ " } else { "" };
        [
            (short_label(row).to_owned(), theme.muted()),
            (row.text_of(row.data), data_ink),
            (model, theme.text()),
            (row.range.map_or(String::new(), |ends| mark.to_owned() + &range_text(ends, row.is_share)), range_ink),
            (miss, miss_ink),
        ]
    };
    let heading = |texts: [&str; 5]| (texts.map(|text| (text.to_owned(), theme.muted())), None);
    let section = |is_unfitted: bool| {
        rows.iter().filter(move |row| row.is_unfitted == is_unfitted).map(|row| (line(row), Some(*row)))
    };
    let mut lines: Vec<_> = section(false).collect();
    lines.splice(..0, (!rows.is_empty()).then(|| heading(["", data_heading, "model", "samples", "miss"])));
    lines.extend(
        section(true).next().map(|_| heading(["Not fitted:", "", "", "", ""])).into_iter().chain(section(true)),
    );
    let (cells, rows): (Vec<_>, Vec<_>) = lines.into_iter().unzip();
    let responses = if rows.iter().flatten().any(|row| row.range.is_some()) {
        table(ui, &cells)
    } else {
        table(
            ui,
            &cells.into_iter().map(|[label, data, model, _, miss]| [label, data, model, miss]).collect::<Vec<_>>(),
        )
    };
    for (response, row) in responses.into_iter().zip(rows).filter_map(|(response, row)| Some((response, row?))) {
        response.on_hover_ui(|ui| explanation(ui, row));
    }
}

/// Two or three digits for each end, in one unit: `5.5–7.5k`.
fn range_text(ends: [f64; 2], is_share: bool) -> String {
    let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(|unit| ends[1] >= unit.0);
    let (unit, suffix) = if is_share { (0.01, " %") } else { units.unwrap_or((1.0, "")) };
    let size = ends[0].abs().max(ends[1].abs()) / unit;
    let places = usize::from(size < 10.0) + usize::from(size < 1.0) + usize::from(size < 0.1);
    let are_whole = unit == 1.0 && ends.iter().all(|end| end.fract() == 0.0);
    let written = |places: usize| ends.map(|end| format!("{:.places$}", end / unit).replace('-', "−"));
    let usual = written(if are_whole { 0 } else { places });
    let [least, most] = if usual[0] == usual[1] && ends[0] != ends[1] { written(places + 1) } else { usual };
    let between = if ends[0] < 0.0 { " to " } else { "–" };
    let bare = |text: &str| {
        if ends[0].abs().max(ends[1].abs()) < 1.0 && !is_share { text.replacen("0.", ".", 1) } else { text.to_owned() }
    };
    if least == most { least + suffix } else { format!("{}{between}{}{suffix}", bare(&least), bare(&most)) }
}

fn short_label(row: &Row) -> &str {
    match row.label.as_ref() {
        "Degrees, log-binned" => "Degrees",
        "Degrees, KS distance" => "KS distance",
        "Clustering by degree" | "Clustering distribution" => "Clustering",
        "Neighbours’ degree" => "ANND",
        "Largest component" => "Component",
        "Largest degree" => "Top degree",
        "Mean distance" => "Distance",
        "Deepest k-core" => "k-core",
        label => label,
    }
}

fn explanation(ui: &mut Ui, row: &Row) {
    ui.label(format!("{}. {}", row.label, row.meaning));
    if row.is_sampled {
        ui.label("The model’s is the mean over sampled graphs. It is left out if they are too large.");
    }
    if let Some([least, most]) = row.range.map(|ends| ends.map(|end| row.text_of(Some(end)))) {
        let outside = if row.is_outside_samples() { " The data lies outside them." } else { "" };
        ui.label(format!("The samples range from {least} to {most}.{outside}"));
    }
    if row.grows {
        ui.label("It changes with the size, so a look-alike of another size is not meant to match it.");
    } else if row.verdict() > Some(Verdict::Close) {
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
