//! Expected against sampled counts of small subgraphs, and where they go as k grows.

use super::axis::Axis;
use super::colours::Palette;
use super::plot::Plot;
use super::scene::{Anchor, Area, Font, Pen, Shape};
use super::series::{Datum, Role, Series};
use crate::fit::target::Target;
use crate::model::Model;
use crate::network::subgraph::Subgraph;
use crate::sample::subgraphs::SampledSubgraphs;
use crate::support::numbers::{counted, percent, short};
use crate::theory::counts::{PerNode, copies};

const ROW_HEIGHT: f32 = 26.0;
pub(crate) const TABLE_HEIGHT: f32 = 8.0 * ROW_HEIGHT;

#[derive(Clone, Debug)]
pub(crate) struct SubgraphTable {
    model: Model,
    expected: [(f64, PerNode); 7],
    pub sampled: SampledSubgraphs,
    /// A real network's counts, where they are known, times its scale.
    data: [Option<f64>; 7],
}

impl SubgraphTable {
    pub fn new(model: &Model, targets: &[Target]) -> Self {
        let expected = Subgraph::ALL.map(|shape| (copies(model, shape), PerNode::of(model, shape)));
        let data = Subgraph::ALL.map(|shape| targets.iter().find_map(|target| target.goal.copies(shape)));
        Self { model: model.clone(), expected, sampled: SampledSubgraphs::default(), data }
    }

    fn has_data(&self) -> bool {
        self.data.iter().any(Option::is_some)
    }

    /// The heading, then a row for each subgraph.
    pub fn cells(&self) -> Vec<[String; 6]> {
        let sampled = if self.sampled.samples == 0 {
            "sampled".to_owned()
        } else {
            counted(self.sampled.samples.into(), "sample")
        };
        let heading = ["", "expected", &sampled, "per node", "as k grows", if self.has_data() { "data" } else { "" }]
            .map(str::to_owned);
        let row = |(shape, (expected, per_node)): (Subgraph, (f64, PerNode))| {
            let sampled = self.sampled.count(shape).map_or("–".to_owned(), |estimate| {
                let error =
                    estimate.error.filter(|_| estimate.value > 0.0).map(|error| percent(error / estimate.value));
                short(estimate.value) + &error.map_or(String::new(), |error| format!(" ± {error}"))
            });
            let limit = match per_node.limit() {
                f64::INFINITY => "∞".to_owned(),
                limit => short(limit),
            };
            [
                shape.label().to_owned(),
                short(expected),
                sampled,
                short(expected / self.model.nodes() as f64),
                format!("→ {limit}"),
                self.data[shape as usize].map_or(String::new(), short),
            ]
        };
        std::iter::once(heading).chain(Subgraph::ALL.into_iter().zip(self.expected).map(row)).collect()
    }

    pub fn shapes(&self, area: Area, palette: &Palette) -> Vec<Shape> {
        let is_narrow = area.width() < 500.0;
        // The right edge of each column of numbers. The count per node is the first to give way.
        let columns: &[(usize, f64)] = match (self.has_data(), is_narrow) {
            (false, true) => &[(1, 0.44), (2, 0.79), (4, 1.0)],
            (false, false) => &[(1, 0.36), (2, 0.64), (3, 0.83), (4, 1.0)],
            (true, true) => &[(5, 0.44), (1, 0.65), (2, 1.0)],
            (true, false) => &[(5, 0.36), (1, 0.54), (2, 0.82), (4, 1.0)],
        };
        let font = Font { size: (area.width() / 32.0).clamp(10.0, 13.0), is_strong: false };
        let pitch = (area.height() / 8.0).min(ROW_HEIGHT);
        let mut shapes = Vec::new();
        for (index, cells) in self.cells().into_iter().enumerate() {
            let y = area.top + (index as f32 + 0.5) * pitch;
            shapes.push(Shape::hairline([area.left, y + pitch / 2.0], [area.right, y + pitch / 2.0], palette.grid));
            shapes.push(Shape::text([area.left + 26.0, y], &cells[0], Anchor::Start, font, palette.text));
            for &(column, right) in columns {
                let colour = if index == 0 {
                    palette.muted
                } else {
                    [palette.text, palette.theory, palette.sampled, palette.text, palette.text, palette.target][column]
                };
                shapes.push(Shape::text([area.at([right, 0.0])[0], y], &cells[column], Anchor::End, font, colour));
            }
            shapes.extend(
                index
                    .checked_sub(1)
                    .into_iter()
                    .flat_map(|index| icon(Subgraph::ALL[index], [area.left + 9.0, y], palette)),
            );
        }
        shapes
    }

    pub fn plot(&self) -> Plot {
        let last = (2 * self.model.iterations()).max(11);
        let series = |(shape, (_, per_node)): (Subgraph, (f64, PerNode))| {
            let data = (1..=last).map(|k| Datum::new(k.into(), Some(per_node.at(k)).filter(|count| count.is_normal())));
            Series::new(shape.label(), Role::Category(shape as u8), data)
        };
        let series: Vec<Series> = Subgraph::ALL.into_iter().zip(self.expected).map(series).collect();
        let values =
            series.iter().flat_map(|series| &series.data).filter_map(|datum| datum.y).map(|count| count.max(1e-9));
        Plot {
            title: "Subgraphs per node".to_owned(),
            x: Axis {
                is_whole: true,
                ..Axis::new("iterations k, for large N at this mean degree", false, [1.0, last.into()])
            },
            y: Axis::around("per node", true, values),
            series,
            note: None,
        }
    }

    pub fn csv(&self) -> String {
        let row = |(shape, (expected, per_node)): (Subgraph, (f64, PerNode))| {
            let sampled = self.sampled.count(shape);
            let [value, error] = [sampled.map(|found| found.value), sampled.and_then(|found| found.error)]
                .map(|value| value.map_or(String::new(), |value| format!("{value:?}")));
            let data = self.data[shape as usize].map_or(String::new(), |count| format!("{count:?}"));
            let data = if self.has_data() { format!(",{data}") } else { data };
            format!(
                "{},{expected:?},{value},{error},{:?},{:?}{data}\n",
                shape.label(),
                per_node.factor,
                per_node.limit()
            )
        };
        "subgraph,expected,sampled,standard error,factor per iteration,limit per node".to_owned()
            + if self.has_data() { ",data\n" } else { "\n" }
            + &Subgraph::ALL.into_iter().zip(self.expected).map(row).collect::<String>()
    }
}

/// The subgraph itself, in the colour of its curve.
fn icon(shape: Subgraph, [x, y]: [f32; 2], palette: &Palette) -> Vec<Shape> {
    let corners: &[[f32; 2]] = match shape {
        Subgraph::Edge => &[[-1.0, 0.0], [1.0, 0.0]],
        Subgraph::Wedge | Subgraph::Triangle => &[[0.0, -0.9], [1.0, 0.9], [-1.0, 0.9]],
        Subgraph::Star => &[[0.0, 0.2], [0.0, -1.1], [1.1, 1.0], [-1.1, 1.0]],
        _ => &[[-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 1.0]],
    };
    let (place, colour) =
        (|node: usize| [x + 5.5 * corners[node][0], y + 5.5 * corners[node][1]], palette.category(shape as u8));
    let lines =
        shape.edges().iter().map(|ends| Shape::Line { places: ends.map(place).into(), pen: Pen::solid(colour, 1.25) });
    lines.chain((0..shape.nodes()).map(|node| Shape::Dot { place: place(node), radius: 2.2, colour })).collect()
}
