//! What can be wrong with a cinema document, or be lost in making one.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static ODD_VALUE: Rule = Rule::error("cinema-odd-value", Notice, "ST 428-7");
pub(super) static START_TIME: Rule = Rule::warning("cinema-start-time", Notice);
pub(super) static UNKNOWN_PART: Rule = Rule::error("cinema-unknown-part", Loss, "ST 428-7");
pub(super) static NOT_IN_STANDARD: Rule = Rule::info("cinema-not-in-standard", Loss);
pub(super) static KEPT_FAULT: Rule = Rule::info("cinema-fault-kept", Notice);
pub(super) static CROWDED: Rule = Rule::error("cinema-crowded", Loss, "ST 429-2, 8.4.4");
pub(super) static DAMAGED_RESOURCE: Rule = Rule::warning("cinema-damaged-resource", Loss);
pub(super) static SHORT_REEL: Rule = Rule::info("blank-moved", Loss);
pub(super) static IMAGE_SCALE: Rule = Rule::info("image-scale", Notice);
