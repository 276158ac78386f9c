//! Shapes at places, in points from the top left. Both the window and `svg` can draw them.

use std::sync::Arc;

use super::colours::Colour;

pub(crate) type Place = [f32; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Area {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl Area {
    pub fn sized([left, top]: Place, [width, height]: [f32; 2]) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn between([left, top]: Place, [right, bottom]: Place) -> Self {
        Self { left, top, right, bottom }
    }

    /// The area a share of the way to `other`.
    pub fn towards(self, other: Self, share: f32) -> Self {
        let blend = |from: f32, to: f32| from * (1.0 - share) + to * share;
        Self::between(
            [blend(self.left, other.left), blend(self.top, other.top)],
            [blend(self.right, other.right), blend(self.bottom, other.bottom)],
        )
    }

    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Place {
        self.at([0.5, 0.5])
    }

    pub fn contains(self, [x, y]: Place) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    /// The place so far across and down, as fractions.
    pub fn at(self, [across, down]: [f64; 2]) -> Place {
        [self.left + self.width() * across as f32, self.top + self.height() * down as f32]
    }

    /// Margins at the left, top, right and bottom, leaving at least a point.
    pub fn inset(self, [left, top, right, bottom]: [f32; 4]) -> Self {
        Self::sized(
            [self.left + left, self.top + top],
            [(self.width() - left - right).max(1.0), (self.height() - top - bottom).max(1.0)],
        )
    }

    /// The largest square, centred across and at the top.
    pub fn square(self) -> Self {
        let side = self.width().min(self.height()).floor().max(1.0);
        Self::sized([(self.left + (self.width() - side) / 2.0).round(), self.top.round()], [side; 2])
    }
}

/// Which part of a text stands at its place. Text is always centred in height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// Reading upward, and centred.
    Upright,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Font {
    pub size: f32,
    pub is_strong: bool,
}

impl Font {
    pub const TICK: Self = Self { size: 11.5, is_strong: false };
    pub const LABEL: Self = Self { size: 12.0, is_strong: false };
    pub const BODY: Self = Self { size: 13.0, is_strong: false };
    pub const TITLE: Self = Self { size: 14.5, is_strong: true };

    /// A little smaller, if that is what `text` needs to fit in `room`.
    pub fn fitted(self, text: &str, room: f32) -> Self {
        Self { size: (2.0 * self.size * (room / self.width_of(text)).clamp(0.75, 1.0)).floor() / 2.0, ..self }
    }

    /// `text`, broken between words into lines that fit `room`.
    pub fn wrapped(self, text: &str, room: f32) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            match lines.last_mut() {
                Some(line) if self.width_of(line) + self.width_of(word) + self.width_of(" ") <= room => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines
    }

    /// An upper estimate that needs no font files.
    pub fn width_of(self, text: &str) -> f32 {
        let width = |symbol: char| match symbol {
            '.' | ',' | ' ' | 'i' | 'l' | '’' => 0.3,
            '⁰'..='⁻' | '¹' | '²' | '³' | 't' | 'r' => 0.42,
            _ => 0.64,
        };
        self.size * text.chars().map(width).sum::<f32>()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f32,
    /// The length of a dash, and of a gap.
    pub dashes: Option<[f32; 2]>,
}

impl Pen {
    pub fn solid(colour: Colour, width: f32) -> Self {
        Self { colour, width, dashes: None }
    }
}

/// A square of pixels, row by row.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Picture {
    pub side: usize,
    pub pixels: Vec<Colour>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Fill {
        area: Area,
        colour: Colour,
    },
    Line {
        places: Vec<Place>,
        pen: Pen,
    },
    Dot {
        place: Place,
        radius: f32,
        colour: Colour,
    },
    Text {
        place: Place,
        text: String,
        anchor: Anchor,
        font: Font,
        colour: Colour,
    },
    Picture {
        area: Area,
        picture: Arc<Picture>,
    },
    /// Many rectangles with hard edges, so that neighbours leave no seam.
    Tiles(Vec<(Area, Colour)>),
    /// Many convex quadrilaterals, from back to front.
    Facets(Vec<([Place; 4], Colour)>),
    /// Many thin lines.
    Segments {
        ends: Vec<[Place; 2]>,
        colour: Colour,
    },
    /// What lies between two lines that do not cross, as x with the y of each.
    Band {
        spans: Vec<[f32; 3]>,
        colour: Colour,
    },
    /// The colour ramp, rising from the bottom.
    Ramp {
        area: Area,
    },
    Clipped {
        area: Area,
        shapes: Vec<Shape>,
    },
}

impl Shape {
    pub fn text(place: Place, text: impl Into<String>, anchor: Anchor, font: Font, colour: Colour) -> Self {
        Self::Text { place, text: text.into(), anchor, font, colour }
    }

    pub fn hairline(from: Place, to: Place, colour: Colour) -> Self {
        Self::Line { places: vec![from, to], pen: Pen::solid(colour, 1.0) }
    }
}
