//! The lines under the card: the step just taken, how the run stands, or how it ended.

use egui::{Color32, RichText, Ui};

use super::{Inputs, Screen, verdict_colour};
use crate::app::toolkit::theme::{TABLE_ROW, Theme};
use crate::app::toolkit::widgets::joined;
use crate::fit::advice::{self, Advice, Remedy};
use crate::fit::card::{Card, Verdict};
use crate::fit::history::Snapshot;
use crate::model::Model;
use crate::operations::tuning::Tuning;
use crate::support::numbers::{counted, grouped, percent, short};

/// Pieces of text, each in its own colour.
type Message = Vec<(String, Color32)>;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, inputs @ Inputs { fitting, derived, .. }: Inputs) {
    let (theme, model) = (Theme::of(ui), &screen.work().model);
    let plain = |text: String, ink: Color32| (vec![(text, ink)], None);
    let (message, advice) = match derived.card() {
        _ if screen.work().targets.is_empty() || fitting.rivals().is_some() => return,
        Err(error) if derived.is_current() => plain(error.to_string(), theme.error),
        _ if let Some((number, step)) = fitting.steps_on_show().last() => {
            plain(format!("Step {}. {}", grouped(*number), step.explanation()), theme.text())
        }
        _ if let Some(frame) = fitting.replayed() => {
            let (step, energy) = (grouped(frame.step), short(frame.current.energy));
            plain(
                format!("Looking back at step {step}, with energy {energy}. Go on from here, or keep the best."),
                theme.text(),
            )
        }
        _ if fitting.is_under_way() => plain(fitting.latest().map_or("Starting…".to_owned(), progress), theme.muted()),
        Ok(card) if derived.is_current() && !card.needs_samples() => outcome(ui, screen, &card, inputs),
        _ => plain("Comparing the model with the targets…".to_owned(), theme.muted()),
    };
    // The text of a run changes in every frame, and must not move the traces under it.
    ui.scope(|ui| {
        ui.set_min_height(TABLE_ROW * if fitting.steps_on_show().is_empty() { 2.0 } else { 4.0 });
        ui.label(joined(ui, message.into_iter().map(|(text, ink)| RichText::new(text).color(ink))));
    });
    let remedy = advice.and_then(|advice| Some(advice.remedy?.for_model(model)));
    if let Some(remedy) = remedy.filter(|remedy| ui.button(remedy.label()).clicked()) {
        screen.tune(Tuning::ModelAndDensity(remedy.applied_to(model)));
    }
}

fn progress(frame: &Snapshot) -> String {
    let heat =
        frame.temperature.map_or("in the closing descent".to_owned(), |heat| format!("temperature {}", short(heat)));
    format!("Step {}: energy {}, {heat}.", grouped(frame.step), short(frame.current.energy))
}

/// The verdict on the model as it stands, what is most wrong and why, and what a run has changed besides the cells.
fn outcome(
    ui: &Ui,
    screen: &Screen,
    card: &Card,
    Inputs { fitting, derived, offer, .. }: Inputs,
) -> (Message, Option<Advice>) {
    let (theme, model, targets) = (Theme::of(ui), &screen.work().model, &derived.theory().targets);
    let (verdict, start) = (card.verdict(), fitting.start());
    let advice = if start.is_some() {
        advice::after_fit(model, targets, screen.work().problem().search(), verdict)
    } else {
        offer.cloned().filter(|_| verdict != Verdict::Close)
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
    let others = fitting.candidates().len().saturating_sub(1) as u64;
    let others = (others > 0).then(|| format!("Candidates has {} about as good.", counted(others, "other fit")));
    message.extend(others.map(|text| (text, theme.muted())));
    (message, advice)
}

fn changed_sizes(before: &Model, after: &Model) -> Option<String> {
    let changed = Remedy::sizes_of(after).for_model(before).words().replace(" = ", "\u{a0}=\u{a0}");
    (!changed.is_empty()).then(|| format!("Changed to {changed}; undo restores the model. "))
}
