//! A real network beside its look-alike, in two squares that are drawn alike.

pub(crate) mod drawn;
pub(crate) mod on_map;
mod raster;

use std::sync::Arc;

use self::drawn::Side;
use self::on_map::Placed;
use super::colours::Palette;
use super::map::MapStyle;
use super::scene::{Anchor, Area, Font, Picture, Shape};
use crate::files::document::Document;
use crate::network::named::Network;
use crate::support::numbers::counted;

pub(crate) const HEADING_HEIGHT: f32 = 36.0;
pub(super) const GAP: f32 = 10.0;

/// One of the two squares, with two lines over it.
#[derive(Clone, Debug)]
pub(crate) struct Pane {
    pub heading: [String; 2],
    pub picture: Arc<Picture>,
}

fn sizes(nodes: usize, links: usize) -> String {
    format!("{}, {}", counted(nodes as u64, "node"), counted(links as u64, "link"))
}

/// Side by side, or one over the other if that makes them larger.
pub(crate) fn squares(area: Area) -> [Area; 2] {
    let (width, height) = (area.width(), area.height());
    let across = ((width - GAP) / 2.0).min(height - HEADING_HEIGHT);
    let down = width.min((height - GAP) / 2.0 - HEADING_HEIGHT);
    let side = across.max(down).floor().max(1.0);
    let step = if across >= down { [side + GAP, 0.0] } else { [0.0, side + GAP + HEADING_HEIGHT] };
    let spare = (height - HEADING_HEIGHT - side - step[1]).max(0.0);
    let corner = [area.left + (width - side - step[0]) / 2.0, area.top + HEADING_HEIGHT + spare / 2.0].map(f32::round);
    [0.0, 1.0].map(|index| Area::sized([corner[0] + index * step[0], corner[1] + index * step[1]], [side; 2]))
}

pub(crate) fn shapes(panes: &[Pane; 2], area: Area, palette: &Palette) -> Vec<Shape> {
    let pane = |(Pane { heading, picture }, square): (&Pane, Area)| {
        let line = |index: usize, font: Font, colour| {
            let (font, place) = (
                font.fitted(&heading[index], square.width()),
                [square.centre()[0], square.top - 27.0 + 16.0 * index as f32],
            );
            let mut text = heading[index].clone();
            while font.width_of(&text) > 1.1 * square.width() && text.chars().count() > 2 {
                text = text.chars().take(text.chars().count() - 2).chain(['…']).collect();
            }
            Shape::text(place, text, Anchor::Middle, font, colour)
        };
        let picture = Shape::Picture { area: square, picture: picture.clone() };
        [picture, line(0, Font::BODY, palette.text), line(1, Font::LABEL, palette.muted)]
    };
    panes.iter().zip(squares(area)).flat_map(pane).collect()
}

/// Either view, for a file.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Twins {
    pub network: Arc<Network>,
    pub document: Document,
    pub view: TwinView,
}

#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum TwinView {
    OnMap(Arc<Placed>),
    Drawn([Arc<Side>; 2]),
}

impl Twins {
    /// The title and the caption.
    pub(super) fn words(&self) -> [String; 2] {
        match &self.view {
            TwinView::OnMap(placed) => [format!("{} on the map", self.network.name), placed.placement.verdict()],
            TwinView::Drawn(sides) => [format!("{} and its look-alike", self.network.name), drawn::caption(sides)],
        }
    }

    pub(super) fn panes(&self, look: &MapStyle) -> [Pane; 2] {
        let Document { work, view } = &self.document;
        let marked = view.network.selected.map(|node| node as usize);
        match &self.view {
            TwinView::OnMap(placed) => {
                let viewport = view.viewport(&work.model);
                on_map::panes(&self.network, Some(placed), &work.model, &viewport, marked.as_slice(), look)
            }
            TwinView::Drawn(sides) => drawn::panes(&self.network, sides, &view.network, look),
        }
    }

    pub(super) fn csv(&self) -> String {
        match &self.view {
            TwinView::OnMap(placed) => placed.placement.csv(&self.network),
            TwinView::Drawn([own, _]) => own.csv(&self.network),
        }
    }
}
