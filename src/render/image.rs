//! PNG files: read and scaled into a picture, and written of one.

use std::io::{self, Write};

use png::{ColorType, Compression, Encoder};

use super::canvas::{Canvas, Rgba};
use super::geometry::Pixels;
use crate::base::error::Result;
use crate::model::assets::decode_png;

/// The part of an image that is in the picture, at the size that it has there.
#[derive(Default)]
pub(super) struct Raster {
    pub(super) area: Pixels,
    pixels: Vec<Rgba>,
}

impl Raster {
    /// The size of the file has been checked. `None` if it cannot be read.
    pub(super) fn new(file: &[u8], frame: Pixels, picture: Pixels) -> Option<Self> {
        let ((width, height), source) = decode_png(file)?;
        let area = frame.within(picture);
        let columns: Vec<_> = (area.left..area.right)
            .map(|x| weights(x - frame.left, frame.size().0, width))
            .collect();
        let mut pixels = Vec::with_capacity(area.area() as usize);
        for y in area.top..area.bottom {
            let rows = weights(y - frame.top, frame.size().1, height);
            pixels.extend(columns.iter().map(|columns| {
                let each =
                    rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)));
                mean(each.map(|(row, column)| {
                    (source[row.0 * width as usize + column.0], row.1 * column.1)
                }))
            }));
        }
        Some(Self { area, pixels })
    }

    /// From a point in its area to the end of that row.
    pub(super) fn row(&self, (x, y): (i32, i32)) -> &[Rgba] {
        let (down, across) = ((y - self.area.top) as usize, (x - self.area.left) as usize);
        &self.pixels[down * self.area.size().0 as usize + across..]
    }
}

/// The pixels of a row of `source` that make the one at `index` of a row of `length`, by a tent filter.
fn weights(index: i32, length: u32, source: u32) -> Vec<(usize, f32)> {
    let ratio = source as f32 / length as f32;
    let (middle, radius) = ((index as f32 + 0.5) * ratio - 0.5, ratio.max(1.0));
    let near = (middle - radius).ceil().max(0.0) as usize
        ..((middle + radius) as usize + 1).min(source as usize);
    near.map(|at| (at, 1.0 - (at as f32 - middle).abs() / radius))
        .filter(|own| own.1 > 0.0)
        .collect()
}

/// The colour of a pixel counts for as much as it is opaque.
fn mean(pixels: impl Iterator<Item = (Rgba, f32)>) -> Rgba {
    let (mut sums, mut total) = ([0.0; 4], 0.0);
    for ([red, green, blue, alpha], weight) in pixels {
        let opacity = f32::from(alpha) * weight;
        sums.iter_mut()
            .zip([red, green, blue, 1])
            .for_each(|(sum, own)| *sum += f32::from(own) * opacity);
        total += weight;
    }
    [sums[0] / sums[3], sums[1] / sums[3], sums[2] / sums[3], sums[3] / total]
        .map(|own| own.round() as u8)
}

/// Writes `area` of a canvas, which must be on it.
pub(super) fn write_png(
    canvas: &Canvas,
    area: Pixels,
    effort: Compression,
    out: impl Write,
) -> Result<()> {
    let mut encoder = Encoder::new(out, area.size().0, area.size().1);
    encoder.set_color(ColorType::Rgba);
    encoder.set_compression(effort);
    let write = || -> io::Result<()> {
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        (area.top..area.bottom)
            .try_for_each(|y| stream.write_all(canvas.row(area, y).as_flattened()))?;
        stream.finish()?;
        Ok(writer.finish()?)
    };
    Ok(write()?)
}
