//! A title that someone has typed above a document which must start the file.

use super::formats::Format;
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::base::rules::TITLE;
use crate::base::text::excerpt;
use crate::base::xml;
use crate::container::manifest::Protocol;

const MOST_LINES: usize = 20;
const MOST_BYTES: usize = 4096;

/// Leaves its lines blank, so that the others keep their numbers. WebVTT and SRT skip their own.
pub(super) fn remove(text: &mut String, findings: &mut Findings) {
    let is_known = |text: &str| Format::of_text(text).is_some() || Protocol::of(text).is_some();
    let opens = |&at: &usize| {
        let rest = &text[at..];
        rest.starts_with(['<', '#'])
            && (Protocol::of(rest).is_some() || (xml::root_name(rest).is_some() && is_known(rest)))
    };
    let head = &text[..text.floor_char_boundary(MOST_BYTES)];
    let mut starts = head.match_indices(['\n', '\r']).map(|own| own.0 + 1).take(2 * MOST_LINES);
    let may_have_one = !head.trim_start().starts_with('<');
    let Some(start) = starts.find(|at| may_have_one && opens(at)).filter(|_| !is_known(text))
    else {
        return;
    };
    let message =
        format_args!("{} stands above the document, and was left out", excerpt(text.trim_start()));
    findings.report(&TITLE, Place::at_line(1), message);
    text.replace_range(..start, &text[..start].replace(|c| c != '\n', ""));
}
