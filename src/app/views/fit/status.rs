//! The line under the traces: the step just taken, how the run stands, or how it ended.

use egui::{Color32, RichText, Ui};

use super::Screen;
use super::card::verdict_colour;
use crate::app::command::Command;
use crate::app::run::{Fitting, Phase};
use crate::app::toolkit::theme::Theme;
use crate::fit::advice::{self, Advice};
use crate::fit::annealer::RunSnapshot;
use crate::fit::card::{Card, Verdict};
use crate::fit::chain::{MetropolisStep, Move};
use crate::fit::evaluator::Distance;
use crate::fit::schedule::Stage;
use crate::model::knob::Knob;
use crate::model::{Form, Model};
use crate::support::numbers::{count, grouped, percent, short, significant};

/// Pieces of text, each in its own colour.
type Message = Vec<(String, Color32)>;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen) {
    let (fitting, derived, theme) = (&screen.app.fitting, &screen.app.derived, Theme::of(ui));
    let plain = |text: String, ink: Color32| (vec![(text, ink)], None);
    let (message, advice) = match (fitting.phase(), derived.card()) {
        _ if screen.work().targets.is_empty() => return,
        (_, Err(error)) if derived.is_current => plain(error.to_string(), theme.error),
        _ if let Some(step) = fitting.step_on_show() => {
            plain(format!("{}. {}", place_in_run(fitting), explain(step)), theme.text())
        }
        (Some(Phase::Replaying(moment)), _) => {
            let (step, energy) = (grouped(moment.step), short(moment.current.energy));
            plain(
                format!("Back at step {step}, with energy {energy}. Go on from here, or keep the best."),
                theme.text(),
            )
        }
        _ if fitting.is_under_way() => plain(
            fitting
                .latest()
                .map_or("Starting…".to_owned(), |moment| format!("{}: {}", place_in_run(fitting), progress(moment))),
            theme.muted(),
        ),
        (_, Ok(card)) if derived.is_current && !card.needs_samples() => outcome(ui, screen, &card),
        _ => plain("Comparing the model with the targets…".to_owned(), theme.muted()),
    };
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if let Some(remedy) =
            advice.and_then(|advice| advice.remedy).filter(|remedy| ui.button(remedy.label()).clicked())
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

/// `Step 12 of 180`. Replicas may stop sooner.
fn place_in_run(fitting: &Fitting) -> String {
    let (step, may_stop) = fitting.latest().map_or((0, false), |moment| (moment.step, moment.has_replicas()));
    format!(
        "Step {} of {}{}",
        grouped(step),
        if may_stop { "at most " } else { "" },
        grouped(fitting.final_step().unwrap_or(step))
    )
}

fn progress(moment: &RunSnapshot) -> String {
    let [energy, best, temperature] = [moment.current.energy, moment.best.energy, moment.temperature].map(short);
    match moment.stage {
        Stage::Annealing => format!("energy {energy}, best {best}, temperature {temperature}"),
        Stage::Descending => format!("best energy {best}. Each replica now leaps, and descends by least squares."),
    }
}

/// The verdict on the model as it stands, what is most wrong and why, and what a run has changed besides the cells.
fn outcome(ui: &Ui, screen: &Screen, card: &Card) -> (Message, Option<Advice>) {
    let (theme, model, targets) = (Theme::of(ui), &screen.work().model, &screen.app.derived.theory_results.targets);
    let (verdict, start) = (card.verdict(), screen.app.fitting.start());
    let advice = if start.is_some() {
        advice::after_fit(model, targets, screen.work().fit.search, verdict)
    } else {
        advice::obstacle(model, targets)
    };
    let mut message = vec![match start {
        // Before any run a poor fit is expected, so it is not shown in the warning colour.
        None if verdict == Verdict::Poor => ("As it stands, a poor fit. ".to_owned(), theme.muted()),
        _ => (format!("A {} fit. ", verdict.word()), verdict_colour(ui, verdict)),
    }];
    message.extend(card.complaints().first().map(|complaint| (format!("{complaint} "), theme.text())));
    let advice = advice.filter(|_| verdict != Verdict::Close);
    message.extend(advice.iter().map(|advice| (format!("{} ", advice.reason), theme.warning)));
    let isolated = card.notable_isolated().filter(|_| start.is_some() || verdict != Verdict::Poor);
    message.extend(isolated.map(|share| {
        (format!("Only linked nodes are compared; {} of all are isolated. ", percent(share)), theme.text())
    }));
    message.extend(start.and_then(|start| changed_sizes(&start.work.model, model)).map(|text| (text, theme.muted())));
    (message, advice)
}

fn changed_sizes(before: &Model, after: &Model) -> Option<String> {
    let sizes = |model: &Model| {
        let form = if model.measure().form() == Form::Free { "the free form" } else { "the normalized form" };
        [
            form.to_owned(),
            format!("m = {}", model.measure().boxes()),
            format!("k = {}", model.iterations()),
            format!("N = {}", count(model.nodes())),
        ]
    };
    let changed: Vec<String> =
        sizes(after).into_iter().zip(sizes(before)).filter(|(new, old)| new != old).map(|pair| pair.0).collect();
    (!changed.is_empty())
        .then(|| format!("Changed to {}; undo restores the model.", changed.join(", ").replace(" = ", "\u{a0}=\u{a0}")))
}

fn explain(step: &MetropolisStep) -> String {
    let change = |name: String, value: &dyn Fn(&Model) -> f64| {
        format!("{name}: {} → {}", significant(value(&step.from.model), 4), significant(value(&step.to.model), 4))
    };
    let tried = match step.tried {
        Move::Cell(a, b) => change(Knob::cell(a, b).symbol(), &|model| model.measure().probability(a, b)),
        Move::Boundary(after) => change(format!("Boundary {after}"), &|model| model.measure().boundary(after)),
        Move::Nodes => format!("N: {} → {}", count(step.from.model.nodes()), count(step.to.model.nodes())),
        Move::Several => "Several numbers changed at once".to_owned(),
        Move::Onward => "All numbers moved along the chain’s recent path".to_owned(),
    };
    let rise = step.to.energy - step.from.energy;
    let scale = if step.distance == Distance::Logarithmic { " on the first phase’s log scale" } else { "" };
    let chance = if rise > 0.0 {
        format!("Uphill: at T = {} the chance exp(−ΔE/T) is {}", short(step.temperature), percent(step.chance))
    } else {
        "Not uphill, so the chance is 100 %".to_owned()
    };
    format!(
        "{tried}. ΔE = {}{}{scale}.\n{chance}. {}",
        if rise > 0.0 { "+" } else { "" },
        short(rise),
        if step.accepted { "Accepted ✓" } else { "Rejected ✗" }
    )
}
