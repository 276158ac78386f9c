//! An animated GIF, with one table of colours for all frames so that nothing flickers.

use std::borrow::Cow;

use super::colours::{Palette, ramp};
use crate::files::Fault;

/// A pixel that is as in the frame before.
const UNCHANGED: u8 = 255;
/// Each ink is blended with the background in this many steps, for smooth edges.
const BLENDS: u8 = 17;

/// Turns colours into indices of a table that holds the ramp and the palette's inks.
pub(super) struct ColourTable {
    colours: Vec<[u8; 3]>,
    /// The nearest entry for each colour of 6 bits a channel.
    nearest: Vec<u8>,
}

impl ColourTable {
    pub fn new(palette: &Palette) -> Self {
        let inks = [palette.text, palette.muted, palette.theory, palette.target, palette.sampled];
        let blend =
            |ink| (1..=BLENDS).map(move |step| palette.background.towards(ink, f32::from(step) / f32::from(BLENDS)));
        let plain =
            [palette.background, palette.grid, palette.zero].into_iter().chain(inks.into_iter().flat_map(blend));
        let of_ramp = (0..160).map(|step| ramp()[step * 255 / 159]);
        let colours: Vec<[u8; 3]> = plain.chain(of_ramp).map(|colour| [0, 1, 2].map(|part| colour.0[part])).collect();
        let nearest_to = |key: u32| {
            let wanted = [12, 6, 0].map(|shift| (key >> shift & 63) as i32 * 4 + 2);
            let distance =
                |colour: &[u8; 3]| (0..3).map(|part| (i32::from(colour[part]) - wanted[part]).pow(2)).sum::<i32>();
            (0..).zip(&colours).min_by_key(|(_, colour)| distance(colour)).map_or(0, |(index, _)| index)
        };
        let mut nearest: Vec<u8> = (0..1 << 18).map(nearest_to).collect();
        nearest[key(colours[0])] = 0;
        Self { colours, nearest }
    }

    pub fn indices(&self, pixels: &[[u8; 3]]) -> Vec<u8> {
        pixels.iter().map(|pixel| self.nearest[key(*pixel)]).collect()
    }

    /// A film that repeats. Each frame comes with its time on screen, in hundredths of a second.
    pub fn encode(&self, [width, height]: [u16; 2], frames: &[(Vec<u8>, u16)]) -> Result<Vec<u8>, Fault> {
        let failed = |error: gif::EncodingError| Fault::new(format!("the film cannot be written: {error}"));
        let mut table = self.colours.clone();
        table.resize(256, [0; 3]);
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, table.as_flattened()).map_err(failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
        for (index, (pixels, delay)) in frames.iter().enumerate() {
            let changes = |before: usize| {
                let pairs = pixels.iter().zip(&frames[before].0);
                pairs.map(|(now, before)| if now == before { UNCHANGED } else { *now }).collect()
            };
            let buffer = index.checked_sub(1).map_or(Cow::Borrowed(&pixels[..]), changes);
            let frame =
                gif::Frame { width, height, delay: *delay, transparent: Some(UNCHANGED), buffer, ..Default::default() };
            encoder.write_frame(&frame).map_err(failed)?;
        }
        encoder.into_inner().map_err(failed)
    }
}

fn key(colour: [u8; 3]) -> usize {
    colour.iter().fold(0, |key, part| key << 6 | usize::from(part >> 2))
}
