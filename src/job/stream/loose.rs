//! WebVTT segments that come with no playlist: as several files, or joined into one.

use memchr::memmem;

use super::Stream;
use super::folder::family;
use super::texts::{parse_segments, read_text};
use crate::base::error::Result;
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::carriage::webvtt_segments::{Run, join};
use crate::container::manifest::Clock;
use crate::format::webvtt;
use crate::job::input::Input;
use crate::job::load::{ReadOptions, not_a_segment};
use crate::job::rules;

/// Files pass for segments if they have timestamp maps, or names that differ only in a number.
pub(in crate::job) fn from_files(inputs: &mut [Input], options: &ReadOptions) -> Result<Stream> {
    let (mut findings, mut texts) = (Findings::new(), Vec::new());
    for input in inputs.iter_mut() {
        let text = read_text(input, options, &mut findings)?;
        if !webvtt::recognizes(&text) && text.contains('\n') {
            return Err(not_a_segment().in_file(input.name()));
        }
        texts.push(text);
    }
    let segments = parse_segments(inputs.iter().map(Input::name).zip(texts), &mut findings)?;
    let has_map = segments.iter().any(|segment| segment.map.is_some());
    if !has_map && inputs.iter().any(|input| family(input.name()) != family(inputs[0].name())) {
        return Err(not_a_segment());
    }
    let joined = join(&[Run { clock: Clock::Continues, segments }], &mut findings);
    if !has_map && !joined.had_repeats {
        let message =
            format_args!("{} files were read as the segments of one stream", inputs.len());
        findings.report(&rules::ASSUMED_SEGMENTS, Place::whole(), message);
    }
    super::folder::report_missing_numbers(inputs, &mut findings);
    Ok(Stream::from_segments(joined, inputs.len(), findings))
}

/// `None` for an ordinary file. One with several headers is none if they have timestamp maps, or
/// if it repeats cues under them.
pub(in crate::job) fn from_text(
    text: &str,
    input: &Input,
    options: &ReadOptions,
) -> Result<Option<Stream>> {
    let is_header = |&at: &usize| {
        let (before, line) =
            (&text[..at], text[at..].split(['\n', '\r']).next().unwrap_or_default());
        webvtt::recognizes(line)
            && (before.ends_with(['\n', '\r', '\u{FEFF}'])
                || text[at + line.len()..].trim_ascii_start().starts_with("X-TIME"))
    };
    let first = text.find("WEBVTT").unwrap_or(0);
    let later =
        memmem::find_iter(text.as_bytes(), "WEBVTT").filter(|&at| at > first).filter(is_header);
    let edges: Vec<_> = [0].into_iter().chain(later).chain([text.len()]).collect();
    if edges.len() == 2 && !options.start_at_zero {
        return Ok(None);
    }
    let part = |pair: &[usize]| {
        (input.name(), text[pair[0]..pair[1]].trim_end_matches('\u{FEFF}').to_owned())
    };
    let mut findings = Findings::new();
    let segments = parse_segments(edges.windows(2).map(part), &mut findings)?;
    let has_map = segments.iter().any(|segment| segment.map.is_some());
    let joined = join(&[Run { clock: Clock::Continues, segments }], &mut findings);
    let is_stream = has_map || joined.had_repeats || options.start_at_zero;
    // The lines of the parts are not those of the file.
    Ok(is_stream
        .then(|| Stream::from_segments(joined, edges.len() - 1, findings.moving_lines(|_| None))))
}
