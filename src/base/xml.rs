//! XML: reading with places, and writing in which text stays text.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use roxmltree::{Document, NS_XML_URI, Node};

use super::error::{Error, Result};
use super::place::Place;
use super::text::{excerpt, split_digits};

/// The name of the root element, found without parsing the document.
pub(crate) fn root_name(text: &str) -> Option<&str> {
    let mut rest = text.trim_start_matches('\u{FEFF}').trim_start().strip_prefix('<')?;
    while rest.starts_with(['?', '!']) {
        let end = if rest.starts_with("!--") { "-->" } else { ">" };
        rest = rest.split_once(end)?.1.trim_start().strip_prefix('<')?;
    }
    rest.split(|c: char| c.is_whitespace() || matches!(c, '>' | '/')).next()
}

/// Parses `text` and gives its root to `read`. A DTD is refused, so no entity is ever expanded.
pub(crate) fn read<T>(text: &str, read: impl FnOnce(Element<'_>) -> Result<T>) -> Result<T> {
    // XML allows nothing before its declaration, but people leave blank lines there.
    let content = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    let skipped_lines = text[..text.len() - content.len()].matches('\n').count() as u32;
    let content = join_surrogates(content);
    let document = Document::parse(&content).map_err(|error| {
        let position = error.pos();
        let message = error.to_string().replace(&format!(" at {position}"), "");
        let place =
            Place { column: Some(position.col), ..Place::at_line(position.row + skipped_lines) };
        Error::malformed(format!("the XML is not well formed: {message}")).at(place)
    })?;
    let line_ends = memchr::memchr_iter(b'\n', content.as_bytes()).collect();
    read(Element { node: document.root_element(), lines: &Lines { line_ends, skipped_lines } })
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

struct Lines {
    line_ends: Vec<usize>,
    skipped_lines: u32,
}

/// An element that knows its line.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    node: Node<'a, 'a>,
    lines: &'a Lines,
}

impl<'a> Element<'a> {
    /// Without its prefix.
    pub(crate) fn name(&self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn line(&self) -> u32 {
        let above = self.lines.line_ends.partition_point(|&end| end < self.node.range().start);
        self.lines.skipped_lines + above as u32 + 1
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::malformed(message).at(Place::at_line(self.line()))
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = Self> + use<'a> {
        let lines = self.lines;
        self.node.children().filter(Node::is_element).map(move |node| Self { node, lines })
    }

    pub(crate) fn children_named(
        &self,
        name: &'static str,
    ) -> impl Iterator<Item = Self> + use<'a> {
        self.children().filter(move |child| child.name() == name)
    }

    /// Those that are in no namespace.
    pub(crate) fn attribute_names(&self) -> impl Iterator<Item = &'a str> {
        self.node.attributes().filter(|own| own.namespace().is_none()).map(|own| own.name())
    }

    /// Each run of text directly inside, and whether it comes before all child elements.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (bool, &'a str)> {
        let runs = self.node.children().scan(true, |is_first, node| {
            *is_first &= !node.is_element();
            Some(node.text().filter(|_| node.is_text()).map(|text| (*is_first, text)))
        });
        runs.flatten()
    }

    pub(crate) fn preserves_space(&self) -> bool {
        self.node.ancestors().find_map(|node| node.attribute((NS_XML_URI, "space")))
            == Some("preserve")
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&'a str> {
        self.node.attribute(name)
    }

    /// An attribute, if it is there. It is an error if `parse` does not take it.
    pub(crate) fn parse_with<T>(
        &self,
        name: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(text) = self.attribute(name) else { return Ok(None) };
        let invalid = || self.error(format!("{} is not a valid {name}", excerpt(text)));
        parse(text.trim()).map(Some).ok_or_else(invalid)
    }

    pub(crate) fn parse<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.parse_with(name, |text| text.parse().ok())
    }

    /// Replaces `value` if the attribute is there.
    pub(crate) fn set<T: FromStr>(&self, name: &str, value: &mut T) -> Result<()> {
        self.parse(name)?.into_iter().for_each(|parsed| *value = parsed);
        Ok(())
    }
}

/// A start tag, which is displayed without its closing `>` or `/>`.
pub(crate) struct Tag(String);

impl Tag {
    pub(crate) fn new(name: &str) -> Self {
        Self(format!("<{name}"))
    }

    pub(crate) fn with(mut self, name: &str, value: impl fmt::Display) -> Self {
        self.0.extend([" ", name, "=\"", &escape(&value.to_string(), true), "\""]);
        self
    }

    pub(crate) fn with_optional(self, name: &str, value: Option<impl fmt::Display>) -> Self {
        value.into_iter().fold(self, |tag, value| tag.with(name, value))
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Whether XML 1.0 has all the characters of `text`. Escaping makes the others U+FFFD.
pub(crate) fn can_hold(text: &str) -> bool {
    text.chars().all(is_xml_char)
}

fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

pub(crate) fn escape_text(text: &str) -> String {
    escape(text, false)
}

fn escape(text: &str, is_attribute: bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\r' => escaped.push_str("&#13;"),
            '"' | '\t' | '\n' if is_attribute => escaped.push_str(&format!("&#{};", u32::from(c))),
            _ if is_xml_char(c) => escaped.push(c),
            _ => escaped.push(char::REPLACEMENT_CHARACTER),
        }
    }
    escaped
}
