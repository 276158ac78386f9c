//! Why a node has its degree: each digit of its row multiplies it by one factor.

use super::colours::Palette;
use super::hints::Focus;
use super::measure::{Heatmap, NumberFormat};
use super::scene::{Anchor, Area, Font, Shape};
use crate::model::Model;
use crate::model::point::spell;
use crate::support::numbers::{count, raised, short, short_from_ln};

/// The table's width beside the square, and the height of its headings above it.
pub(crate) const WIDTH: f32 = 100.0;
pub(crate) const HEADING_HEIGHT: f32 = 15.0;
/// From the square, where the columns of digits, shares and factors end.
const COLUMN_ENDS: [f32; 3] = [14.0, 54.0, WIDTH];
const FACTOR_WIDTH: f32 = 42.0;

/// The part of the table that belongs to a box.
pub(crate) fn row_area(heatmap: &Heatmap, digit: usize) -> Area {
    Area { left: heatmap.square.right + 3.0, right: heatmap.square.right + WIDTH + 4.0, ..heatmap.cell(digit, 0) }
}

/// Each box's digit, share of the nodes and factor, beside its row. Those among the `lit` digits stand out.
pub(crate) fn table(heatmap: &Heatmap, lit: &[u8], palette: &Palette) -> Vec<Shape> {
    let (measure, square) = (heatmap.measure, heatmap.square);
    let factors: Vec<f64> = (0..measure.boxes()).map(|digit| measure.reach(digit)).collect();
    let fits = |format: &NumberFormat| factors.iter().all(|x| Font::TICK.width_of(&format.write(*x)) <= FACTOR_WIDTH);
    let format =
        NumberFormat::for_all(&factors).into_iter().find(fits).unwrap_or(NumberFormat::Scientific { places: 0 });
    let places = usize::from(measure.lengths().iter().any(|length| *length < 0.02));
    let text = |column: usize, y: f32, text: String, ink| {
        Shape::text([square.right + COLUMN_ENDS[column], y], text, Anchor::End, Font::TICK, ink)
    };
    let above = square.top - HEADING_HEIGHT / 2.0;
    let mut shapes =
        vec![text(1, above, "share".to_owned(), palette.muted), text(2, above, "factor".to_owned(), palette.muted)];
    for (digit, (length, factor)) in measure.lengths().iter().zip(factors).enumerate() {
        let row = row_area(heatmap, digit);
        if lit.contains(&(digit as u8)) {
            shapes.push(Shape::Fill { area: row.inset([0.0, 1.0, 0.0, 1.0]), colour: palette.theory.faded(0.25) });
        }
        if row.height() >= Font::TICK.size + 1.0 {
            let y = row.centre()[1];
            // Two digits would run into the share.
            shapes.extend((measure.boxes() <= 10).then(|| text(0, y, digit.to_string(), palette.muted)));
            let share = format!("{:.places$}%", 100.0 * length);
            shapes.extend([text(1, y, share, palette.text), text(2, y, format.write(factor), palette.text)]);
        }
    }
    // Headings over nothing would puzzle.
    shapes.drain(..if shapes.len() > 3 { 0 } else { 2 });
    shapes
}

/// Two lines of about `width` that spell out the expected degree of the rows that `focus` is on, if it is on any.
pub(crate) fn explanation(model: &Model, focus: &Focus, width: f32) -> Option<[String; 2]> {
    let digits =
        focus.digits().filter(|digits| digits.iter().all(|digit| usize::from(*digit) < model.measure().boxes()))?;
    let degree = |row: &[u8]| Product::of_degree(model, row).within(width - 30.0) + " links";
    let spelled = spell(&digits[..digits.len().min(12)]) + if digits.len() > 12 { "…" } else { "" };
    match (model.iterations() as usize, focus) {
        (k, Focus::Class(_)) if k == digits.len() => {
            Some([degree(digits), format!("N − 1 times the factors of the digits {spelled}")])
        }
        (k, _) if k == digits.len() => Some([degree(digits), format!("N − 1 times the factors of row {spelled}")]),
        (k, _) if digits.len() == 1 => Some([
            degree(&digits.repeat(k)),
            format!("if all digits are {spelled}. A factor is the mean of a row’s cells."),
        ]),
        _ => None,
    }
}

/// A product of factors with its result, to be written out in a line of any width.
pub(crate) struct Product {
    /// One term for each factor.
    in_full: String,
    /// Equal factors gathered into powers, for when the other is too long.
    in_powers: String,
}

impl Product {
    /// `first`, if given, is a first factor that is written in full.
    fn new(first: Option<u64>, factors: Vec<f64>) -> Self {
        let ln_first = first.map_or(0.0, |first| (first as f64).ln());
        let result = short_from_ln(ln_first + factors.iter().map(|factor| factor.ln()).sum::<f64>());
        let written = |factor: f64| {
            if (0.0..1e-3).contains(&factor) && factor > 0.0 { format!("({})", short(factor)) } else { short(factor) }
        };
        let equation = |terms: Vec<String>| match first {
            None if factors.len() == 1 => result.clone(),
            _ => format!("{} = {result}", first.map(count).into_iter().chain(terms).collect::<Vec<_>>().join(" × ")),
        };
        let mut sorted = factors.clone();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let power = |equal: &[f64]| {
            written(equal[0]) + &if equal.len() > 1 { raised(equal.len() as i32) } else { String::new() }
        };
        Self {
            in_full: equation(factors.iter().copied().map(written).collect()),
            in_powers: equation(sorted.chunk_by(|a, b| a == b).map(power).collect()),
        }
    }

    /// The link probability of a box of the map.
    pub fn of_box(model: &Model, row: &[u8], column: &[u8]) -> Self {
        Self::new(
            None,
            row.iter().zip(column).map(|(&a, &b)| model.measure().probability(a.into(), b.into())).collect(),
        )
    }

    /// The expected degree in a row: the N − 1 other nodes, times the factor of each digit.
    pub fn of_degree(model: &Model, row: &[u8]) -> Self {
        Self::new(Some(model.nodes() - 1), row.iter().map(|&digit| model.measure().reach(digit.into())).collect())
    }

    /// The fullest way to write it that fits `width`.
    pub fn within(&self, width: f32) -> String {
        let fits = |text: &str| Font::BODY.width_of(text) < width;
        let mut text = if fits(&self.in_full) { &self.in_full } else { &self.in_powers }.clone();
        // Keep the result, and shorten the list of factors.
        while let Some((factors, result)) = text.rsplit_once(" = ").filter(|_| !fits(&text)) {
            let Some((kept, _)) = factors.trim_end_matches(" × …").rsplit_once(" × ") else { break };
            text = format!("{kept} × … = {result}");
        }
        text
    }
}
