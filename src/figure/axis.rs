//! Linear and logarithmic axes, and their ticks.

use crate::support::numbers::{grouped, power_of_ten, significant};

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Axis {
    pub label: String,
    pub is_log: bool,
    pub range: [f64; 2],
    /// Its values are counts, so ticks fall on whole numbers.
    pub is_whole: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tick {
    pub value: f64,
    /// Minor ticks have none.
    pub text: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ticks {
    pub marks: Vec<Tick>,
    /// The axis's label, with any offset or power of ten that the marks leave out.
    pub label: String,
}

impl Axis {
    /// An axis over exactly `range`, or over a stand-in if that cannot be drawn.
    pub fn new(label: &str, is_log: bool, range: [f64; 2]) -> Self {
        let axis =
            Self { label: label.to_owned(), is_log, range: [f64::from(u8::from(is_log)), 10.0], is_whole: false };
        axis.with_range(range)
    }

    /// An axis with a little room around `values`.
    pub fn around(label: &str, is_log: bool, values: impl Iterator<Item = f64>) -> Self {
        let axis = Self::new(label, is_log, [0.0; 2]);
        let positions = values.map(|value| axis.position(value)).filter(|position| position.is_finite());
        let (low, high) = positions
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), position| (low.min(position), high.max(position)));
        let room = match (high - low, is_log) {
            (..1e-11, true) => 0.5,
            (span, false) if span <= 1e-11 * high.abs() => {
                if high == 0.0 {
                    1.0
                } else {
                    0.1 * high.abs()
                }
            }
            (span, _) => 0.05 * span,
        };
        let low = if is_log || low < 0.0 { low - room } else { (low - room).max(-0.5 * room) };
        let range = [low, high + room].map(|position| axis.value(position));
        axis.with_range(range)
    }

    /// The same axis over `range`, if that can be drawn.
    pub fn with_range(mut self, range: [f64; 2]) -> Self {
        let [low, high] = range.map(|value| self.position(value));
        let span = high - low;
        if span > 1e-13 * low.abs().max(high.abs()).max(if self.is_log { 1.0 } else { 1e-280 }) && span < 1e300 {
            self.range = range;
        }
        self
    }

    /// Where a value lies before scaling: itself, or its logarithm.
    pub fn position(&self, value: f64) -> f64 {
        if self.is_log { value.log10() } else { value }
    }

    pub fn value(&self, position: f64) -> f64 {
        if self.is_log { 10f64.powf(position) } else { position }
    }

    /// 0 at the start and 1 at the end. Zero on a logarithmic axis is far below, but finite.
    pub fn fraction(&self, value: f64) -> f64 {
        let [low, high] = self.range.map(|end| self.position(end));
        ((self.position(value.max(if self.is_log { 0.0 } else { f64::MIN })) - low) / (high - low)).clamp(-50.0, 50.0)
    }

    pub fn value_at(&self, fraction: f64) -> f64 {
        let [low, high] = self.range.map(|end| self.position(end));
        self.value(low + fraction * (high - low))
    }

    /// Ticks with at most about `most` labels.
    pub fn ticks(&self, most: f32) -> Ticks {
        let most = f64::from(most).clamp(2.5, 12.0);
        let [low, high] = self.range;
        if self.is_log && high / low > 5.0 { self.decade_ticks(most) } else { self.even_ticks(most) }
    }

    fn decade_ticks(&self, most: f64) -> Ticks {
        let [low, high] = self.range.map(f64::log10);
        let decades = high - low;
        let every = (decades / most).ceil() as i32;
        let labelled: &[i32] = if decades * 3.0 <= most {
            &[1, 2, 5]
        } else if decades < 2.0 {
            &[1, 3]
        } else {
            &[1]
        };
        let is_plain = low > -3.0 && high < 5.0;
        let mut marks = Vec::new();
        for exponent in
            (low.floor() as i32..=high.floor() as i32).filter(|exponent| exponent % every == 0 || decades < 20.0)
        {
            for digit in 1..if every == 1 && decades < 6.0 { 10 } else { 2 } {
                let value = f64::from(digit) * 10f64.powi(exponent);
                let text = match digit {
                    _ if exponent % every != 0 || !labelled.contains(&digit) => None,
                    _ if is_plain => Some(decimal(value, -exponent)),
                    1 => Some(if exponent == 0 { "1".to_owned() } else { power_of_ten(exponent) }),
                    _ => Some(format!("{digit}×{}", power_of_ten(exponent))),
                };
                if (low - 1e-9..=high + 1e-9).contains(&value.log10()) && !(self.is_whole && value < 1.0) {
                    marks.push(Tick { value, text });
                }
            }
        }
        Ticks { marks, label: self.label.clone() }
    }

    fn even_ticks(&self, most: f64) -> Ticks {
        let [low, high] = self.range;
        let least_step = ((high - low) / most).max(f64::from(u8::from(self.is_whole)));
        let mut exponent = least_step.log10().floor() as i32;
        let digit =
            [1.0, 2.0, 5.0].into_iter().find(|digit| digit * 10f64.powi(exponent) >= least_step).unwrap_or_else(|| {
                exponent += 1;
                1.0
            });
        let step = digit * 10f64.powi(exponent);
        let (first, last) = ((low / step - 1e-9).ceil() as i64, (high / step + 1e-9).floor() as i64);
        let mut label = self.label.clone();
        // A narrow range far from zero is labelled as offsets from its first tick.
        let origin = if first.abs() > 20_000 { first } else { 0 };
        if origin != 0 {
            let digits = (origin.abs() as f64 * digit).log10() as usize + 1;
            label = format!("{label} − {}", significant(origin as f64 * step, digits));
        }
        let largest = ((first - origin).abs().max((last - origin).abs()).max(1) as f64 * step).log10().floor() as i32;
        let shift = if exponent < -3 || largest > 4 { largest } else { 0 };
        if shift != 0 {
            label = format!("{label} (× {})", power_of_ten(shift));
        }
        let tick = |count: i64| {
            let shown = (count - origin) as f64 * digit * 10f64.powi(exponent - shift);
            Tick { value: count as f64 * step, text: Some(decimal(shown, shift - exponent)) }
        };
        Ticks { marks: (first..=last).map(tick).collect(), label }
    }
}

fn decimal(value: f64, decimals: i32) -> String {
    let sign = if value < 0.0 { "−" } else { "" };
    match usize::try_from(decimals) {
        Ok(decimals @ 1..) if value != 0.0 => format!("{sign}{:.decimals$}", value.abs()),
        _ => format!("{sign}{}", grouped(value.abs().round() as u64)),
    }
}
