//! Means pooled over samples, with standard errors taken across the samples.
//!
//! The nodes of one graph are not independent, so each graph counts as one observation.

use crate::network::bins::Mean;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Estimate {
    pub value: f64,
    /// The standard error, which takes two samples to know.
    pub error: Option<f64>,
}

impl Estimate {
    /// From the estimates that each leave one part of the data out (the jackknife).
    pub(super) fn from_left_out(value: f64, left_out: &[f64]) -> Self {
        let parts = left_out.len() as f64;
        let mean = left_out.iter().sum::<f64>() / parts;
        let squares: f64 = left_out.iter().map(|part| (part - mean).powi(2)).sum();
        Self { value, error: (parts >= 2.0).then(|| (squares * (parts - 1.0) / parts).sqrt()) }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, error: self.error.map(|error| error * factor) }
    }
}

/// The ratio of two sums over samples.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct PooledMean {
    total: Mean,
    /// Of sum², sum × weight and weight².
    products: [f64; 3],
    contributors: u32,
}

impl PooledMean {
    pub fn add(&mut self, Mean { sum, weight }: Mean) {
        self.total.add(sum, weight);
        for (total, product) in self.products.iter_mut().zip([sum * sum, sum * weight, weight * weight]) {
            *total += product;
        }
        self.contributors += u32::from(weight > 0.0);
    }

    pub fn estimate(&self) -> Option<Estimate> {
        let value = self.total.value()?;
        let [sums, mixed, weights] = self.products;
        let squared_residuals = (sums - 2.0 * value * mixed + value * value * weights).max(0.0);
        let count = f64::from(self.contributors);
        let error = (count >= 2.0).then(|| (squared_residuals * count / (count - 1.0)).sqrt() / self.total.weight);
        Some(Estimate { value, error })
    }
}
