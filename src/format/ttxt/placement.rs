//! Between text boxes and the nine places of the model.
//!
//! Justification belongs to a sample description, and Apple's players allow a track only one. So
//! all text is justified to the bottom centre, and a cue is placed by a box of its own.

use super::description::{Description, TextBox, justify};
use super::document::Region;
use crate::model::{Column, Placement, Row};

/// A box for text of `height` pixels. It is less than half the region where it places the text.
pub(super) fn text_box(placement: Placement, height: usize, region: Region) -> TextBox {
    let whole = region.whole();
    let under_half = |length: i16| (length - 1) / 2;
    let height = i16::try_from(height).unwrap_or(i16::MAX).min(under_half(whole.bottom));
    let top = match placement.row {
        Row::Top => 0,
        Row::Middle => (whole.bottom - height) / 2,
        Row::Bottom => whole.bottom - height,
    };
    let (left, right) = match placement.column {
        Column::Left => (0, under_half(whole.right)),
        Column::Center => (0, whole.right),
        Column::Right => (whole.right - under_half(whole.right), whole.right),
    };
    TextBox { top, left, bottom: top + height, right }
}

/// The place nearest to where the text of a sample stands.
pub(super) fn nearest(
    own: Option<TextBox>,
    description: &Description,
    region: Region,
) -> Placement {
    let TextBox { top, left, bottom, right } = own.unwrap_or(description.text_box);
    let justification = (description.horizontal, description.vertical);
    // Writers that have no layout to give leave all of it at zero.
    if bottom <= top && justification == (justify::START, justify::START) {
        return Placement::default();
    }
    // The video is taken to end at the foot of the region, and to be as wide as it.
    let y = anchor((top, bottom), description.vertical, region.height, region.y.max(0));
    let x = anchor((left, right), description.horizontal, region.width, 0);
    let third = |share: f64| usize::from(share > 1.0 / 3.0) + usize::from(share > 2.0 / 3.0);
    Placement::new(
        [Row::Top, Row::Middle, Row::Bottom][third(y)],
        [Column::Left, Column::Center, Column::Right][third(x)],
    )
}

/// How far along the video the text stands, from 0 to 1.
fn anchor((from, to): (i16, i16), justification: i8, region: u16, offset: i16) -> f64 {
    let share = match justification {
        justify::START => 0.0,
        justify::CENTER => 0.5,
        _ => 1.0,
    };
    let (region, offset) = (f64::from(region), f64::from(offset));
    let (from, to) = if from < to { (from.into(), to.into()) } else { (0.0, region) };
    if region == 0.0 {
        return share;
    }
    let share = if (to - from) * 2.0 < region { 0.5 } else { share };
    (offset + from + share * (to - from)) / (offset + region)
}
