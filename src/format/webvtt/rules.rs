//! What can be wrong with a WebVTT file.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static LATE_SIGNATURE: Rule = Rule::error("webvtt-late-signature", Notice, "WebVTT 4.1");
pub(super) static TEXT_BEFORE_SIGNATURE: Rule =
    Rule::error("webvtt-text-before-signature", Loss, "WebVTT 4.1");
pub(super) static BAD_TIMING: Rule = Rule::error("webvtt-bad-timing", Loss, "WebVTT 4.1");
pub(super) static STRAY_TEXT: Rule = Rule::error("webvtt-stray-text", Notice, "WebVTT 4.1");
pub(super) static LATE_DEFINITION: Rule =
    Rule::error("webvtt-late-definition", Notice, "WebVTT 4.1");
pub(super) static JOINED_FILES: Rule = Rule::warning("webvtt-joined-files", Notice);
pub(super) static BAD_TIMESTAMP_MAP: Rule =
    Rule::error("webvtt-bad-timestamp-map", Notice, "RFC 8216, 3.5");
