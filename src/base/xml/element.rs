//! Reading a document into other types, element by element.

use std::ops::Range;
use std::str::FromStr;

use roxmltree::NS_XML_URI;

use super::source::Source;
use crate::base::error::{Error, Result};
use crate::base::place::Place;
use crate::base::text::excerpt;

/// Parses `text` and gives its root to `read`.
pub(crate) fn read<T>(text: &str, read: impl FnOnce(Element<'_>) -> Result<T>) -> Result<T> {
    let source = Source::new(text);
    let document = source.parse()?;
    let line_ends = memchr::memchr_iter(b'\n', source.content.as_bytes()).collect();
    let lines = &Lines { line_ends, skipped_lines: source.skipped_lines };
    read(Element { node: document.root_element(), lines })
}

struct Lines {
    line_ends: Vec<usize>,
    skipped_lines: u32,
}

/// An element that knows its line.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    node: roxmltree::Node<'a, 'a>,
    lines: &'a Lines,
}

pub(crate) enum Node<'a> {
    Element(Element<'a>),
    Text(&'a str),
}

impl<'a> Element<'a> {
    /// Empty for none.
    pub(crate) fn namespace(&self) -> &'a str {
        self.node.tag_name().namespace().unwrap_or_default()
    }

    /// Of those that it declares or inherits.
    pub(crate) fn namespace_count(&self) -> usize {
        self.node.namespaces().count()
    }

    /// Its elements and its text, in order.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let lines = self.lines;
        self.node.children().filter_map(move |node| match node.is_element() {
            true => Some(Node::Element(Self { node, lines })),
            false => node.text().filter(|_| node.is_text()).map(Node::Text),
        })
    }

    /// Without its prefix.
    pub(crate) fn name(&self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn line(&self) -> u32 {
        let above = self.lines.line_ends.partition_point(|&end| end < self.node.range().start);
        self.lines.skipped_lines + above as u32 + 1
    }

    /// Where it lies in `text`, which it was read from. `None` if that had to be mended.
    pub(crate) fn range_in(&self, text: &str) -> Option<Range<usize>> {
        let skipped = text.strip_suffix(self.node.document().input_text())?.len();
        Some(self.node.range()).map(|range| range.start + skipped..range.end + skipped)
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::malformed(message).at(Place::at_line(self.line()))
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = Self> + Clone + use<'a> {
        let lines = self.lines;
        self.node
            .children()
            .filter(roxmltree::Node::is_element)
            .map(move |node| Self { node, lines })
    }

    pub(crate) fn children_named(
        &self,
        name: &'static str,
    ) -> impl Iterator<Item = Self> + Clone + use<'a> {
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

    /// The text that it starts with.
    pub(crate) fn text(&self) -> &'a str {
        self.node.text().unwrap_or_default()
    }

    pub(crate) fn preserves_space(&self) -> bool {
        self.node.ancestors().find_map(|node| node.attribute((NS_XML_URI, "space")))
            == Some("preserve")
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&'a str> {
        self.node.attribute(name)
    }

    pub(crate) fn attribute_in(&self, namespace: &str, name: &str) -> Option<&'a str> {
        self.node.attribute((namespace, name))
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
