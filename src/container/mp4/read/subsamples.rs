//! The Sub-Sample Information box (8.7.7), in `stbl` or in `traf`.

use crate::base::error::Result;
use crate::container::mp4::boxes::BoxView;

/// For each of `count` samples that has sub-samples, its index and their sizes. Sets `is_ranked` if any
/// has a priority or is discardable.
pub(super) fn read(
    subs: &BoxView<'_>,
    count: usize,
    is_ranked: &mut bool,
) -> Result<Vec<(usize, Vec<u32>)>> {
    let mut fields = subs.fields();
    let is_wide = fields.version_and_flags()?.0 == 1;
    let (mut entries, mut number) = (Vec::new(), 0);
    for _ in 0..fields.count(48)? {
        // Some writers give the first sample a delta of 0.
        number = (number + fields.u32()? as usize).max(1);
        if number > count {
            return Err(subs.malformed(format!("the box describes sample {number} of {count}")));
        }
        let parts = fields.u16()?;
        let read_size = |_| {
            let size = if is_wide { fields.u32()? } else { fields.u16()?.into() };
            *is_ranked |= fields.bytes(6)?[..2] != [0, 0];
            Ok(size)
        };
        entries.push((number - 1, (0..parts).map(read_size).collect::<Result<_>>()?));
    }
    Ok(entries)
}
