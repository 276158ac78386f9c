//! Every colour of a figure, and the colour scale of probabilities.

use std::sync::LazyLock;

use fearless_simd::dispatch;

use super::axis::Axis;
use crate::support::vectors::instructions;

/// Red, green, blue and opacity, not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Colour(pub [u8; 4]);

impl Colour {
    pub const fn hex(rgb: u32) -> Self {
        Self((rgb << 8 | 0xff).to_be_bytes())
    }

    pub fn faded(self, opacity: f32) -> Self {
        let [red, green, blue, alpha] = self.0;
        Self([red, green, blue, (f32::from(alpha) * opacity) as u8])
    }

    /// The colour a share of the way to `other`.
    pub fn towards(self, other: Self, share: f32) -> Self {
        let share = (share * 256.0) as u32;
        Self(std::array::from_fn(|part| {
            ((u32::from(self.0[part]) * (256 - share) + u32::from(other.0[part]) * share) >> 8) as u8
        }))
    }

    /// Near-black or white, whichever reads better on this colour.
    pub fn ink(self) -> Self {
        let [red, green, blue, _] = self.0.map(f32::from);
        Self::hex(if 0.299 * red + 0.587 * green + 0.114 * blue > 135.0 { 0x16121c } else { 0xffffff })
    }
}

/// The colours that mean the same everywhere. Blue, orange and green stay apart for colour-blind eyes
/// (after Okabe and Ito), and each also has its own line style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Palette {
    pub background: Colour,
    pub text: Colour,
    pub muted: Colour,
    pub grid: Colour,
    pub theory: Colour,
    pub paper_theory: Colour,
    pub sampled: Colour,
    pub target: Colour,
    /// A move that annealing did not take.
    pub rejected: Colour,
    /// A probability of exactly zero. It is dark in both themes, since the highest probabilities are pale.
    pub zero: Colour,
}

impl Palette {
    pub const DARK: Self = Self {
        background: Colour::hex(0x1c1f26),
        text: Colour::hex(0xe6e8ec),
        muted: Colour::hex(0x9aa1ae),
        grid: Colour::hex(0x2d323c),
        theory: Colour::hex(0x6cb4ff),
        paper_theory: Colour::hex(0xd9a0e8),
        sampled: Colour::hex(0xffb14e),
        target: Colour::hex(0x5fd8b0),
        rejected: Colour::hex(0xff7a7a),
        zero: Colour::hex(0x39434a),
    };

    pub const LIGHT: Self = Self {
        background: Colour::hex(0xffffff),
        text: Colour::hex(0x1b1f27),
        muted: Colour::hex(0x5d6572),
        grid: Colour::hex(0xe6e9ee),
        theory: Colour::hex(0x1668c4),
        paper_theory: Colour::hex(0xa445b8),
        sampled: Colour::hex(0xe07400),
        target: Colour::hex(0x00875f),
        rejected: Colour::hex(0xc8322d),
        zero: Colour::hex(0x4d575f),
    };

    /// For paper: as the light theme, with all type in black.
    pub const PRINT: Self = Self { text: Colour::hex(0), muted: Colour::hex(0), ..Self::LIGHT };

    fn is_dark(&self) -> bool {
        self.background.0[1] < 128
    }

    /// A sequential colour for `along` from 0 to 1: viridis, without the end that is too faint on this background.
    pub fn shade(&self, along: f64) -> Colour {
        let [first, span] = if self.is_dark() { [0.2, 0.8] } else { [0.0, 0.88] };
        let colorous::Color { r, g, b } = colorous::VIRIDIS.eval_continuous(first + span * along);
        Colour([r, g, b, 255])
    }

    /// For the nodes of a row. Its first digit gives the hue, so that communities stand apart and no colour is taken
    /// for a probability. Its second makes that lighter or darker.
    pub fn of_row(&self, digits: &[u8], boxes: usize) -> Colour {
        const HUES: [u32; 8] = [0x3d9be9, 0xf0a020, 0x12b886, 0xdc6fb4, 0xb5c92e, 0x9a86f0, 0xe8603c, 0x38c4d8];
        let hue = Colour::hex(HUES[usize::from(digits.first().copied().unwrap_or(0)) % HUES.len()]);
        let along = digits.get(1).map_or(0.0, |&digit| (2.0 * f32::from(digit) + 1.0) / boxes as f32 - 1.0);
        let [lighter, darker] = if self.is_dark() { [0.8, 0.5] } else { [0.55, 0.6] };
        if along < 0.0 {
            hue.towards(Colour::hex(0xffffff), -along * lighter)
        } else {
            hue.towards(Colour::hex(0), along * darker)
        }
    }

    /// The colour of one of several fits. The first is the theory's, and any beyond the last is neutral.
    pub fn of_fit(&self, index: u8) -> Colour {
        let colours = [self.theory, self.category(6), self.target, self.category(4), self.category(5), self.text];
        colours.get(usize::from(index)).copied().unwrap_or(self.muted)
    }

    /// A categorical colour, after Okabe and Ito.
    pub fn category(&self, index: u8) -> Colour {
        let [blue, yellow] = if self.is_dark() { [0x4a8cf0, 0xf0e442] } else { [0x0060a8, 0xa89c00] };
        let colours = [0x56b4e9, blue, 0x009e73, yellow, 0xe0662a, 0xcc79a7].map(Colour::hex);
        usize::from(index).checked_sub(1).map_or(self.muted, |index| colours[index % colours.len()])
    }
}

/// For a landscape's heights, from 0 to 1: viridis, so that they are not taken for probabilities.
pub(crate) fn height_colour(level: f64) -> Colour {
    let colorous::Color { r, g, b } = colorous::VIRIDIS.eval_continuous(level);
    Colour([r, g, b, 255])
}

/// Magma, without the black end that would vanish on a dark background.
static RAMP: LazyLock<[Colour; 256]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let colorous::Color { r, g, b } = colorous::MAGMA.eval_continuous(0.11 + 0.87 * step as f64 / 255.0);
        Colour([r, g, b, 255])
    })
});

pub(crate) fn ramp() -> &'static [Colour; 256] {
    &RAMP
}

/// From probabilities to colours.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColourScale {
    pub axis: Axis,
    pub has_zero: bool,
    /// Some values lie below the scale and share its first colour.
    pub is_clipped: bool,
}

impl ColourScale {
    /// The scale spans at least this ratio, so that rounding does not look like structure.
    const LEAST_RATIO: f64 = 3.0;

    /// Fits the values, over at most so many decades.
    pub fn covering(values: &[f64], is_log: bool, most_decades: f64) -> Self {
        let (least, most, has_zero) = dispatch!(instructions(), _ => extremes(values));
        let low = least.clamp(most * 10f64.powf(-most_decades), most);
        let widen = (Self::LEAST_RATIO * low / most).sqrt().max(1.0);
        let high = (most * widen).min(1.0);
        let range = if is_log { [low.min(high / Self::LEAST_RATIO), high] } else { [0.0, most] };
        Self { axis: Axis::new("", is_log, range), has_zero, is_clipped: is_log && least < low }
    }

    pub fn painter(&self, palette: &Palette) -> impl Fn(f64) -> Colour + use<> {
        let (step_of, zero) = (self.stepper(), palette.zero);
        move |value| ramp().get(step_of(value) as usize).copied().unwrap_or(zero)
    }

    /// As [`Self::painter`], for a map's million values.
    pub fn paint_all(&self, values: &[f64], palette: &Palette) -> Vec<Colour> {
        let (step_of, colours) = (self.stepper(), [&ramp()[..], &[palette.zero]].concat());
        let (mut painted, mut steps) = (Vec::with_capacity(values.len()), [0; 1024]);
        for values in values.chunks(steps.len()) {
            let steps = &mut steps[..values.len()];
            dispatch!(instructions(), _ => for (step, value) in steps.iter_mut().zip(values) { *step = step_of(*value); });
            painted.extend(steps.iter().map(|step| colours[*step as usize]));
        }
        painted
    }

    /// A function from a value to its index in the ramp, or one past the end for zero. It is branch-free, so that it
    /// vectorises.
    fn stepper(&self) -> impl Fn(f64) -> u64 + use<> {
        let is_log = self.axis.is_log;
        let [start, end] = self.axis.range.map(|value| if is_log { rough_log2(value) } else { value });
        let steps_per_unit = 256.0 / (end - start);
        #[inline(always)]
        move |value| {
            let step =
                ((if is_log { rough_log2(value) } else { value } - start) * steps_per_unit - 0.5).clamp(0.0, 255.0);
            ((if value == 0.0 { 256.0 } else { step }) + WHOLE_BITS).to_bits() & 511
        }
    }
}

/// Adding this leaves a number, rounded, in the low bits of the float.
const WHOLE_BITS: f64 = (1u64 << 52) as f64;

/// The least positive value, the greatest, and whether any is zero. It compares bits, which vectorises, since
/// non-negative floats sort like their bits.
#[inline(always)]
fn extremes(values: &[f64]) -> (f64, f64, bool) {
    let (mut least, mut most, mut zeros) = (1f64.to_bits(), 1e-290f64.to_bits(), 0u64);
    for bits in values.iter().map(|value| value.abs().to_bits()) {
        (least, most) = (least.min(if bits == 0 { u64::MAX } else { bits }), most.max(bits));
        zeros |= u64::from(bits == 0);
    }
    (f64::from_bits(least), f64::from_bits(most), zeros != 0)
}

/// log₂ to within 0.001, far less than one step of colour, at a fraction of the cost.
#[inline(always)]
fn rough_log2(value: f64) -> f64 {
    let bits = value.to_bits();
    let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits()) - 1.0;
    let exponent = f64::from_bits(bits >> 52 | WHOLE_BITS.to_bits()) - (WHOLE_BITS + 1023.0);
    exponent + fraction * (1.423_495 + fraction * (-0.587_773 + fraction * 0.164_278))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_gets_the_colour_that_the_bar_shows_at_its_place() {
        for is_log in [true, false] {
            let scale = ColourScale::covering(&[0.0, 2e-3, 0.02], is_log, 6.0);
            let paint = scale.painter(&Palette::DARK);
            for value in (1..=100).map(|step| 2e-3 + 1.8e-4 * f64::from(step)) {
                let step = ramp().iter().position(|colour| *colour == paint(value)).unwrap();
                assert!((step as f64 - 256.0 * scale.axis.fraction(value)).abs() < 2.5, "{value}");
            }
            assert_eq!(scale.paint_all(&[0.0, 0.01], &Palette::DARK), [Palette::DARK.zero, paint(0.01)]);
        }
    }
}
