//! What can be odd about an `stpp` track that can still be read.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static SAMPLE_TIMES: Rule = Rule::error("stpp-sample-times", Notice, "14496-30, Timing");
pub(super) static NO_DURATION: Rule = Rule::warning("stpp-no-duration", Notice);
pub(super) static MISSING_RESOURCE: Rule =
    Rule::error("stpp-missing-resource", Loss, "14496-30, Sample format");
pub(super) static UNKNOWN_RESOURCE: Rule = Rule::warning("stpp-unknown-resource", Notice);
pub(super) static REPEATED_RESOURCES: Rule = Rule::info("stpp-repeated-resources", Notice);
pub(super) static BEYOND_PROFILE: Rule = Rule::info("stpp-beyond-profile", Notice);
