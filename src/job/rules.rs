//! What a job may have to say of itself.

use crate::base::finding::Effect::Notice;
use crate::base::finding::Rule;

pub(super) static NO_CUES: Rule = Rule::info("no-cues", Notice);
pub(super) static NO_INIT: Rule = Rule::info("no-init-file", Notice);
pub(super) static UNUSED_OPTION: Rule = Rule::info("unused-option", Notice);
pub(super) static FEW_PLAYERS: Rule = Rule::info("few-players", Notice);
pub(super) static FAST_START_LOST: Rule = Rule::info("fast-start-lost", Notice);
pub(super) static COPIED: Rule = Rule::info("movie-copied", Notice);
pub(super) static AFTER_MOVIE: Rule = Rule::warning("after-movie", Notice);
