//! Every colour of a figure, and the colour scale of probabilities.

use std::sync::LazyLock;

use super::axis::Axis;

/// Red, green, blue and opacity, not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// A probability of exactly zero.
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
        zero: Colour::hex(0xd3dbe0),
    };

    fn is_dark(&self) -> bool {
        self.background.0[1] < 128
    }

    /// For things in order, from 0 to 1: viridis, without the end that is lost on this background.
    pub fn shade(&self, along: f64) -> Colour {
        let [first, span] = if self.is_dark() { [0.2, 0.8] } else { [0.0, 0.88] };
        let colorous::Color { r, g, b } = colorous::VIRIDIS.eval_continuous(first + span * along);
        Colour([r, g, b, 255])
    }

    /// For things in no order, after Okabe and Ito.
    pub fn category(&self, index: u8) -> Colour {
        let [blue, yellow] = if self.is_dark() { [0x4a8cf0, 0xf0e442] } else { [0x0060a8, 0xa89c00] };
        let colours = [0x56b4e9, blue, 0x009e73, yellow, 0xe0662a, 0xcc79a7].map(Colour::hex);
        usize::from(index).checked_sub(1).map_or(self.muted, |index| colours[index % colours.len()])
    }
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
        let positive = values.iter().filter(|value| **value > 0.0);
        let (least, most) =
            positive.fold((1.0f64, 1e-290f64), |(least, most), value| (least.min(*value), most.max(*value)));
        let low = least.clamp(most * 10f64.powf(-most_decades), most);
        let widen = (Self::LEAST_RATIO * low / most).sqrt().max(1.0);
        let high = (most * widen).min(1.0);
        let range = if is_log { [low.min(high / Self::LEAST_RATIO), high] } else { [0.0, most] };
        Self { axis: Axis::new("", is_log, range), has_zero: values.contains(&0.0), is_clipped: is_log && least < low }
    }

    /// The colour of each value. The setup is done once, since a map has a million of them.
    pub fn painter(&self, palette: &Palette) -> impl Fn(f64) -> Colour + use<> {
        let (is_log, zero, ramp) = (self.axis.is_log, palette.zero, ramp());
        let position = move |value: f64| if is_log { rough_log2(value) } else { value };
        let [start, end] = self.axis.range.map(position);
        let steps_per_unit = 256.0 / (end - start);
        move |value| {
            if value == 0.0 { zero } else { ramp[usize::from(((position(value) - start) * steps_per_unit) as u8)] }
        }
    }
}

/// log₂ to within 0.001, far less than one step of colour, at a fraction of the cost.
fn rough_log2(value: f64) -> f64 {
    let bits = value.to_bits();
    let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits()) - 1.0;
    (bits >> 52) as f64 - 1023.0 + fraction * (1.423_495 + fraction * (-0.587_773 + fraction * 0.164_278))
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
            assert_eq!(paint(0.0), Palette::DARK.zero);
        }
    }
}
