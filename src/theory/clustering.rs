//! Clustering along the axis, and its distribution over the nodes.

use super::Theory;
use super::classes::Class;
use crate::model::Model;
use crate::network::bins::Mean;

/// How many leading digits tell rows apart on a plot: all of them, while that makes few enough rows.
pub(crate) fn plotted_digits(model: &Model) -> u32 {
    // More would be only a pixel or two wide in the plot.
    const MOST_ROWS: usize = 256;
    let fits = |digits: &u32| model.measure().boxes().checked_pow(*digits).is_some_and(|rows| rows <= MOST_ROWS);
    (1..=model.iterations()).rfind(fits).unwrap_or(1)
}

/// The rows that start with the same digits.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Band {
    pub start: f64,
    pub length: f64,
    /// The mean over its nodes of degree 2 or more.
    pub clustering: Option<f64>,
}

impl Theory {
    /// The bands of [`plotted_digits`] digits, in coordinate order.
    pub(crate) fn clustering_by_band(&self) -> Vec<Band> {
        let leading = plotted_digits(&self.model);
        let endings = self.digits.classes(self.model.iterations() - leading);
        let mut end = 0.0;
        let band = |prefix: &Class| {
            let mut mean = Mean::default();
            for class in endings.iter().map(|ending| prefix.followed_by(ending)) {
                let weight = class.ln_weight.exp() * self.law.chance_of_two_links(&class);
                mean.add(weight * class.clustering, weight);
            }
            let (start, length) = (end, prefix.ln_weight.exp());
            end += length;
            Band { start, length, clustering: mean.value() }
        };
        self.digits.rows(leading).iter().map(band).collect()
    }

    /// The least and greatest clustering of a class, leaving out `tail` of the nodes at each end.
    pub(crate) fn clustering_range(&self, tail: f64) -> [f64; 2] {
        let mut values: Vec<(f64, f64)> = weighted_clustering(&self.classes).collect();
        values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let tail = tail * values.iter().map(|value| value.1).sum::<f64>();
        let past_tail = |mut values: &mut dyn Iterator<Item = &(f64, f64)>| {
            let mut passed = 0.0;
            let found = (&mut values).find_map(|(value, weight)| {
                passed += weight;
                (passed >= tail).then_some(*value)
            });
            found.unwrap_or(0.0)
        };
        [past_tail(&mut values.iter()), past_tail(&mut values.iter().rev())]
    }
}

/// The clustering of each class that can link, with its share of all nodes.
pub(crate) fn weighted_clustering(classes: &[Class]) -> impl Iterator<Item = (f64, f64)> {
    classes.iter().filter(|class| class.can_link()).map(|class| (class.clustering, class.ln_weight.exp()))
}

/// Shares each weight between the two `centres` nearest to its value, so that the histogram moves
/// continuously with the values. Past either end, a weight fades out over one more step.
pub(crate) fn shared_histogram(centres: &[f64], weighted: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
    let mut shares = vec![0.0; centres.len()];
    for (value, weight) in weighted {
        let upper = centres.partition_point(|centre| *centre < value).clamp(1, centres.len() - 1);
        let along = (value - centres[upper - 1]) / (centres[upper] - centres[upper - 1]);
        shares[upper - 1] += weight * (1.0 - along.abs()).max(0.0);
        shares[upper] += weight * (1.0 - (along - 1.0).abs()).max(0.0);
    }
    shares
}
