//! What can be wrong with the bytes of a `tx3g` track.

use crate::base::finding::Effect::Loss;
use crate::base::finding::Rule;

pub(super) static BAD_TEXT: Rule = Rule::error("tx3g-bad-text", Loss, "26.245 5.1");
pub(super) static BAD_MODIFIER: Rule = Rule::error("tx3g-bad-modifier", Loss, "26.245 5.17");
