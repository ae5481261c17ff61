//! Losses that a change of format can cause, whichever formats they are.

use crate::base::finding::Effect::Loss;
use crate::base::finding::Rule;

pub(crate) static LOST_HEADER: Rule = Rule::info("lost-header", Loss);
pub(crate) static LOST_COMMENT: Rule = Rule::info("lost-comment", Loss);
pub(crate) static LOST_IDENTIFIER: Rule = Rule::info("lost-identifier", Loss);
pub(crate) static LOST_POSITION: Rule = Rule::info("lost-position", Loss);
pub(crate) static LOST_VERTICAL: Rule = Rule::info("lost-vertical", Loss);
pub(crate) static LOST_VOICE: Rule = Rule::info("lost-voice", Loss);
pub(crate) static LOST_LANGUAGE: Rule = Rule::info("lost-language", Loss);
pub(crate) static LOST_RUBY: Rule = Rule::info("lost-ruby", Loss);
pub(crate) static LOST_INNER_TIME: Rule = Rule::info("lost-inner-time", Loss);
pub(crate) static LOST_CLASS: Rule = Rule::info("lost-class", Loss);
pub(crate) static LOST_STYLE: Rule = Rule::info("lost-style", Loss);
pub(crate) static LOST_FONT: Rule = Rule::info("lost-font", Loss);
pub(crate) static LOST_BACKGROUND: Rule = Rule::info("lost-background", Loss);
pub(crate) static LOST_OPACITY: Rule = Rule::info("lost-opacity", Loss);
pub(crate) static LOST_BLANK_LINE: Rule = Rule::info("lost-blank-line", Loss);
pub(crate) static LOST_EMPTY_CUE: Rule = Rule::info("lost-empty-cue", Loss);
pub(crate) static LOST_EFFECT: Rule = Rule::info("lost-effect", Loss);
pub(crate) static LOST_LINK: Rule = Rule::info("lost-link", Loss);
pub(crate) static LOST_FORCED: Rule = Rule::info("lost-forced", Loss);
pub(crate) static LOST_IMAGE: Rule = Rule::info("lost-image", Loss);
pub(crate) static LOST_CHARACTER: Rule = Rule::info("lost-character", Loss);
