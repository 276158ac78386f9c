//! The line under the traces: the step just taken, how the run stands, or how it ended.

use egui::{Color32, RichText, Ui};

use super::Screen;
use super::card::verdict_colour;
use crate::app::command::Command;
use crate::app::toolkit::theme::Theme;
use crate::fit::advice::{self, Advice, Remedy};
use crate::fit::card::{Card, Verdict};
use crate::fit::chain::{MetropolisStep, Move};
use crate::fit::history::Snapshot;
use crate::model::Model;
use crate::model::knob::Knob;
use crate::support::numbers::{count, counted, grouped, percent, short, significant};

/// Pieces of text, each in its own colour.
type Message = Vec<(String, Color32)>;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen) {
    let (fitting, derived, theme) = (&screen.app.fitting, &screen.app.derived, Theme::of(ui));
    let plain = |text: String, ink: Color32| (vec![(text, ink)], None);
    let (message, advice) = match derived.card() {
        _ if screen.work().targets.is_empty() => return,
        Err(error) if derived.is_current => plain(error.to_string(), theme.error),
        _ if let Some((number, step)) = fitting.steps_on_show().last() => {
            plain(format!("Step {}. {}", grouped(*number), explain(step)), theme.text())
        }
        _ if let Some(frame) = fitting.replayed() => {
            let (step, energy) = (grouped(frame.step), short(frame.current.energy));
            plain(
                format!("Looking back at step {step}, with energy {energy}. Go on from here, or keep the best."),
                theme.text(),
            )
        }
        _ if fitting.is_under_way() => plain(fitting.latest().map_or("Starting…".to_owned(), progress), theme.muted()),
        Ok(card) if derived.is_current && !card.needs_samples() => outcome(ui, screen, &card),
        _ => plain("Comparing the model with the targets…".to_owned(), theme.muted()),
    };
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if let Some(remedy) = advice
            .and_then(|advice| Some(advice.remedy?.for_model(&screen.work().model)))
            .filter(|remedy| ui.button(remedy.label()).clicked())
        {
            screen.ask(Command::Remedy(remedy));
        }
        let mut job = egui::text::LayoutJob::default();
        for (text, ink) in message {
            RichText::new(text).small().color(ink).append_to(
                &mut job,
                ui.style(),
                egui::FontSelection::Default,
                egui::Align::Center,
            );
        }
        job.wrap.max_rows = if ui.available_height() > 40.0 { 3 } else { 2 };
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| ui.add(egui::Label::new(job).wrap()));
    });
}

fn progress(frame: &Snapshot) -> String {
    let heat =
        frame.temperature.map_or("in the closing descent".to_owned(), |heat| format!("temperature {}", short(heat)));
    format!("Step {}: energy {}, {heat}.", grouped(frame.step), short(frame.current.energy))
}

/// The verdict on the model as it stands, what is most wrong and why, and what a run has changed besides the cells.
fn outcome(ui: &Ui, screen: &Screen, card: &Card) -> (Message, Option<Advice>) {
    let (theme, model, targets) = (Theme::of(ui), &screen.work().model, &screen.app.derived.theory_results.targets);
    let (verdict, start) = (card.verdict(), screen.app.fitting.start());
    let advice = if start.is_some() {
        advice::after_fit(model, targets, screen.work().problem().search(), verdict)
    } else {
        screen.app.background_views.offer.current().cloned().flatten().filter(|_| verdict != Verdict::Close)
    };
    let mut message = vec![match start {
        // Before any run a poor fit is expected, so it is not shown in the warning colour.
        None if verdict == Verdict::Poor => ("As it stands, a poor fit. ".to_owned(), theme.muted()),
        _ => (format!("A {} fit. ", verdict.word()), verdict_colour(ui, verdict)),
    }];
    let complaint = card.complaints().first().copied().filter(|_| start.is_some() || advice.is_none());
    message.extend(complaint.map(|complaint| (format!("{complaint} "), theme.text())));
    message.extend(advice.iter().map(|advice| (format!("{} ", advice.reason), theme.warning)));
    let isolated = card.notable_isolated().filter(|_| start.is_some() || verdict != Verdict::Poor);
    message.extend(isolated.map(|share| {
        (format!("Only linked nodes are compared; {} of all are isolated. ", percent(share)), theme.text())
    }));
    message.extend(start.and_then(|start| changed_sizes(&start.work.model, model)).map(|text| (text, theme.muted())));
    let others = screen.app.fitting.candidates().len().saturating_sub(1) as u64;
    let others = (others > 0).then(|| format!("Candidates has {} about as good.", counted(others, "other fit")));
    message.extend(others.map(|text| (text, theme.muted())));
    (message, advice)
}

fn changed_sizes(before: &Model, after: &Model) -> Option<String> {
    let changed = Remedy::sizes_of(after).for_model(before).words().replace(" = ", "\u{a0}=\u{a0}");
    (!changed.is_empty()).then(|| format!("Changed to {changed}; undo restores the model. "))
}

fn explain(step: &MetropolisStep) -> String {
    let change = |name: String, value: &dyn Fn(&Model) -> f64| {
        format!("{name}: {} → {}", significant(value(&step.from.model), 4), significant(value(&step.to.model), 4))
    };
    let tried = match step.tried {
        Move::Cell(a, b) => change(Knob::cell(a, b).symbol(), &|model| model.measure().probability(a, b)),
        Move::Boundary(after) => change(format!("Boundary {after}"), &|model| model.measure().boundary(after)),
        Move::Nodes => format!("N: {} → {}", count(step.from.model.nodes()), count(step.to.model.nodes())),
    };
    let rise = step.to.energy - step.from.energy;
    let chance = if rise > 0.0 {
        format!("Uphill: at T = {} the chance exp(−ΔE/T) is {}", short(step.temperature), percent(step.chance))
    } else {
        "Not uphill, so the chance is 100 %".to_owned()
    };
    format!(
        "{tried}. ΔE = {}{}.\n{chance}. {}",
        if rise > 0.0 { "+" } else { "" },
        short(rise),
        if step.accepted { "Accepted ✓" } else { "Rejected ✗" }
    )
}
