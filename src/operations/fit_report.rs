//! A fit's report card and verdict, as text and as JSON.

use std::fmt;

use serde_json::{Value, json};

use super::Fitted;
use super::text::{self, TextTable};
use crate::files::model_file::model_value;
use crate::fit::advice::{self, Remedy};
use crate::fit::candidates::Candidate;
use crate::fit::card::{Comparison, Miss, Point, Row, Verdict};
use crate::fit::firmness::loose_cells;
use crate::fit::history::Snapshot;
use crate::fit::target::{Goal, Property};
use crate::network::Quantity;
use crate::support::numbers::{counted, percent};
use crate::theory::{Theory, Variant};

impl fmt::Display for Fitted {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text(""))
    }
}

impl Fitted {
    /// What is wrong with a fit that is not close, and what may help. `spell` puts a remedy in the front's own terms.
    pub(crate) fn warnings(&self, spell: impl Fn(Remedy) -> String) -> Vec<String> {
        let (work, verdict) = (&self.document.work, self.verdict());
        let complaint =
            (verdict != Verdict::Close).then(|| format!("This is a {verdict} fit. {}", self.complaints().join(" ")));
        let advice =
            advice::after_fit(&work.model, &work.compared_targets(), work.problem().search(), verdict).map(|advice| {
                advice.reason + &advice.remedy.map_or(String::new(), |remedy| format!(" Try {}.", spell(remedy)))
            });
        self.notices.iter().cloned().chain(complaint).chain(advice).collect()
    }

    /// `read` tells how each target's file was read.
    pub(crate) fn json(&self, read: Value) -> Value {
        let model = self.model();
        let error = |row: &Row| {
            let [wanted, actual] = [row.data, row.model].map(|value| value.filter(|_| row.curve.is_none()));
            Some(json!({"name": row.label, "error": row.error?, "wanted": wanted, "actual": actual}))
        };
        let alternative = |other: &Candidate| json!({"verdict": other.verdict.word(), "energy": other.found.energy, "model": model_value(&other.found.model)});
        text::json_object([
            ("verdict", json!(self.card.verdict().word())),
            ("complaints", json!(self.card.complaints())),
            ("energy", json!(self.energy)),
            ("errors", self.card.rows.iter().filter(|row| self.is_target_itself(row)).filter_map(error).collect()),
            ("card", self.card.rows.iter().map(row_json).collect()),
            ("isolated_fraction", json!(Theory::new(model, Variant::Exact).value(Quantity::IsolatedFraction))),
            ("boxes", json!(model.measure().boxes())),
            ("iterations", json!(model.iterations())),
            ("nodes", json!(model.nodes())),
            ("steps", json!(self.steps)),
            ("ending", json!(self.ending)),
            ("alternatives", self.alternatives.iter().map(alternative).collect()),
            ("remarks", json!(self.card.remarks())),
            ("loose_cells", json!(loose_cells(&self.document.work.problem(), &Default::default()))),
            ("read", read),
            ("seconds", json!(self.time.as_secs_f64())),
        ])
    }

    /// The run, with one JSON object a line for each frame.
    pub(crate) fn trace(&self) -> String {
        let line = |frame: &Snapshot| {
            let Snapshot { step, temperature, chain, current, .. } = frame;
            let model = model_value(&current.model);
            json!({"step": step, "temperature": temperature, "energy": current.energy, "chain": chain, "model": model})
        };
        self.history.snapshots().iter().map(|frame| format!("{}\n", line(frame))).collect()
    }

    /// Scripts count on one entry of `errors` for each curve that they gave.
    fn is_target_itself(&self, row: &Row) -> bool {
        row.curve.is_some() || !matches!(self.document.work.targets[row.target].goal, Goal::Curve(_))
    }

    /// `on_isolated` is added to the note on isolated nodes, if there is one.
    pub(crate) fn text(&self, on_isolated: &str) -> String {
        let mut sections = vec![text::describe(&self.document.work.model) + "\n"];
        for (index, _) in
            self.document.work.targets.iter().enumerate().filter(|(_, target)| target.goal.observed_degrees().is_some())
        {
            let curves = self.card.rows.iter().filter(|row| row.target == index).filter_map(|row| row.curve.as_ref());
            sections.push(bins_table(&curves.collect::<Vec<_>>()));
        }
        let mut table =
            TextTable::with_header(&["target", "error", "wanted", "model", "samples", "miss", "worst bin", "verdict"]);
        for row in &self.card.rows {
            let number = |value: Option<f64>| value.map_or(String::new(), text::number);
            let cells = [
                row.error.map_or(String::new(), |error| format!("{error:.4}")),
                number(row.data),
                number(row.model),
                row.range.map_or(String::new(), |ends| ends.map(|end| row.text_of(Some(end))).join("..")),
                row.miss.map_or(String::new(), |miss| miss.to_string()),
                row.curve.as_ref().map_or(String::new(), |curve| Miss::Factor(curve.worst_factor()).to_string()),
                row.verdict().map_or("", Verdict::word).to_owned(),
            ];
            table.row(format!("{}{}", row.label, if row.is_sampled { " *" } else { "" }), cells);
        }
        let footnote =
            format!("* Not fitted directly: the mean of {}.\n", counted(self.card.samples.into(), "sampled graph"));
        let remarks: String = self.card.remarks().into_iter().map(|remark| remark + "\n").collect();
        sections.push(table.text() + if self.card.samples > 0 { &footnote } else { "" } + &remarks);
        let isolated = self.card.notable_isolated().map_or(String::new(), |share| {
            format!("Only linked nodes are compared; {} of all are isolated.{on_isolated}\n", percent(share))
        });
        let (verdict, seconds) = (self.verdict(), self.time.as_secs_f64());
        sections.push(format!("{isolated}A {verdict} fit, after {} steps in {seconds:.1} s.", self.steps));
        sections.join("\n")
    }
}

fn row_json(row: &Row) -> Value {
    let mut entry = json!({"name": row.label, "data": row.data, "model": row.model, "error": row.error, "verdict": row.verdict().map(Verdict::word)});
    if let Some(range) = row.range {
        entry["samples"] = json!(range);
        entry["outside_samples"] = json!(row.is_outside_samples());
    }
    if let Some(curve) = &row.curve {
        let column = |part: fn(&Point) -> Option<f64>| curve.points.iter().map(part).collect::<Value>();
        entry["factor"] = json!(curve.factor());
        entry["worst_factor"] = json!(curve.worst_factor());
        entry["bins"] = json!({"from": column(|point| Some(point.span[0])), "data": column(|point| Some(point.data)), "model": column(|point| point.model)});
    }
    entry
}

/// Data beside model in each bin of degrees. The first curve has every bin.
fn bins_table(curves: &[&Comparison]) -> String {
    let name = |curve: &&Comparison| match curve.property {
        Property::Degrees => ["nodes", "model"],
        Property::Annd => ["ANND", "model"],
        _ => ["clustering", "model"],
    };
    let mut table =
        TextTable::with_header(&["degree"].into_iter().chain(curves.iter().flat_map(name)).collect::<Vec<_>>());
    for Point { span, .. } in curves.iter().take(1).flat_map(|curve| &curve.points) {
        let label = match *span {
            [first, last] if first == last => first.to_string(),
            [first, last] if last.is_infinite() => format!("{first}.."),
            [first, last] => format!("{first}..{last}"),
        };
        let pair = |curve: &&Comparison| {
            let point = curve.points.iter().find(|point| point.span == *span);
            let decimals = if curve.property == Property::ClusteringByDegree { 4 } else { 1 };
            [point.map(|point| point.data), point.and_then(|point| point.model)]
                .map(|value| value.map_or("-".to_owned(), |value| format!("{value:.decimals$}")))
        };
        table.row(label, curves.iter().flat_map(pair));
    }
    table.text()
}
