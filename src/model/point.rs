//! Places on an axis of the unit square, exact at any depth.
//!
//! A box at k = 40 can be narrower than the gap between two floats, so a place is kept as the
//! digits of its row, and only distances between places are floats.

use serde::{Deserialize, Serialize};

use super::Model;

/// A row's digits as text, with letters past 9.
pub(crate) fn spell(digits: &[u8]) -> String {
    digits.iter().filter_map(|&digit| char::from_digit(digit.into(), 36)).collect()
}

/// A row, and how far through it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Point {
    digits: Vec<u8>,
    fraction: f64,
}

/// The box around a point at one depth, by the point's distance to its two ends.
#[derive(Clone, Copy)]
pub(super) struct Surrounding {
    pub before: f64,
    pub after: f64,
    pub width: f64,
}

impl Point {
    /// The place at `coordinate`, between 0 and 1.
    pub fn at(model: &Model, coordinate: f64) -> Self {
        Self { digits: vec![0; model.iterations() as usize], fraction: 0.0 }.moved(model, coordinate)
    }

    /// Most significant first.
    pub fn digits(&self) -> &[u8] {
        &self.digits
    }

    /// The same place on a model with other lengths or another k, as far as its digits still apply.
    fn adapted(&self, model: &Model) -> Self {
        let (measure, iterations) = (model.measure(), model.iterations() as usize);
        let mut digits: Vec<u8> = self.digits.iter().map(|&digit| digit.min(measure.boxes() as u8 - 1)).collect();
        let mut fraction = self.fraction.clamp(0.0, 1.0);
        while let Some(digit) = (digits.len() > iterations).then(|| digits.pop()).flatten() {
            fraction = (measure.boundary(digit.into()) + measure.lengths()[usize::from(digit)] * fraction).min(1.0);
        }
        if let Some(missing @ 1..) = iterations.checked_sub(digits.len()) {
            let below = Self::at(&model.with_iterations(missing as u32), fraction);
            digits.extend(below.digits);
            fraction = below.fraction;
        }
        Self { digits, fraction }
    }

    /// The distances to the two ends of the axis.
    pub fn margins(&self, model: &Model) -> [f64; 2] {
        let whole = self.surroundings(model)[0];
        [whole.before, whole.after]
    }

    /// Where the point's own row starts and ends, relative to the point.
    pub fn row_extent(&self, model: &Model) -> [f64; 2] {
        let row = self.surroundings(model)[self.digits.len()];
        [-row.before, row.after]
    }

    /// From the whole axis, at depth 0, down to the row, at depth k.
    pub(super) fn surroundings(&self, model: &Model) -> Vec<Surrounding> {
        let lengths = model.measure().lengths();
        let mut widths = vec![1.0];
        for (depth, &digit) in self.digits.iter().enumerate() {
            widths.push(widths[depth] * lengths[usize::from(digit)]);
        }
        let width = widths[self.digits.len()];
        let mut around = Surrounding { before: width * self.fraction, after: width * (1.0 - self.fraction), width };
        let mut all = vec![around];
        for (&digit, &width) in self.digits.iter().zip(&widths).rev() {
            around.before += width * lengths[..usize::from(digit)].iter().sum::<f64>();
            around.after += width * lengths[usize::from(digit) + 1..].iter().sum::<f64>();
            around.width = width;
            all.push(around);
        }
        all.reverse();
        all
    }

    /// The place `distance` further on, or the end of the axis.
    pub fn moved(&self, model: &Model, distance: f64) -> Self {
        let lengths = model.measure().lengths();
        let surroundings = self.surroundings(model);
        let forward = distance >= 0.0;
        let room = |around: &Surrounding| if forward { around.after } else { around.before };
        let last = self.digits.len();
        let Some(depth) = surroundings.iter().rposition(|around| distance.abs() < room(around)) else {
            let digit = if forward { lengths.len() as u8 - 1 } else { 0 };
            return Self { digits: vec![digit; last], fraction: f64::from(u8::from(forward)) };
        };
        if depth == last {
            return Self { digits: self.digits.clone(), fraction: self.fraction + distance / surroundings[last].width };
        }
        // Each box is entered from the side that faces the point, where distances are most exact.
        let (step, entry, exit) = if forward { (1, 0, lengths.len() - 1) } else { (-1, lengths.len() - 1, 0) };
        let mut left = (distance.abs() - room(&surroundings[depth + 1])) / surroundings[depth].width;
        let mut digit = usize::from(self.digits[depth]).saturating_add_signed(step).min(lengths.len() - 1);
        let mut digits = self.digits[..depth].to_vec();
        while digits.len() < last {
            while digit != exit && left >= lengths[digit] {
                left -= lengths[digit];
                digit = digit.saturating_add_signed(step);
            }
            digits.push(digit as u8);
            left = (left / lengths[digit]).min(1.0);
            digit = entry;
        }
        Self { digits, fraction: if forward { left } else { 1.0 - left } }
    }
}

/// The square part of the map that is on show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Viewport {
    /// Column, then row.
    pub centre: [Point; 2],
    pub span: f64,
}

impl Viewport {
    /// The deepest zoom. A pixel of it is still far above the smallest `f64`.
    const SMALLEST_SPAN: f64 = 1e-280;

    pub fn whole(model: &Model) -> Self {
        Self::around(model, [0.5; 2], 1.0)
    }

    pub fn around(model: &Model, centre: [f64; 2], span: f64) -> Self {
        Self { centre: centre.map(|coordinate| Point::at(model, coordinate)), span }.fitted(model)
    }

    /// The same view of a model that has changed since.
    pub fn adapted(&self, model: &Model) -> Self {
        Self { centre: self.centre.each_ref().map(|point| point.adapted(model)), span: self.span }.fitted(model)
    }

    pub fn coordinates(&self, model: &Model) -> [f64; 2] {
        [0, 1].map(|axis| self.centre[axis].margins(model)[0])
    }

    /// The places at an offset from the centre, in units of the span.
    pub fn points_at(&self, model: &Model, offset: [f64; 2]) -> [Point; 2] {
        [0, 1].map(|axis| self.centre[axis].moved(model, offset[axis] * self.span))
    }

    pub fn panned(&self, model: &Model, offset: [f64; 2]) -> Self {
        Self { centre: self.points_at(model, offset), span: self.span }.fitted(model)
    }

    /// Magnifies by `factor`, holding still the place at `offset`, until its box fills the view.
    pub fn zoomed(&self, model: &Model, factor: f64, offset: [f64; 2]) -> Self {
        let widths = self.points_at(model, offset).map(|point| {
            let [start, end] = point.row_extent(model);
            end - start
        });
        let closest = (2.0 * widths[0].min(widths[1])).min(self.span);
        let span = (self.span / factor).max(closest).min(1.0);
        Self { centre: self.points_at(model, offset.map(|part| part * (1.0 - span / self.span))), span }.fitted(model)
    }

    /// The same view, moved so that none of it lies outside the unit square.
    fn fitted(&self, model: &Model) -> Self {
        let span = self.span.clamp(Self::SMALLEST_SPAN, 1.0);
        let centre = self.centre.each_ref().map(|point| match point.margins(model) {
            _ if span == 1.0 => Point::at(model, 0.5),
            [before, _] if before < span / 2.0 => point.moved(model, span / 2.0 - before),
            [_, after] if after < span / 2.0 => point.moved(model, after - span / 2.0),
            _ => point.clone(),
        });
        Self { centre, span }
    }
}
