//! Dots and lines, drawn into pixels. A whole network has too many for shapes.

use std::sync::Arc;

use crate::figure::colours::Colour;
use crate::figure::scene::{Picture, Place};

/// Places are in pixels, from the top left.
pub(super) struct Raster(Picture);

impl Raster {
    pub fn over(picture: &Picture) -> Self {
        Self(picture.clone())
    }

    pub fn plain(side: usize, colour: Colour) -> Self {
        Self(Picture { side, pixels: vec![colour; side * side] })
    }

    pub fn finish(self) -> Arc<Picture> {
        Arc::new(self.0)
    }

    fn blend(&mut self, [x, y]: [i32; 2], colour: Colour, opacity: f32) {
        let side = self.0.side;
        if (0..side as i32).contains(&x) && (0..side as i32).contains(&y) {
            let pixel = &mut self.0.pixels[y as usize * side + x as usize];
            for (part, wanted) in pixel.0.iter_mut().zip(colour.0).take(3) {
                *part = (f32::from(*part) + (f32::from(wanted) - f32::from(*part)) * opacity + 0.5) as u8;
            }
        }
    }

    pub fn dot(&mut self, [x, y]: Place, radius: f32, colour: Colour, opacity: f32) {
        let inside = -radius..self.0.side as f32 + radius;
        if !inside.contains(&x) || !inside.contains(&y) {
            return;
        } else if radius <= 0.5 {
            return self.blend([x as i32, y as i32], colour, opacity);
        }
        let around = |centre: f32| (centre - radius) as i32..=(centre + radius) as i32;
        for (column, row) in around(y).flat_map(|row| around(x).map(move |column| (column, row))) {
            let distance = ((column as f32 + 0.5 - x).powi(2) + (row as f32 + 0.5 - y).powi(2)).sqrt();
            self.blend([column, row], colour, opacity * (radius + 0.5 - distance).clamp(0.0, 1.0));
        }
    }

    /// One pixel wide, by Wu's method.
    pub fn line(&mut self, [from, to]: [Place; 2], colour: Colour, opacity: f32) {
        let along = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        let (side, slope) = (self.0.side as f32, (to[1 - along] - from[1 - along]) / (to[along] - from[along]));
        let [first, last] =
            [f32::min, f32::max].map(|pick| pick(from[along], to[along]).clamp(0.0, side).round() as i32);
        for step in first..last {
            // Shifted by a pixel, so that the cast rounds down at the edge too.
            let across = from[1 - along] + (step as f32 + 0.5 - from[along]) * slope + 0.5;
            let (cell, share) = (across as i32, across - (across as i32) as f32);
            for (cell, share) in
                [(cell - 1, 1.0 - share), (cell, share)].into_iter().filter(|_| (0.0..=side).contains(&across))
            {
                self.blend(if along == 0 { [step, cell] } else { [cell, step] }, colour, opacity * share);
            }
        }
    }
}
