//! Where lines end (TS 26.245, 5.11).

use std::ops::Range;

use icu_segmenter::LineSegmenter;
use icu_segmenter::options::LineBreakOptions;

use super::shape::Cluster;
use crate::model::scene::Text;

/// The form feed is one by Unicode's report 13, which 5.11 recommends.
const LINE_ENDS: [char; 6] = ['\n', '\r', '\u{C}', '\u{85}', '\u{2028}', '\u{2029}'];

/// The bytes of each line that the text itself makes.
pub(super) fn hard_lines(text: &str) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for (at, end) in text.match_indices(LINE_ENDS) {
        let is_second_half = end == "\n" && text[..at].ends_with('\r');
        lines.extend((!is_second_half).then_some(start..at));
        start = at + end.len();
    }
    lines.push(start..text.len());
    lines
}

/// The clusters of each line that one hard line becomes in `room`, by UAX 14. A word that is longer
/// than a line is broken anywhere, and the spaces at a break are in neither line.
pub(super) fn soft_lines(text: &Text, clusters: &[Cluster], room: f32) -> Vec<Range<usize>> {
    let length = |range: Range<usize>| clusters[range].iter().map(|own| own.advance).sum::<f32>();
    let (mut lines, mut start) = (Vec::new(), 0);
    if let (Some(first), Some(last)) = (clusters.first(), clusters.last())
        && text.wraps
        && length(0..clusters.len()) > room
    {
        let segmenter = LineSegmenter::new_lstm(LineBreakOptions::default());
        let breaks = segmenter.segment_str(&text.string[first.bytes.start..last.bytes.end]);
        let breaks: Vec<_> = breaks.map(|at| first.bytes.start + at).collect();
        let is_space = |index: usize| {
            text.string[clusters[index].bytes.start..].starts_with([' ', '\t', '\u{3000}'])
        };
        let (mut filled, mut last_break) = (0.0, None);
        for (index, cluster) in clusters.iter().enumerate() {
            let may_break = index > start && !is_inside_ruby(text, cluster.bytes.start);
            if may_break && breaks.binary_search(&cluster.bytes.start).is_ok() {
                last_break = Some(index);
            }
            filled += cluster.advance;
            if filled > room
                && !is_space(index)
                && let Some(next) = last_break.take().or(may_break.then_some(index))
            {
                let end = (start..next).rfind(|&own| !is_space(own)).map_or(start, |own| own + 1);
                lines.push(start..end);
                (start, filled) = (next, length(next..index + 1));
            }
        }
    }
    lines.push(start..clusters.len());
    lines
}

fn is_inside_ruby(text: &Text, byte: usize) -> bool {
    let next = text.annotations.partition_point(|own| own.base.end <= byte);
    text.annotations.get(next).is_some_and(|own| own.base.start < byte)
}
