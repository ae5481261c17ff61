//! What can be odd about a track that can still be read.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static GAP: Rule = Rule::error("mp4-gap", Notice, "14496-30, Timing");
pub(super) static OVERLAP: Rule = Rule::error("mp4-overlap", Loss, "14496-30, Timing");
pub(super) static REPEAT: Rule = Rule::error("mp4-repeat", Notice, "14496-30, Timing");
pub(super) static EDITED_OUT: Rule = Rule::info("mp4-edited-out", Notice);
pub(super) static ENDS_EARLY: Rule = Rule::warning("mp4-ends-early", Notice);
