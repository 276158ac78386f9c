//! What the plots add for the thing under the pointer.

use super::analysis::Analysis;
use super::curves::Curves;
use super::series::{Role, Series};
use crate::files::document::Document;
use crate::files::view::Slot;
use crate::model::Model;
use crate::model::point::spell;
use crate::network::Quantity;
use crate::theory::components::component_of;

/// The factor by which a preview changes a cell.
const CELL_STEP: f64 = 1.25;
/// As a share of the shorter of the two intervals.
const BOUNDARY_STEP: f64 = 0.2;

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Focus {
    Cell(usize, usize),
    /// With the index of the interval that starts at the boundary.
    Boundary(usize),
    /// The rows that start with these digits.
    Rows(Vec<u8>),
    /// The rows that have these digits, which are sorted, in any order.
    Class(Vec<u8>),
    /// A headline number.
    Number(Quantity),
    /// Other models, each with the name and the look of its curves.
    Models(Vec<(String, Role, Model)>),
}

impl Focus {
    /// The digits of the rows that it is about, if any.
    pub fn digits(&self) -> Option<&[u8]> {
        if let Self::Rows(digits) | Self::Class(digits) = self { Some(digits) } else { None }
    }

    pub fn lights_row(&self, row: &[u8]) -> bool {
        let count = |digits: &[u8], digit: &u8| digits.iter().filter(|other| *other == digit).count();
        match self {
            Self::Rows(digits) => row.starts_with(digits),
            Self::Class(digits) => digits.iter().all(|digit| count(row, digit) == count(digits, digit)),
            _ => false,
        }
    }
}

/// More series for each of the three plots. `analysis` must be that of the document.
pub(crate) fn hints(focus: &Focus, Document { work, view }: &Document, analysis: &Analysis) -> [Vec<Series>; 3] {
    let (model, mut series) = (&work.model, <[Vec<Series>; 3]>::default());
    let exists = |index: usize| index < model.measure().boxes();
    let curves = Curves { analysis, sampled: None, name: None, targets: &work.compared_targets(), view };
    if let Some(digits) = focus.digits() {
        if digits.len() <= model.iterations() as usize && digits.iter().all(|digit| exists((*digit).into())) {
            let bins = &analysis.binnings[usize::from(view.degree.log_bins)];
            let masses = component_of(model, view.theory.main(), digits, bins);
            let name = match spell(digits) {
                spelled if digits.len() < model.iterations() as usize => format!("rows {spelled}…"),
                spelled if digits.len() > 17 => format!("rows like {}…", &spelled[..16]),
                spelled => format!("rows with the digits of {spelled}"),
            };

            series[0].push(Series::new(&name, Role::Lit, curves.shares(bins, masses)));
        }
        return series;
    }
    let stepped = |(role, sign): (Role, f64)| {
        let (mut measure, mut locks) = (model.measure().clone(), work.fit.locks.clone());
        let name = match *focus {
            Focus::Cell(a, b) if exists(a.max(b)) => {
                measure.scale_cell(a, b, CELL_STEP.powf(sign));
                locks.lock_cell(a, b);
                format!("cell {} {CELL_STEP}", if sign > 0.0 { "×" } else { "÷" })
            }
            Focus::Boundary(after) if exists(after) => {
                let step = BOUNDARY_STEP * measure.lengths()[after - 1].min(measure.lengths()[after]);
                measure.move_boundary(after, measure.boundary(after) + sign * step, 0.0);
                locks.boundaries.insert(after);
                format!("boundary {}", if sign > 0.0 { "right" } else { "left" })
            }
            _ => return None,
        };
        Some((name, role, work.with_holds_kept(model.with_measure(measure), &locks).ok()?))
    };
    let others = match focus {
        Focus::Models(others) => others.clone(),
        _ => [(Role::Up, 1.0), (Role::Down, -1.0)].into_iter().filter_map(stepped).collect(),
    };
    for (name, role, other) in others {
        let other = analysis.beside(other, &[]);
        for slot in Slot::ALL {
            series[slot as usize].push(curves.line_of(&other, slot, &name, role));
        }
    }
    series
}
