//! What can keep a picture from being what its subtitles ask for.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static FONT_REPLACED: Rule = Rule::info("font-not-found", Notice);
pub(super) static UNUSABLE: Rule = Rule::warning("drawn-file-damaged", Loss);
pub(super) static CLAMPED: Rule = Rule::info("drawn-within-limit", Loss);
