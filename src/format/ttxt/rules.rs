//! What can be wrong with 3GPP timed text, in a track or in TTXT.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static PAST_TEXT: Rule = Rule::error("tx3g-range-past-text", Notice, "26.245 5.2");
pub(super) static BAD_RANGE: Rule = Rule::error("tx3g-bad-range", Loss, "26.245 5.2");
pub(super) static CONFLICT: Rule = Rule::error("tx3g-conflict", Loss, "26.245 5.18");
pub(super) static BAD_TIME: Rule = Rule::error("tx3g-bad-time", Loss, "26.245 5.17.1.3");
pub(super) static UNKNOWN_FONT: Rule = Rule::error("tx3g-unknown-font", Notice, "26.245 5.16");
pub(super) static UTF16_OFFSETS: Rule = Rule::warning("tx3g-utf16-offsets", Notice);
pub(super) static UNKNOWN_PART: Rule = Rule::warning("ttxt-unknown-part", Loss);
pub(super) static NO_END: Rule = Rule::warning("ttxt-no-end", Notice);
#[cfg(feature = "render")]
pub(super) static NO_SIZE: Rule = Rule::warning("tx3g-no-size", Notice);
