//! Pinned models on a plot. A lone one without a name is a grey backdrop; otherwise each fit has a colour.

use super::curves::Curves;
use super::plot::Plot;
use super::series::{Role, Series};
use crate::files::view::{Pin, Slot};

/// The name and the look of each pin's line.
pub(super) fn looks(pins: &[Pin]) -> impl Iterator<Item = (String, Role)> {
    let is_backdrop = matches!(pins, [only] if only.name.is_none() && only.targets.is_empty());
    (1..).zip(pins).map(move |(index, pin)| match &pin.name {
        _ if is_backdrop => ("pinned".to_owned(), Role::Pinned),
        Some(name) => (short_name(name), Role::Fit(index)),
        None => (format!("pinned {index}"), Role::Fit(index)),
    })
}

fn short_name(name: &str) -> String {
    let name = name.strip_prefix("Fit to ").unwrap_or(name);
    if name.chars().count() > 28 { name.chars().take(27).chain(['…']).collect() } else { name.to_owned() }
}

impl Curves<'_> {
    /// Adds each pin's line and target, and widens the axes for them.
    pub(super) fn add_pins(&self, plot: &mut Plot, slot: Slot) {
        let pins = &self.analysis.question.pinned;
        let own_name = self.name.map_or("this model".to_owned(), short_name);
        let (mut lines, mut targets) = (Vec::new(), Vec::new());
        for ((pin, analysis), (name, role)) in pins.iter().zip(&self.analysis.pinned).zip(looks(pins)) {
            let own = if pin.targets.is_empty() { self.targets } else { &pin.targets };
            let curves = Curves { analysis, sampled: None, targets: own, ..*self };
            let Plot { x, y, mut series, .. } = curves.plot(slot);
            for (axis, other) in [(&mut plot.x, x), (&mut plot.y, y)] {
                axis.range = [axis.range[0].min(other.range[0]), axis.range[1].max(other.range[1])];
            }
            let name = if name == own_name { format!("{name}, pinned") } else { name };
            lines.push(Series::new(&name, role, series.swap_remove(0).data));
            if let (Role::Fit(index), true) = (role, own != self.targets) {
                let wanted = series.into_iter().filter(|series| series.role == Role::Target);
                targets.extend(
                    wanted.map(|target| Series::new(&format!("target of {name}"), Role::FitTarget(index), target.data)),
                );
            }
        }
        if lines.iter().any(|line| line.role != Role::Pinned) {
            plot.series[0].name = own_name;
        }
        if !targets.is_empty() {
            let own = plot.series.iter_mut().filter(|series| series.role == Role::Target);
            own.for_each(|series| series.role = Role::FitTarget(0));
        }
        plot.series.splice(..0, lines);
        plot.series.extend(targets);
    }
}
