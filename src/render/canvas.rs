//! Pixels that things are painted onto. Colours are not multiplied by their alpha, so a flat one
//! comes out just as it was stated.

use std::ops::Range;

use super::geometry::Pixels;
use crate::model::Color;

pub(super) type Rgba = [u8; 4];

pub(super) struct Canvas {
    pub(super) size: (u32, u32),
    pub(super) bytes: Vec<u8>,
    background: Rgba,
    /// All else is still the background.
    pub(super) painted: Pixels,
}

pub(super) fn rgba(Color { red, green, blue, alpha }: Color) -> Rgba {
    [red, green, blue, alpha]
}

impl Canvas {
    pub(super) fn new(size: (u32, u32), background: Option<Color>) -> Self {
        let (count, background) =
            (Pixels::of_size(size).area() as usize, background.map_or([0; 4], rgba));
        // Memory that stays zero is never touched.
        let bytes =
            if background == [0; 4] { vec![0; 4 * count] } else { background.repeat(count) };
        Self { size, bytes, background, painted: Pixels::default() }
    }

    /// `area` must be on the canvas.
    fn span(&self, area: Pixels, y: i32) -> Range<usize> {
        let start = y as usize * self.size.0 as usize;
        start + area.left as usize..start + area.right as usize
    }

    pub(super) fn row(&self, area: Pixels, y: i32) -> &[Rgba] {
        &self.bytes.as_chunks().0[self.span(area, y)]
    }

    /// Runs `paint` on each row of the part of `area` that is on the canvas, with where that starts.
    pub(super) fn paint(&mut self, area: Pixels, mut paint: impl FnMut((i32, i32), &mut [Rgba])) {
        let area = area.within(Pixels::of_size(self.size));
        if !area.is_empty() {
            self.painted = self.painted.hull(area);
            for y in area.top..area.bottom {
                let span = self.span(area, y);
                paint((area.left, y), &mut self.bytes.as_chunks_mut().0[span]);
            }
        }
    }

    pub(super) fn clear(&mut self) {
        let background = self.background;
        self.paint(self.painted, |_, row| row.fill(background));
        self.painted = Pixels::default();
    }

    pub(super) fn fill(&mut self, area: Pixels, color: Color) {
        let color = rgba(color);
        // What lies under a box is mostly of one colour.
        let mut known = ([0; 4], color);
        self.paint(area, |_, row| {
            for pixel in row {
                if *pixel != known.0 {
                    known = (*pixel, over(color, u8::MAX, *pixel));
                }
                *pixel = known.1;
            }
        });
    }
}

/// Divides by 255, to the nearest.
fn share(product: u32) -> u32 {
    (product + 128 + ((product + 128) >> 8)) >> 8
}

/// The pixel that results when `color` covers so much of one.
#[inline]
pub(super) fn over(color: Rgba, coverage: u8, under: Rgba) -> Rgba {
    let alpha = share(u32::from(color[3]) * u32::from(coverage));
    if alpha == 0 {
        return under;
    }
    let showing = share(u32::from(under[3]) * (255 - alpha));
    let total = alpha + showing;
    if showing == 0 {
        return [color[0], color[1], color[2], total as u8];
    }
    // The part of the result that is the new colour, in 65,536ths.
    let weight = (alpha << 16) / total;
    let mix = |at: usize| {
        (u32::from(color[at]) * weight + u32::from(under[at]) * (0x1_0000 - weight) + 0x8000) >> 16
    };
    [mix(0) as u8, mix(1) as u8, mix(2) as u8, total as u8]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blends_as_porter_and_duff_do() {
        assert_eq!(over([200, 100, 0, 128], 255, [9, 9, 9, 0]), [200, 100, 0, 128]);
        assert_eq!(over([255, 0, 0, 255], 51, [0, 0, 255, 255]), [51, 0, 204, 255]);
        assert_eq!(over([255, 0, 0, 102], 255, [0, 0, 255, 170]), [128, 0, 128, 204]);
        assert_eq!(over([255, 0, 0, 255], 0, [1, 2, 3, 4]), [1, 2, 3, 4]);
    }
}
