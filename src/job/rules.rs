//! What a job may have to say of itself.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static NO_CUES: Rule = Rule::info("no-cues", Notice);
pub(super) static NO_INIT: Rule = Rule::info("no-init-file", Notice);
pub(super) static UNUSED_OPTION: Rule = Rule::info("unused-option", Notice);
pub(super) static FEW_PLAYERS: Rule = Rule::info("few-players", Notice);
pub(super) static FAST_START_LOST: Rule = Rule::info("fast-start-lost", Notice);
pub(super) static COPIED: Rule = Rule::info("movie-copied", Notice);
pub(super) static AFTER_MOVIE: Rule = Rule::warning("after-movie", Notice);
pub(super) static MISSING_SEGMENT: Rule = Rule::warning("segment-missing", Loss);
pub(super) static CUT_SHORT: Rule = Rule::warning("segment-cut-short", Loss);
pub(super) static ASSUMED_SEGMENTS: Rule = Rule::info("segments-assumed", Notice);
pub(super) static LATE_START: Rule = Rule::info("stream-starts-late", Notice);
pub(super) static UNREAD_TRACK: Rule = Rule::info("track-not-read", Notice);
pub(super) static LATE_CUE: Rule = Rule::warning("live-cue-late", Loss);
pub(super) static LATE_STYLE: Rule = Rule::info("live-style-late", Loss);
pub(super) static MANIFEST_URLS: Rule = Rule::info("manifest-urls", Notice);
pub(super) static VIDEO_CLOCK: Rule = Rule::info("video-clock", Notice);
pub(super) static ESTIMATED_START: Rule = Rule::info("segment-start-estimated", Notice);
pub(super) static MIXED_SEGMENTS: Rule = Rule::warning("segments-mixed", Loss);
pub(super) static UNLISTED_SEGMENTS: Rule = Rule::warning("segments-unlisted", Notice);
pub(super) static MANIFEST_CONFLICT: Rule = Rule::info("manifest-conflict", Notice);
pub(super) static COPY_REPLACED: Rule = Rule::info("manifest-replaced", Notice);
pub(super) static NOT_IN_TRACK_FILE: Rule = Rule::error("mxf-missing-resource", Notice, "ST 429-5");
pub(super) static DECRYPTED: Rule = Rule::info("mxf-decrypted", Notice);
pub(super) static PAST_COMPOSITION: Rule = Rule::warning("dcp-cue-past-end", Loss);
pub(super) static TRACK_REPLACED: Rule = Rule::info("dcp-track-replaced", Notice);
pub(super) static SIGNATURE_REMOVED: Rule = Rule::info("dcp-signature-removed", Notice);
pub(super) static NEEDS_SIGNING: Rule = Rule::info("dcp-needs-signing", Notice);
#[cfg(feature = "render")]
pub(super) static DRAWN_WITHOUT_FILE: Rule = Rule::warning("drawn-without-file", Loss);
