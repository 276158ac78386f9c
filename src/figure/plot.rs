//! A plot as data: two axes and some series.

use std::fmt::Write as _;

use super::axis::{Axis, Ticks};
use super::colours::Palette;
use super::scene::{Anchor, Area, Font, Pen, Place, Shape};
use super::series::{Role, Series};
use super::{gap, legend};

/// Room for ticks and labels at the left, top, right and bottom.
const MARGINS: [f32; 4] = [62.0, 4.0, 8.0, 34.0];

/// A series as it is drawn, in fractions of the plot's area from its bottom left.
#[derive(Clone, Debug)]
pub(crate) struct Marks {
    pub role: Role,
    /// Curves, or the error bars of dots.
    pub lines: Vec<Vec<[f64; 2]>>,
    pub dots: Vec<[f64; 2]>,
    pub radius: f32,
}

impl Marks {
    /// Error bars are fainter than their dots, or a crowd of them would hide the theory.
    pub fn line_pen(&self, palette: &Palette) -> Pen {
        let pen = self.role.pen(palette);
        Pen { colour: pen.colour.faded(if self.role.is_dots() { 0.6 } else { 1.0 }), ..pen }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// From back to front.
    pub series: Vec<Series>,
    /// Why there is little or nothing to see.
    pub note: Option<String>,
}

impl Plot {
    /// The part of `area` that holds the data.
    pub fn data_area(area: Area) -> Area {
        area.inset(MARGINS)
    }

    pub fn place(area: Area, [x, y]: [f64; 2]) -> Place {
        area.at([x, 1.0 - y])
    }

    pub fn ticks(&self, data_area: Area) -> [Ticks; 2] {
        [self.x.ticks(data_area.width() / 52.0), self.y.ticks(data_area.height() / 26.0)]
    }

    /// The grid, ticks and labels around `data_area`.
    pub fn frame(&self, data_area: Area, palette: &Palette) -> Vec<Shape> {
        let Area { left, top, right, bottom } = data_area;
        let [across, up] = self.ticks(data_area);
        let mut shapes = Vec::new();
        let label = |place, text: String, anchor, font| Shape::text(place, text, anchor, font, palette.muted);
        let edge = palette.muted.faded(0.55);
        for tick in across.marks {
            let [x, _] = Self::place(data_area, [self.x.fraction(tick.value), 0.0]);
            shapes.push(Shape::hairline([x, bottom], [x, bottom + if tick.text.is_some() { 4.0 } else { 2.5 }], edge));
            if let Some(text) = tick.text {
                let centre = x.min(right + MARGINS[2] - Font::TICK.width_of(&text) / 2.0);
                shapes.extend([
                    Shape::hairline([x, top], [x, bottom], palette.grid),
                    label([centre, bottom + 12.0], text, Anchor::Middle, Font::TICK),
                ]);
            }
        }
        let mut last_label = f32::INFINITY;
        for tick in up.marks {
            let [_, y] = Self::place(data_area, [0.0, self.y.fraction(tick.value)]);
            shapes.push(Shape::hairline([left, y], [left - if tick.text.is_some() { 4.0 } else { 2.5 }, y], edge));
            if let Some(text) = tick.text.filter(|_| last_label - y > Font::TICK.size) {
                last_label = y;
                shapes.extend([
                    Shape::hairline([left, y], [right, y], palette.grid),
                    label([left - 7.0, y], text.clone(), Anchor::End, Font::TICK.fitted(&text, MARGINS[0] - 23.0)),
                ]);
            }
        }
        let [middle_x, middle_y] = data_area.centre();
        let fitted = |text: &str, room: f32| Font::LABEL.fitted(text, room);
        let (x_font, y_font) = (fitted(&across.label, data_area.width()), fitted(&up.label, data_area.height() + 24.0));
        shapes.extend([
            Shape::Line { places: vec![[left, top], [left, bottom], [right, bottom]], pen: Pen::solid(edge, 1.0) },
            label([middle_x, bottom + 27.0], across.label, Anchor::Middle, x_font),
            label([left - MARGINS[0] + 7.0, middle_y], up.label, Anchor::Upright, y_font),
        ]);
        shapes
    }

    /// What is filled in: under some lines, and between the theory and its target.
    pub fn fills(&self, data_area: Area, palette: &Palette) -> Shape {
        // Values far off the plot are drawn nearer, to keep the shapes small.
        let height = |y: f64| self.y.fraction(y).clamp(-1.0, 2.0);
        let line = |series: &Series, missing: Option<f64>| -> Vec<[f64; 2]> {
            let drawable = series.data.iter().filter(|datum| !self.x.is_log || datum.x > 0.0);
            drawable.filter_map(|datum| Some([self.x.fraction(datum.x), height(datum.y.or(missing)?)])).collect()
        };
        let band = |spans: Vec<[f64; 3]>, colour| {
            let placed = |[x, one, other]: [f64; 3]| {
                let [[x, one], [_, other]] = [one, other].map(|y| Self::place(data_area, [x, y]));
                [x, one, other]
            };
            Shape::Band { spans: spans.into_iter().map(placed).collect(), colour }
        };
        let under = |series: &Series| {
            let colour = series.role.fill(palette)?;
            Some(band(line(series, Some(0.0)).into_iter().map(|[x, y]| [x, y, height(0.0)]).collect(), colour))
        };
        let mut shapes: Vec<Shape> = self.series.iter().filter_map(under).collect();
        let of_role =
            |role: Role| self.series.iter().find(|series| series.role == role).map(|series| line(series, None));
        if let Some((mut theory, target)) = of_role(Role::Theory).zip(of_role(Role::Target)) {
            // A theory that ends at the foot of the plot has no nodes further out.
            let at_foot =
                |end: Option<&[f64; 2]>, x: f64| end.filter(|end| end[1] < 0.04).map(|end| [end[0] + x, end[1]]);
            let (before, after) = (at_foot(theory.first(), -9.0), at_foot(theory.last(), 9.0));
            theory.splice(..0, before);
            theory.extend(after);
            shapes.push(band(gap::between(&theory, &target), palette.target.faded(0.16)));
        }
        Shape::Clipped { area: data_area, shapes }
    }

    /// `width` is that of the data area, in points.
    pub fn marks(&self, width: f32) -> impl Iterator<Item = Marks> {
        self.series.iter().map(move |series| {
            let at = |x: f64, y: f64| [self.x.fraction(x), self.y.fraction(y)];
            let drawable = series.data.iter().filter(|datum| !self.x.is_log || datum.x > 0.0);
            let mut marks = Marks { role: series.role, lines: Vec::new(), dots: Vec::new(), radius: 0.0 };
            if series.role.is_dots() {
                for datum in drawable.filter(|datum| (0.0..=1.0).contains(&self.x.fraction(datum.x))) {
                    let Some(y) = datum.y.filter(|y| !self.y.is_log || *y > 0.0) else { continue };
                    marks.dots.push(at(datum.x, y));
                    marks.lines.extend(datum.error.map(|error| vec![at(datum.x, y - error), at(datum.x, y + error)]));
                }
            } else {
                let places: Vec<Option<[f64; 2]>> = drawable.map(|datum| datum.y.map(|y| at(datum.x, y))).collect();
                for run in places.split(Option::is_none) {
                    match run {
                        [Some(only)] => marks.dots.push(*only),
                        _ => marks.lines.extend(visible_parts(run.iter().flatten().copied())),
                    }
                }
            }
            marks.radius = (0.45 * width / marks.dots.len().max(1) as f32).clamp(1.3, 2.8);
            marks
        })
    }

    /// The series that the legend names, each name once.
    pub fn legend(&self) -> Vec<(&str, Role)> {
        let mut entries: Vec<_> = self
            .series
            .iter()
            .filter(|series| !series.data.is_empty())
            .map(|series| (series.name.as_str(), series.role))
            .collect();
        // A stack is named once, with the colour of a middle layer, and so are the targets of several fits.
        for entry in &mut entries {
            match entry.1 {
                Role::Component(_) => *entry = ("components", Role::Component(128)),
                Role::FitTarget(_) => *entry = ("targets", Role::FitTarget(u8::MAX)),
                _ => {}
            }
        }
        entries.dedup();
        entries
    }

    /// The whole plot, for a file, with its legend above the axes.
    pub fn shapes(&self, area: Area, palette: &Palette) -> Vec<Shape> {
        let whole = Self::data_area(area);
        let (mut shapes, height) = legend::shapes(&self.legend(), [whole.left, whole.top], whole.width(), palette);
        let data_area = whole.inset([0.0, height + 7.0, 0.0, 0.0]);
        shapes.extend(self.frame(data_area, palette));
        shapes.extend(self.data_shapes(data_area, palette));
        shapes
    }

    /// The series, and any note.
    pub fn data_shapes(&self, data_area: Area, palette: &Palette) -> Vec<Shape> {
        let (mut shapes, mut data) = (vec![self.fills(data_area, palette)], Vec::new());
        for marks in self.marks(data_area.width()) {
            let (pen, place) = (marks.line_pen(palette), |fractions: [f64; 2]| Self::place(data_area, fractions));
            data.extend(
                marks.lines.into_iter().map(|line| Shape::Line { places: line.into_iter().map(place).collect(), pen }),
            );
            data.extend(marks.dots.into_iter().map(|dot| Shape::Dot {
                place: place(dot),
                radius: marks.radius,
                colour: marks.role.pen(palette).colour,
            }));
        }
        shapes.push(Shape::Clipped { area: data_area, shapes: data });
        shapes.extend(self.note_shapes(data_area, palette));
        shapes
    }

    pub fn note_shapes(&self, data_area: Area, palette: &Palette) -> Vec<Shape> {
        let lines = self.note.iter().flat_map(|note| Font::LABEL.wrapped(note, data_area.width() - 16.0));
        let [x, y] = data_area.at([0.5, 0.4]);
        let line = |(index, text): (u8, String)| {
            Shape::text(
                [x, y + legend::LINE_HEIGHT * f32::from(index)],
                text,
                Anchor::Middle,
                Font::LABEL,
                palette.muted,
            )
        };
        (0..).zip(lines).map(line).collect()
    }

    /// Every number of the plot, one point to a row.
    pub fn csv(&self) -> String {
        let mut text = format!("series,{},{},standard error\n", csv_text(&self.x.label), csv_text(&self.y.label));
        for series in
            self.series.iter().filter(|series| !matches!(series.role, Role::Stale | Role::Stretch | Role::Switch))
        {
            for datum in &series.data {
                let Some(y) = datum.y else { continue };
                let error = datum.error.map_or(String::new(), |error| format!("{error:?}"));
                let _ = writeln!(text, "{},{:?},{y:?},{error}", csv_text(&series.name), datum.x);
            }
        }
        text
    }
}

/// Cuts a line to a little more than the unit square, so that no dashes are drawn far outside it.
fn visible_parts(places: impl Iterator<Item = [f64; 2]>) -> Vec<Vec<[f64; 2]>> {
    let mut parts: Vec<Vec<[f64; 2]>> = Vec::new();
    let mut previous = None;
    for to in places {
        let Some(from): Option<[f64; 2]> = previous.replace(to) else { continue };
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            let [low, high] = [-0.03, 1.03].map(|edge| (edge - from[axis]) / (to[axis] - from[axis]));
            (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
        }
        let along =
            |part: f64| if part == 1.0 { to } else { [0, 1].map(|axis| from[axis] + part * (to[axis] - from[axis])) };
        match parts.last_mut() {
            _ if enter > leave => {}
            Some(part) if enter == 0.0 && part.last() == Some(&from) => part.push(along(leave)),
            _ => parts.push(vec![along(enter), along(leave)]),
        }
    }
    parts
}

/// Quoted where needed, and never taken for a formula by a spreadsheet.
fn csv_text(text: &str) -> String {
    let guarded = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.to_owned() };
    if guarded.contains([',', '"', '\n', '\r']) { format!("\"{}\"", guarded.replace('"', "\"\"")) } else { guarded }
}
