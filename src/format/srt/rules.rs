//! What can be wrong with an SRT file.

use crate::base::finding::Effect::{Harmless, Loss, Notice};
use crate::base::finding::Rule;

pub(super) static BAD_TIMING: Rule = Rule::warning("srt-bad-timing", Loss);
pub(super) static TEXT_BEFORE_CUES: Rule = Rule::warning("srt-text-before-cues", Loss);
pub(super) static AMBIGUOUS_FRACTION: Rule = Rule::warning("srt-ambiguous-fraction", Notice);
pub(super) static AMBIGUOUS_LINE: Rule = Rule::warning("srt-ambiguous-line", Notice);
pub(super) static NUMBERING: Rule = Rule::warning("srt-numbering", Harmless);
