//! What can be wrong with a `wvtt` track, or be lost on the way into one.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

const ENTRY: &str = "14496-30, WebVTT: Sample entry format";
const SAMPLE: &str = "14496-30, WebVTT: Sample format";

pub(super) static BAD_CONFIG: Rule = Rule::error("wvtt-bad-config", Notice, ENTRY);
pub(super) static CUE_IN_CONFIG: Rule = Rule::error("wvtt-cue-in-config", Loss, ENTRY);
pub(super) static BAD_TEXT: Rule = Rule::error("wvtt-bad-text", Loss, SAMPLE);
pub(super) static BAD_CUE_TIME: Rule = Rule::error("wvtt-bad-cue-time", Notice, SAMPLE);
pub(super) static MERGED_HEADERS: Rule = Rule::info("wvtt-merged-headers", Notice);
