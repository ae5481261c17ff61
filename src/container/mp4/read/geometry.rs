//! Where a track is shown, and how large (8.3.2).

use crate::base::error::Result;
use crate::container::mp4::boxes::Fields;
use crate::container::mp4::track::{SampleEntry, Track};

/// The fields of a visual sample entry that follow the eight common bytes (12.1.3).
const VISUAL_FIELDS: usize = 70;
const ONE: f64 = 65_536.0;

/// Reads the fields of `tkhd` from the layer on. The track must have its entries.
pub(super) fn read(tkhd: &mut Fields<'_>, track: &mut Track) -> Result<()> {
    (track.layer, track.alternate_group) = (tkhd.u16()?.cast_signed(), tkhd.u16()?);
    tkhd.bytes(4)?;
    let mut matrix = [0.0; 9];
    for element in &mut matrix {
        *element = f64::from(tkhd.i32()?) / ONE;
    }
    let [a, b, _, c, d, _, x, y, _] = matrix;
    let mut size = (f64::from(tkhd.u32()?) / ONE, f64::from(tkhd.u32()?) / ONE);

    // The header should hold the size with square pixels, but some writers copy the coded size.
    if let Some(entry) = track.entries.first().filter(|_| track.is_video())
        && let Some((coded, pixel_aspect)) = coded_size(entry)
        && (size == coded || size.0 * size.1 == 0.0)
    {
        size = (coded.0 * pixel_aspect, coded.1);
    }
    if a * d != b * c {
        size = (size.0 * a.abs() + size.1 * c.abs(), size.0 * b.abs() + size.1 * d.abs());
    }
    track.size = (size.0.round() as u16, size.1.round() as u16);
    track.translation = (x as i16, y as i16);
    Ok(())
}

/// The size in pixels, and the width of a pixel over its height.
fn coded_size(entry: &SampleEntry) -> Option<((f64, f64), f64)> {
    let mut fields = entry.view().fields();
    fields.bytes(16).ok()?;
    let size = (fields.u16().ok()?.into(), fields.u16().ok()?.into());
    fields.bytes(VISUAL_FIELDS - 20).ok()?;
    let pasp = fields.remainder().child(b"pasp").ok().flatten();
    let spacing = pasp.and_then(|pasp| {
        let mut fields = pasp.fields();
        fields.u32().ok().zip(fields.u32().ok()).filter(|&(across, down)| across > 0 && down > 0)
    });
    Some((size, spacing.map_or(1.0, |(across, down)| f64::from(across) / f64::from(down))))
}
