//! What can be wrong with a TTML document that can still be read.

use crate::base::finding::Effect::{Loss, Notice};
use crate::base::finding::Rule;

pub(super) static BAD_TIME: Rule = Rule::error("ttml-bad-time", Loss, "TTML2, 12.3.1");
pub(super) static ODD_TIME: Rule = Rule::error("ttml-odd-time", Notice, "TTML2, 12.3.1");
pub(super) static BAD_PARAMETER: Rule = Rule::error("ttml-bad-parameter", Notice, "TTML2, 7.2");
pub(super) static BAD_STYLE: Rule = Rule::error("ttml-bad-style", Notice, "TTML2, 10.2");
pub(super) static BAD_REFERENCE: Rule =
    Rule::error("ttml-bad-reference", Notice, "TTML2, 10.2.1 and 11.2.1");
pub(super) static STYLE_LOOP: Rule = Rule::error("ttml-style-loop", Notice, "TTML2, 10.4.1.3");
pub(super) static ASSUMED_RATE: Rule = Rule::warning("ttml-assumed-rate", Notice);
pub(super) static HTML_TAG: Rule = Rule::error("ttml-html-tag", Notice, "TTML2, 8.1.5");
pub(super) static REGION_GUESSED: Rule = Rule::warning("ttml-region-guessed", Notice);
pub(super) static NEVER_SHOWN: Rule = Rule::warning("ttml-never-shown", Loss);
pub(super) static OPEN_END: Rule = Rule::info("ttml-open-end", Notice);
pub(super) static OTHER_LANGUAGE: Rule = Rule::warning("ttml-other-language", Notice);
pub(super) static OUTSIDE_SAMPLE: Rule = Rule::warning("ttml-outside-sample", Loss);
pub(super) static ROOTS_DIFFER: Rule = Rule::info("ttml-roots-differ", Loss);
