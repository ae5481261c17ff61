//! The Sub-Sample Information box (8.7.7), in `stbl` or in `traf`.

use crate::base::error::Result;
use crate::container::mp4::boxes::BoxView;

/// For each of `count` samples that has sub-samples, its index and their sizes. Sets `fault` to
/// what text tracks may not do, and what changes nothing.
pub(super) fn read(
    subs: &BoxView<'_>,
    count: usize,
    fault: &mut Option<&'static str>,
) -> Result<Vec<(usize, Vec<u32>)>> {
    let mut fields = subs.fields();
    let is_wide = fields.version_and_flags()?.0 == 1;
    let (mut entries, mut number) = (Vec::new(), 0);
    for _ in 0..fields.count(48)? {
        number += fields.u32()? as usize;
        if number == 0 {
            (number, *fault) = (1, Some("the first delta is 0, and samples count from 1"));
        }
        if number > count {
            return Err(subs.malformed(format!("the box describes sample {number} of {count}")));
        }
        let parts = fields.u16()?;
        let read_size = |_| {
            let size = if is_wide { fields.u32()? } else { fields.u16()?.into() };
            if fields.bytes(6)?[..2] != [0, 0] {
                *fault = Some("a sub-sample has a priority, or is discardable");
            }
            Ok(size)
        };
        entries.push((number - 1, (0..parts).map(read_size).collect::<Result<_>>()?));
    }
    Ok(entries)
}
