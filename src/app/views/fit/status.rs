//! The line under the traces: the step just taken, how the run stands, or how it ended.

use egui::{RichText, Ui};

use super::Screen;
use crate::app::command::Command;
use crate::app::paint::colour;
use crate::app::run::Phase;
use crate::app::theme::Theme;
use crate::fit::advice::{self, Verdict};
use crate::fit::chain::{Move, Step};
use crate::fit::energy::Distance;
use crate::model::Model;
use crate::support::numbers::{count, grouped, percent, short, significant};

pub(super) fn verdict_colour(ui: &Ui, verdict: Verdict) -> egui::Color32 {
    let theme = Theme::of(ui);
    [colour(theme.palette.target), theme.warning, theme.error][verdict as usize]
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen) {
    let (fitting, work, theme) = (&screen.app.fitting, screen.work(), Theme::of(ui));
    let verdict = screen.app.derived.worked.scores.as_deref().map(Verdict::of);
    let mut advice = None;
    let (text, ink) = match (fitting.latest(), verdict) {
        _ if work.targets.is_empty() => return,
        (_, Err(error)) if screen.app.derived.is_current => (error.to_string(), theme.error),
        _ if let Some(step) = fitting.step_on_show() => (explain(step), theme.text()),
        _ if let Some(moment) = fitting.replayed() => (
            format!(
                "Back at step {}, with energy {}. Go on from here, or keep the best.",
                grouped(moment.step),
                short(moment.current.energy)
            ),
            theme.text(),
        ),
        (Some(moment), Ok(verdict)) if fitting.phase() == Some(Phase::Ended) => {
            advice = advice::after_fit(&work.model, &work.targets, verdict);
            let next = advice.as_ref().map_or("Drag along the energy to replay the run.", |advice| &advice.reason);
            (
                format!("A {} fit, with energy {}. {next}", verdict.word(), short(moment.best.energy)),
                verdict_colour(ui, verdict),
            )
        }
        (Some(moment), _) => {
            let [energy, best, temperature] =
                [moment.current.energy, moment.best.energy, moment.temperature].map(short);
            (
                format!("Step {}: energy {energy}, best {best}, temperature {temperature}", grouped(moment.step)),
                theme.muted(),
            )
        }
        (None, _) => {
            advice = advice::obstacle(&work.model, &work.targets);
            (advice.as_ref().map_or(String::new(), |advice| advice.reason.clone()), theme.warning)
        }
    };
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if let Some(advice) = advice.filter(|advice| ui.button(advice.remedy.label()).clicked()) {
            screen.ask(Command::Remedy(advice.remedy));
        }
        let mut job = egui::text::LayoutJob::default();
        RichText::new(text).small().color(ink).append_to(
            &mut job,
            ui.style(),
            egui::FontSelection::Default,
            egui::Align::Center,
        );
        job.wrap.max_rows = 2;
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| ui.add(egui::Label::new(job).wrap()));
    });
}

fn explain(step: &Step) -> String {
    let change = |name: String, value: &dyn Fn(&Model) -> f64| {
        format!("{name}: {} → {}", significant(value(&step.from.model), 4), significant(value(&step.to.model), 4))
    };
    let tried = match step.tried {
        Move::Cell(a, b) => change(format!("Cell {a}, {b}"), &|model| model.measure().probability(a, b)),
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
