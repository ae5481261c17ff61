//! File parsing (6.1).

use std::ops::Range;

use super::document::{Document, Kind, SIGNATURE, Stored};
use super::rules;
use super::timestamp::Timestamp;
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::base::text::{excerpt, normalize};

/// Whether `text` has a `WEBVTT` line ahead of any cue.
pub(crate) fn recognizes(text: &str) -> bool {
    signature_offset(text).is_some()
}

fn signature_offset(text: &str) -> Option<usize> {
    let mut offset = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        let trimmed = line.trim_start_matches([' ', '\t', '\u{FEFF}']);
        if starts_with_word(trimmed, SIGNATURE) {
            return Some(offset + line.len() - trimmed.len());
        }
        if line.contains("-->") {
            break;
        }
        offset += line.len();
    }
    None
}

fn starts_with_word(text: &str, word: &str) -> bool {
    let rest = text.strip_prefix(word);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t', '\n', '\r']))
}

impl Document {
    /// Reads a file's text. Blocks that players skip are kept, and reported.
    ///
    /// Where the specification gives up on a file with anything above its `WEBVTT` line, this
    /// reports the fault and reads on.
    ///
    /// # Errors
    /// There is no `WEBVTT` line.
    pub fn parse(text: impl Into<String>, findings: &mut Findings) -> Result<Self> {
        let buffer = normalize(text.into());
        let start = signature_offset(&buffer).ok_or_else(|| {
            Error::malformed("the text does not start with WEBVTT").at(Place::at_line(1))
        })?;
        let lead = buffer[..start].trim_start_matches('\u{FEFF}');
        if !lead.trim().is_empty() {
            let message =
                format_args!("{} stands above WEBVTT, and was left out", excerpt(lead.trim()));
            findings.report(&rules::TEXT_BEFORE_SIGNATURE, Place::at_line(1), message);
        } else if !lead.is_empty() {
            let message = "the blank space before WEBVTT, which players refuse, was skipped";
            findings.report(&rules::LATE_SIGNATURE, Place::at_line(1), message);
        }

        let line = 1 + lead.matches('\n').count() as u32;
        let mut parser = Parser { text: &buffer, position: start, line, seen_cue: false };
        let signature = parser.next_line();
        let header = parser.collect_lines(signature.range);
        let blocks = std::iter::from_fn(|| parser.next_block(findings)).collect();
        Ok(Self { buffer, header, blocks })
    }

    /// Reads blocks that come without a header.
    pub(crate) fn parse_blocks(text: &str) -> Self {
        Self::parse(format!("{SIGNATURE}\n\n{text}"), &mut Findings::new()).unwrap_or_default()
    }
}

struct Parser<'a> {
    text: &'a str,
    position: usize,
    /// The number of the line at `position`.
    line: u32,
    seen_cue: bool,
}

struct Line {
    range: Range<usize>,
    number: u32,
    has_arrow: bool,
}

impl Parser<'_> {
    /// Past the end of the text, lines are empty.
    fn next_line(&mut self) -> Line {
        let rest = &self.text.as_bytes()[self.position..];
        let (mut length, mut has_arrow) = (rest.len(), false);
        for at in memchr::memchr2_iter(b'\n', b'>', rest) {
            if rest[at] == b'\n' {
                length = at;
                break;
            }
            has_arrow |= rest[..at].ends_with(b"--");
        }
        let range = self.position..self.position + length;
        let line = Line { range, number: self.line, has_arrow };
        self.position = self.text.len().min(line.range.end + 1);
        self.line = self.line.saturating_add(1);
        line
    }

    fn put_back(&mut self, line: &Line) {
        (self.position, self.line) = (line.range.start, line.number);
    }

    fn at_blank_line(&self) -> bool {
        matches!(self.text.as_bytes().get(self.position), None | Some(b'\n'))
    }

    /// Extends `lines` up to a blank line, or a line with an arrow: that starts another block.
    fn collect_lines(&mut self, mut lines: Range<usize>) -> Range<usize> {
        while !self.at_blank_line() {
            let line = self.next_line();
            if line.has_arrow {
                self.put_back(&line);
                break;
            }
            lines.end = line.range.end;
        }
        lines
    }

    /// "Collect a WebVTT block".
    fn next_block(&mut self, findings: &mut Findings) -> Option<Stored> {
        while *self.text.as_bytes().get(self.position)? == b'\n' {
            self.position += 1;
            self.line = self.line.saturating_add(1);
        }
        let first = self.next_line();
        let start = first.range.start;
        if first.has_arrow {
            return Some(self.timed_block(start..start, &first, findings));
        }
        let second = self.next_line();
        if second.has_arrow {
            return Some(self.timed_block(first.range, &second, findings));
        }
        self.put_back(&second);
        let text = self.collect_lines(first.range);
        let kind = self.classify(&self.text[text.clone()], first.number, findings);
        Some(Stored { kind, text, line: Some(first.number) })
    }

    /// A block with an arrow in its first or second line, which is a cue if that line parses.
    fn timed_block(&mut self, id: Range<usize>, timing: &Line, findings: &mut Findings) -> Stored {
        let line = Some(timing.number);
        let written = &self.text[timing.range.clone()];
        let Some(([start, end], settings)) = parse_timing(written) else {
            findings.report(
                &rules::BAD_TIMING,
                Place::at_line(timing.number),
                format_args!(
                    "players skip this block: {} is not like `00:00:01.000 --> 00:00:02.000`",
                    excerpt(written)
                ),
            );
            let text = self.collect_lines(id.start..timing.range.end);
            return Stored { kind: Kind::Ignored, text, line };
        };
        self.seen_cue = true;
        let settings_start = timing.range.end - settings.len();
        let kind = Kind::Cue {
            id,
            millis: start.millis..end.millis,
            hour_digits: [start.hour_digits, end.hour_digits],
            settings: settings_start..settings_start + settings.trim_ascii_end().len(),
        };
        Stored { kind, text: self.collect_lines(self.position..self.position), line }
    }

    fn classify(&self, block: &str, line: u32, findings: &mut Findings) -> Kind {
        let keyword = block.lines().next().unwrap_or_default().trim_ascii_end();
        match keyword {
            _ if starts_with_word(block, "NOTE") => return Kind::Note,
            "STYLE" if !self.seen_cue => return Kind::Style,
            "REGION" if !self.seen_cue => return Kind::Region,
            "STYLE" | "REGION" => findings.report(
                &rules::LATE_DEFINITION,
                Place::at_line(line),
                format_args!("players skip a {keyword} block that follows a cue"),
            ),
            _ if block.trim_ascii().is_empty() => {}
            _ => findings.report(
                &rules::STRAY_TEXT,
                Place::at_line(line),
                format_args!("players skip {}, which is in no cue", excerpt(block)),
            ),
        }
        Kind::Ignored
    }
}

/// "Collect WebVTT cue timings and settings" (6.3): the two times, and the rest of the line.
fn parse_timing(line: &str) -> Option<([Timestamp; 2], &str)> {
    let (start, rest) = Timestamp::collect(line.trim_ascii_start())?;
    let rest = rest.trim_ascii_start().strip_prefix("-->")?;
    let (end, settings) = Timestamp::collect(rest.trim_ascii_start())?;
    Some(([start, end], settings.trim_ascii_start()))
}
