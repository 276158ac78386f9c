//! The rows of a network that only sampled graphs can fill.

use super::{Limits, Miss, Row};
use crate::network::structure::{FEATURES, Feature, LARGEST_COMPONENT, Scaling, Structure};
use crate::sample::structure::MeasuredSample;
use crate::support::numbers::percent;

/// With a margin below 0.2, so that a close fit stays within that in other samples too.
const COMPONENT_LIMITS: Limits = Limits(0.17, 0.4);

/// The least and the greatest, if there are several.
pub(super) fn range(values: &[f64]) -> Option<[f64; 2]> {
    let [least, most] = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick));
    least.zip(most).filter(|_| values.len() > 1).map(Into::into)
}

pub(super) fn rows(structure: Option<&Structure>, scale: f64, samples: &[MeasuredSample]) -> Vec<Row> {
    let row = |Feature { key, label, meaning, scaling, .. }: Feature| {
        let factor = if scaling == Scaling::Proportional { scale } else { 1.0 };
        let data = structure.and_then(|structure| structure.value(key)).map(|value| value * factor);
        let values: Vec<f64> = samples.iter().filter_map(|sample| sample.structure.value(key)).collect();
        let model = (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64);
        let miss = data.zip(model).filter(|pair| pair.0 > 0.0).map(|(data, model)| Miss::Relative(model / data - 1.0));
        let (label, meaning, range) = (label.into(), meaning.into(), range(&values));
        let row =
            Row { label, meaning, data, model, miss, range, is_sampled: true, is_unfitted: true, ..Row::default() };
        match scaling {
            // A user who asks for a large look-alike is told what was left out, and is not told that it fits badly.
            _ if key == LARGEST_COMPONENT && scale > 1.0 && model.is_none() => {
                Row { is_share: true, is_unfitted: false, ..row }
            }
            _ if key == LARGEST_COMPONENT => judged_component(row),
            Scaling::Grows if scale != 1.0 => row.growing(),
            _ => row,
        }
    };
    FEATURES.map(row).into()
}

/// A network whose structure was not saved is taken to be connected.
fn judged_component(row: Row) -> Row {
    let gap = row.model.map(|model| model - row.data.unwrap_or(1.0));
    let complaint = match (row.model.map(percent), row.data.map(percent)) {
        (None, _) => "The model’s graphs are too large to draw here, so they may fall apart unseen.".to_owned(),
        (Some(share), Some(wanted)) => {
            format!("The largest component holds {share} of the linked nodes, and {wanted} in the data.")
        }
        (Some(share), None) => format!(
            "The largest component holds {share} of the linked nodes. The data’s was not saved, and is taken to hold all."
        ),
    };
    Row {
        is_share: true,
        is_unfitted: false,
        miss: gap.map(Miss::Difference),
        error: gap.map(f64::abs),
        severity: Some(COMPONENT_LIMITS.severity(gap.map_or(COMPONENT_LIMITS.1, f64::abs))),
        complaint,
        ..row
    }
}
