//! The link probability at iteration k, averaged over pixels.
//!
//! Each axis is cut along the digit tree into strips that are single rows or at most half a pixel
//! wide. The mean over a pair of strips is an exact product, one factor per digit. A strip that
//! straddles two pixels is shared between them by length, so no probability is lost or gained.
//! The cost follows the pixels, whatever k is.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};
use foldhash::HashMap;

use super::point::{Point, Viewport};
use super::{Measure, Model};
use crate::support::vectors::instructions;

/// The rows of pixels that are summed together, one in each vector lane.
const BAND: usize = 8;

/// The whole matrix, for pictures that are drawn box by box and so have few of them.
pub(crate) struct Boxes {
    /// Where each row starts, and then 1.
    pub edges: Vec<f64>,
    /// Row by row.
    pub probabilities: Vec<f64>,
}

impl Boxes {
    pub fn of(measure: &Measure, iterations: u32) -> Self {
        Self { edges: Self::edges(measure, iterations), probabilities: measure.matrix_power(iterations) }
    }

    pub fn edges(measure: &Measure, iterations: u32) -> Vec<f64> {
        let lengths = power(measure.lengths(), iterations);
        let ends = lengths.iter().scan(0.0, |end, length| {
            *end += length;
            Some(*end)
        });
        std::iter::once(0.0).chain(ends).collect()
    }

    pub fn rows(&self) -> usize {
        self.edges.len() - 1
    }
}

fn spread(outer: &[f64], inner: &[f64]) -> Vec<f64> {
    outer.iter().flat_map(|x| inner.iter().map(move |y| x * y)).collect()
}

/// For every string of so many digits, the product of its digits' `values`.
pub(crate) fn power(values: &[f64], digits: u32) -> Vec<f64> {
    (0..digits).fold(vec![1.0], |product, _| spread(&product, values))
}

impl Measure {
    /// The Kronecker power of the probabilities, row by row.
    pub(crate) fn matrix_power(&self, digits: u32) -> Vec<f64> {
        let lengthen = |rows: Vec<Vec<f64>>, _| {
            rows.iter().flat_map(|outer| self.rows().map(|inner| spread(outer, inner))).collect()
        };
        (0..digits).fold(vec![vec![1.0]], lengthen).concat()
    }
}

/// A run of neighbouring digits, from the first up to but not including the second.
type Digits = (u8, u8);

/// The rows whose digits lie in `path`, followed by any digits at all.
struct Strip {
    path: Vec<Digits>,
    /// In pixels.
    start: f64,
    end: f64,
}

impl Strip {
    /// The pixels that the strip touches, with the share of each that it covers.
    fn overlaps(&self, pixels: usize) -> impl Iterator<Item = (usize, f64)> {
        (self.start.max(0.0) as usize..(self.end.ceil() as usize).min(pixels))
            .map(|pixel| (pixel, self.end.min(pixel as f64 + 1.0) - self.start.max(pixel as f64)))
            // Tiny overlaps are rounding errors, and would tint a neighbouring box that is exactly zero.
            .filter(|(_, share)| *share > 1e-9)
    }
}

/// The mean link probability in each pixel of a square picture, row by row.
pub(crate) fn pixel_means(model: &Model, viewport: &Viewport, pixels: usize) -> Vec<f64> {
    let [columns, rows] = viewport.centre.each_ref().map(|centre| Cutter::cut(model, centre, viewport.span, pixels));
    dispatch!(instructions(), simd => sum_strips(simd, Products::new(model, &columns), &rows, pixels))
}

/// Strips are summed down each line of pixels first. Then a band of lines is summed across, a line in each lane.
#[inline(always)]
fn sum_strips<S: Simd>(simd: S, mut products: Products, rows: &[Strip], pixels: usize) -> Vec<f64> {
    let overlaps = |strips: &[Strip]| -> Vec<(usize, usize, f64)> {
        strips
            .iter()
            .enumerate()
            .flat_map(|(index, strip)| strip.overlaps(pixels).map(move |(pixel, share)| (index, pixel, share)))
            .collect()
    };
    let (column_shares, row_shares, strips) = (overlaps(products.columns), overlaps(rows), products.columns.len());
    let mut means = vec![0.0; pixels * pixels];
    let (mut lines, mut sums) = (vec![0.0; BAND * strips], vec![f64x8::splat(simd, 0.0); pixels]);
    for band in row_shares.chunk_by(|a, b| a.1 / BAND == b.1 / BAND) {
        lines.fill(0.0);
        for &(row, pixel, share) in band {
            let (leading, trailing) = products.along(&rows[row].path);
            let line = &mut lines[pixel % BAND * strips..][..strips];
            let (leading, trailing) = (&leading[..strips], &trailing[..strips]);
            for strip in 0..strips {
                line[strip] += share * leading[strip] * trailing[strip];
            }
        }
        sums.fill(f64x8::splat(simd, 0.0));
        for &(strip, pixel, share) in &column_shares {
            let mut down = [0.0; BAND];
            for (line, value) in down.iter_mut().enumerate() {
                *value = lines[line * strips + strip];
            }
            sums[pixel] += f64x8::load_array(simd, down) * share;
        }
        for (line, means) in means[band[0].1 / BAND * BAND * pixels..].chunks_mut(pixels).take(BAND).enumerate() {
            means.iter_mut().zip(&sums).for_each(|(mean, sum)| *mean += sum.as_array()[line]);
        }
    }
    means
}

/// The means of one row strip against every column strip, reusing the digits shared with the last.
struct Products<'a> {
    measure: &'a Measure,
    columns: &'a [Strip],
    path: Vec<Digits>,
    /// At each depth, the product of the factors above it along `path`.
    leading: Vec<Vec<f64>>,
    /// At each depth, the product of the factors from it down, for a row with any digits there.
    trailing: Vec<Vec<f64>>,
    factors: HashMap<(usize, Digits), Vec<f64>>,
    /// For the last digits of a path, their factors times the trailing ones.
    endings: HashMap<(usize, Digits), Vec<f64>>,
}

impl<'a> Products<'a> {
    fn new(model: &'a Model, columns: &'a [Strip]) -> Self {
        let measure = model.measure();
        let leading = vec![vec![1.0; columns.len()]; model.iterations() as usize + 1];
        let mut trailing = leading.clone();
        for depth in (0..model.iterations() as usize).rev() {
            let factors = factors(measure, (0, measure.boxes() as u8), columns, depth);
            trailing[depth] = factors.iter().zip(&trailing[depth + 1]).map(|(factor, rest)| factor * rest).collect();
        }
        Self {
            measure,
            columns,
            path: Vec::new(),
            leading,
            trailing,
            factors: HashMap::default(),
            endings: HashMap::default(),
        }
    }

    /// Two lists whose products are the means.
    #[inline(always)]
    fn along(&mut self, path: &[Digits]) -> (&[f64], &[f64]) {
        let Some((&last, path)) = path.split_last() else { return (&self.leading[0], &self.trailing[0]) };
        let shared = path.iter().zip(&self.path).take_while(|(new, old)| new == old).count();
        for (depth, &digits) in path.iter().enumerate().skip(shared) {
            let factors = self
                .factors
                .entry((depth, digits))
                .or_insert_with(|| factors(self.measure, digits, self.columns, depth));
            let (above, below) = self.leading.split_at_mut(depth + 1);
            let (below, above, factors) = (&mut below[0][..], &above[depth][..], &factors[..]);
            for strip in 0..below.len().min(above.len()).min(factors.len()) {
                below[strip] = above[strip] * factors[strip];
            }
        }
        path.clone_into(&mut self.path);
        let depth = path.len();
        let ending = self.endings.entry((depth, last)).or_insert_with(|| {
            let factors = factors(self.measure, last, self.columns, depth);
            factors.iter().zip(&self.trailing[depth + 1]).map(|(factor, rest)| factor * rest).collect()
        });
        (&self.leading[depth], ending)
    }
}

/// The mean of the measure over `row_digits` and each column's digits at `depth`.
fn factors(measure: &Measure, row_digits: Digits, columns: &[Strip], depth: usize) -> Vec<f64> {
    let mean = |(first, end): Digits, values: &[f64]| {
        let range = usize::from(first)..usize::from(end);
        let lengths = &measure.lengths()[range.clone()];
        lengths.iter().zip(&values[range]).map(|(length, value)| length * value).sum::<f64>()
            / lengths.iter().sum::<f64>()
    };
    let by_column: Vec<f64> = measure.rows().map(|column| mean(row_digits, column)).collect();
    let any = mean((0, measure.boxes() as u8), &by_column);
    // Neighbouring strips mostly share their digits.
    let mut last = (None, any);
    let factor = |column: &Strip| {
        let digits = column.path.get(depth).copied();
        if digits != last.0 {
            last = (digits, digits.map_or(any, |digits| mean(digits, &by_column)));
        }
        last.1
    };
    columns.iter().map(factor).collect()
}

/// Cuts one axis into strips, working outward from the centre so that rounding stays below a pixel.
struct Cutter<'a> {
    lengths: &'a [f64],
    depth: usize,
    half_view: f64,
    widest: f64,
    forward: bool,
    strips: Vec<Strip>,
}

impl<'a> Cutter<'a> {
    /// Very unequal lengths leave a sliver at every depth. Strips are then made wider, to bound the cost.
    fn cut(model: &'a Model, centre: &Point, span: f64, pixels: usize) -> Vec<Strip> {
        let mut widest = 0.5;
        loop {
            let strips = Self::cut_to_width(model, centre, span, pixels, widest);
            if strips.len() <= 4 * pixels + 1000 {
                return strips;
            }
            widest *= 1.5;
        }
    }

    fn cut_to_width(model: &'a Model, centre: &Point, span: f64, pixels: usize, widest: f64) -> Vec<Strip> {
        let scale = pixels as f64 / span;
        let half_view = pixels as f64 / 2.0;
        let lengths = model.measure().lengths();
        let mut cutter =
            Self { lengths, depth: centre.digits().len(), half_view, widest, forward: true, strips: Vec::new() };
        let surroundings = centre.surroundings(model);
        let narrow = surroundings.iter().position(|around| around.width * scale <= widest);
        let innermost = narrow.unwrap_or(cutter.depth);
        let mut path: Vec<Digits> = centre.digits()[..innermost].iter().map(|&digit| (digit, digit + 1)).collect();
        let around = surroundings[innermost];
        cutter.push(&path, -around.before * scale, around.after * scale);
        while let Some((digit, next)) = path.pop() {
            let (outer, inner) = (surroundings[path.len()], surroundings[path.len() + 1]);
            cutter.forward = true;
            cutter.divide(&mut path, (next, lengths.len() as u8), outer.width * scale, inner.after * scale);
            cutter.forward = false;
            cutter.divide(&mut path, (0, digit), outer.width * scale, inner.before * scale);
        }
        cutter.strips.sort_by(|a, b| a.start.total_cmp(&b.start));
        cutter.strips
    }

    /// Cuts up `digits` of the box at `path`, which is `box_width` wide. They begin at distance `near`.
    fn divide(&mut self, path: &mut Vec<Digits>, digits: Digits, box_width: f64, near: f64) {
        let (first, end) = digits;
        if first == end || near >= self.half_view {
            return;
        }
        let width_of =
            |(first, end): Digits| box_width * self.lengths[usize::from(first)..usize::from(end)].iter().sum::<f64>();
        let width = width_of(digits);
        if width > self.widest && end - first > 1 {
            let middle = first.midpoint(end);
            let (nearer, further) =
                if self.forward { ((first, middle), (middle, end)) } else { ((middle, end), (first, middle)) };
            let beyond = near + width_of(nearer);
            self.divide(path, nearer, box_width, near);
            self.divide(path, further, box_width, beyond);
            return;
        }
        path.push(digits);
        if width > self.widest && path.len() < self.depth {
            self.divide(path, (0, self.lengths.len() as u8), width, near);
        } else {
            self.push(path, near, near + width);
        }
        path.pop();
    }

    fn push(&mut self, path: &[Digits], near: f64, far: f64) {
        let (start, end) = if self.forward { (near, far) } else { (-far, -near) };
        self.strips.push(Strip { path: path.to_vec(), start: self.half_view + start, end: self.half_view + end });
    }
}
