//! From text as people save it to a parsed document, or an error with its place.

use std::borrow::Cow;
use std::ops::Range;

use roxmltree::Document;

use crate::base::error::{Error, Result};
use crate::base::place::Place;
use crate::base::text::split_digits;

/// The name of the root element, found without parsing the document.
pub(crate) fn root_name(text: &str) -> Option<&str> {
    let tag = text[prolog(text).last().map_or(0, |markup| markup.end)..]
        .trim_start_matches(is_padding)
        .strip_prefix('<')?;
    tag.split(|c: char| c.is_whitespace() || matches!(c, '>' | '/')).next()
}

/// The encoding that the declaration at the start of a file names.
pub(crate) fn declared_encoding(head: &[u8]) -> Option<&str> {
    let declaration = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&declaration[..memchr::memchr(b'>', declaration)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || c == '\u{FEFF}'
}

/// Where each declaration, comment and processing instruction ahead of the root lies.
fn prolog(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let markup = text[end..].trim_start_matches(is_padding);
        let start = text.len() - markup.len();
        let length = remark_length(markup.as_bytes()).or_else(|| doctype_length(markup))?;
        end = start + length;
        Some(start..end)
    })
}

/// Of the comment or processing instruction at the start of `text`.
fn remark_length(text: &[u8]) -> Option<usize> {
    let close: &[u8] = match text {
        [b'<', b'!', b'-', b'-', ..] => b"-->",
        [b'<', b'?', ..] => b"?>",
        _ => return None,
    };
    memchr::memmem::find(text, close).map(|at| at + close.len())
}

/// XML 2.8: the declarations in its brackets, and its quoted strings, may hold a `>`.
fn doctype_length(text: &str) -> Option<usize> {
    let bytes = text.starts_with("<!DOCTYPE").then_some(text.as_bytes())?;
    let (mut at, mut is_in_brackets) = (1, false);
    loop {
        match bytes.get(at..)? {
            [quote @ (b'"' | b'\''), rest @ ..] => at += memchr::memchr(*quote, rest)? + 1,
            rest @ ([b'<', b'!', b'-', b'-', ..] | [b'<', b'?', ..]) => {
                at += remark_length(rest)? - 1;
            }
            [bracket @ (b'[' | b']'), ..] => is_in_brackets = *bracket == b'[',
            [b'>', ..] if !is_in_brackets => return Some(at + 1),
            _ => {}
        }
        at += 1;
    }
}

/// Text that is ready for the parser.
pub(super) struct Source<'a> {
    pub(super) content: Cow<'a, str>,
    /// XML allows nothing before its declaration, but people leave blank lines there.
    pub(super) skipped_lines: u32,
}

impl<'a> Source<'a> {
    /// The parser never sees a DTD, so it expands no entity and loads nothing.
    pub(super) fn new(text: &'a str) -> Self {
        let trimmed = text.trim_start_matches(is_padding);
        let skipped_lines = text[..text.len() - trimmed.len()].matches('\n').count() as u32;
        let mut content = join_surrogates(trimmed);
        let doctype = prolog(&content).find(|at| content[at.clone()].starts_with("<!DOCTYPE"));
        if let Some(doctype) = doctype {
            let blank = content[doctype.clone()].replace(|c| c != '\n', " ");
            content.to_mut().replace_range(doctype, &blank);
        }
        Self { content, skipped_lines }
    }

    pub(super) fn parse(&self) -> Result<Document<'_>> {
        Document::parse(&self.content).map_err(|error| {
            use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
            let stated = error.pos();
            let message = error.to_string().replace(&format!(" at {stated}"), "");
            let is_cut_short = matches!(error, UnclosedRootNode | UnexpectedEndOfStream);
            let (line, column) = if is_cut_short { self.end() } else { (stated.row, stated.col) };
            let place = Place { column: Some(column), ..Place::at_line(line + self.skipped_lines) };
            let failure = Error::malformed(format!("the XML is not well formed: {message}"));
            match error {
                roxmltree::Error::UnknownEntityReference(..) => {
                    failure.with_hint("entities are never expanded, so write the character itself")
                }
                roxmltree::Error::MalformedEntityReference(_) => {
                    failure.with_hint("write & as &amp;")
                }
                _ if is_cut_short => failure.with_hint("the text may be cut short"),
                _ => failure,
            }
            .at(place)
        })
    }

    /// The line and column just after the last character.
    fn end(&self) -> (u32, u32) {
        let (index, last) = self.content.trim_end().lines().enumerate().last().unwrap_or_default();
        (index as u32 + 1, last.chars().count() as u32 + 1)
    }
}

/// GPAC writes a character beyond U+FFFF as two references, one to each surrogate.
fn join_surrogates(text: &str) -> Cow<'_, str> {
    fn reference(text: &str) -> Option<(u16, &str)> {
        let (digits, rest) = split_digits(text.strip_prefix("&#")?);
        digits.parse().ok().zip(rest.strip_prefix(';'))
    }
    let pair = |text| {
        let (high, rest) = reference(text).filter(|(unit, _)| (0xD800..0xDC00).contains(unit))?;
        let (low, rest) = reference(rest)?;
        char::decode_utf16([high, low]).next()?.ok().map(|c| (c, rest))
    };
    let (mut joined, mut copied) = (String::new(), 0);
    for (at, _) in text.match_indices("&#5") {
        if let Some((c, rest)) = pair(&text[at..]) {
            joined.push_str(&text[copied..at]);
            joined.push(c);
            copied = text.len() - rest.len();
        }
    }
    if copied == 0 { text.into() } else { (joined + &text[copied..]).into() }
}
