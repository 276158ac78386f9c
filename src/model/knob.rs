//! One adjustable number of a model.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Form, MAX_BOXES, Measure, Model, ModelError, ModelErrorKind};

/// Indices count from 0 here. In text they count from 1, as the paper's pᵢⱼ do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) enum Knob {
    /// With the smaller index first.
    Cell(usize, usize),
    Length(usize),
    Iterations,
    Nodes,
}

impl Knob {
    pub fn cell(a: usize, b: usize) -> Self {
        Self::Cell(a.min(b), a.max(b))
    }

    /// Why the knob cannot be turned in this model, if it cannot.
    pub fn check(self, model: &Model) -> Result<(), String> {
        let (boxes, form) = (model.measure().boxes(), model.measure().form());
        match self {
            Self::Cell(_, last) | Self::Length(last) if last >= boxes => {
                Err(format!("there is no {self} in a measure with m = {boxes}"))
            }
            Self::Length(_) if boxes == 1 => Err("the length of a single box is always 1".to_owned()),
            Self::Cell(..) if boxes == 1 && form == Form::Normalized => {
                Err("the single cell of a normalized measure is always 1".to_owned())
            }
            _ => Ok(()),
        }
    }

    /// The knob must exist in the model.
    pub fn value_in(self, model: &Model) -> f64 {
        match self {
            Self::Cell(a, b) => model.measure().probability(a, b),
            Self::Length(a) => model.measure().lengths()[a],
            Self::Iterations => model.iterations().into(),
            Self::Nodes => model.nodes() as f64,
        }
    }

    /// `p₁,₂`, `l₁`, `k` or `N`.
    pub fn symbol(self) -> String {
        let lowered = |sign: char| sign.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit));
        self.to_string().chars().map(|sign| lowered(sign).unwrap_or(sign)).collect()
    }

    pub fn label(self) -> String {
        let noun = match self {
            Self::Cell(..) => "cell",
            Self::Length(_) => "length",
            Self::Iterations => "iterations",
            Self::Nodes => "nodes",
        };
        format!("{noun} {}", self.symbol())
    }
}

impl fmt::Display for Knob {
    fn fmt(&self, text: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Cell(a, b) => write!(text, "p{},{}", a + 1, b + 1),
            Self::Length(a) => write!(text, "l{}", a + 1),
            Self::Iterations => write!(text, "k"),
            Self::Nodes => write!(text, "N"),
        }
    }
}

impl FromStr for Knob {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let index = |text: &str| text.trim().parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < MAX_BOXES);
        let knob = match text.trim().to_lowercase().split_at_checked(1) {
            Some(("k", "")) => Some(Self::Iterations),
            Some(("n", "")) => Some(Self::Nodes),
            Some(("l", rest)) => index(rest).map(Self::Length),
            Some(("p", rest)) => rest.split_once(',').and_then(|(a, b)| Some(Self::cell(index(a)?, index(b)?))),
            _ => None,
        };
        knob.ok_or_else(|| {
            format!("a knob is pA,B (a cell), lA (a length), k or N, with A and B from 1 to {MAX_BOXES}")
        })
    }
}

impl From<Knob> for String {
    fn from(knob: Knob) -> Self {
        knob.to_string()
    }
}

impl TryFrom<String> for Knob {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl Model {
    /// The model with each knob at exactly its value. The other lengths, and in the normalized form the other
    /// cells, keep their ratios and share what is left.
    pub(crate) fn with_knobs(&self, settings: &[(Knob, f64)]) -> Result<Self, ModelError> {
        let (boxes, form) = (self.measure.boxes(), self.measure.form());
        let (mut cells, mut lengths) = (vec![None; boxes * boxes], vec![None; boxes]);
        let (mut iterations, mut nodes) = (self.iterations, self.nodes);
        for &(knob, value) in settings {
            let kind = match knob {
                Knob::Cell(..) => ModelErrorKind::Probabilities,
                Knob::Length(_) => ModelErrorKind::Lengths,
                Knob::Iterations => ModelErrorKind::Iterations,
                Knob::Nodes => ModelErrorKind::Nodes,
            };
            knob.check(self)
                .map_err(|cause| ModelError::new(kind, &[], format!("cannot be set at {knob}: {cause}")))?;
            match knob {
                Knob::Cell(a, b) => (cells[a * boxes + b], cells[b * boxes + a]) = (Some(value), Some(value)),
                Knob::Length(a) => lengths[a] = Some(value),
                Knob::Iterations => iterations = value.round() as u32,
                Knob::Nodes => nodes = value.round() as u64,
            }
        }
        let lengths = overwritten(self.measure.lengths(), &lengths, true);
        let cells = overwritten(self.measure.probabilities(), &cells, form == Form::Normalized);
        Self::new(Measure::new(&lengths, &cells.chunks(boxes).collect::<Vec<_>>(), form)?, iterations, nodes)
    }
}

/// `values`, with those that are `given` replaced. To keep the sum at 1 the others may have to go negative,
/// which `Measure::new` then refuses.
fn overwritten(values: &[f64], given: &[Option<f64>], keeps_unit_sum: bool) -> Vec<f64> {
    let others = || values.iter().zip(given).filter(|pair| pair.1.is_none()).map(|pair| *pair.0);
    let (left, sum, count) = (1.0 - given.iter().flatten().sum::<f64>(), others().sum::<f64>(), others().count());
    let other = |value: f64| match sum {
        _ if !keeps_unit_sum || count == values.len() => value,
        0.0 => left / count as f64,
        _ => left * (value / sum),
    };
    values.iter().zip(given).map(|(value, given)| given.unwrap_or_else(|| other(*value))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::{assert_close, free_model};

    #[test]
    fn knobs_are_written_from_one() {
        assert_eq!("p3,1".parse(), Ok(Knob::Cell(0, 2)));
        assert_eq!((Knob::Length(11).to_string(), Knob::Cell(0, 11).symbol()), ("l12".into(), "p₁,₁₂".into()));
        assert!(["p0,1", "p1", "l33", "m", "", "é", "k2"].iter().all(|text| text.parse::<Knob>().is_err()));
    }

    #[test]
    fn two_knobs_take_their_values_and_the_rest_keep_their_ratios() {
        let free = free_model(&[0.2, 0.3, 0.5], &[&[0.9, 0.1, 0.2], &[0.1, 0.6, 0.3], &[0.2, 0.3, 0.4]], 2, 50);
        let model = free.with_measure(free.measure().with_form(Form::Normalized));
        let settings = [(Knob::Cell(0, 1), 0.2), (Knob::Cell(2, 2), 0.1), (Knob::Length(0), 0.6)];
        let set = model.with_knobs(&settings).unwrap();
        settings.iter().for_each(|(knob, value)| assert_close(knob.value_in(&set), *value, 1e-12));
        assert_close(set.measure().probability(0, 0) / set.measure().probability(1, 1), 1.5, 1e-12);
        assert_close(set.measure().lengths()[2], 0.25, 1e-12);
        assert!(model.with_knobs(&[(Knob::Cell(0, 1), 0.4), (Knob::Cell(2, 2), 0.3)]).is_err());
    }
}
