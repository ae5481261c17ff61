//! Reading a document into other types, element by element.

use std::ops::Range;
use std::str::FromStr;

use super::XML_NAMESPACE;
use super::names::AnyNames;
use super::tree::{NodeId, Tree};
use crate::base::buffer::Slice;
use crate::base::error::{Error, Result};
use crate::base::place::Place;
use crate::base::text::excerpt;

/// Parses `text` and gives its root to `read`.
pub(crate) fn read<T>(text: &str, read: impl FnOnce(Element<'_>) -> Result<T>) -> Result<T> {
    let mut extents = Vec::new();
    let tree = Tree::parse_noting(text.to_owned(), |node, extent| {
        extents.resize(extents.len().max(node.index() + 1), Slice::default());
        extents[node.index()] = extent.into();
    })?;
    read(Element { tree: &tree, extents: &extents, node: tree.root() })
}

/// An element that knows where it is written.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    tree: &'a Tree<AnyNames>,
    /// By the index of the node.
    extents: &'a [Slice],
    node: NodeId,
}

pub(crate) enum Node<'a> {
    Element(Element<'a>),
    Text(&'a str),
}

impl<'a> Element<'a> {
    /// Empty for none.
    pub(crate) fn namespace(&self) -> &'a str {
        self.tree.name(self.node).map_or("", |name| &name.namespace)
    }

    /// Of those that its own tag declares.
    pub(crate) fn namespace_count(&self) -> usize {
        let tag = self.tree.text[self.extents[self.node.index()]].split('>').next();
        tag.unwrap_or_default()
            .split_ascii_whitespace()
            .filter(|own| own.starts_with("xmlns"))
            .count()
    }

    /// Its elements and its text, in order.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let parent = *self;
        self.tree.children(self.node).filter_map(move |node| match parent.tree.is_element(node) {
            true => Some(Node::Element(Self { node, ..parent })),
            false => parent.tree.text(node).map(Node::Text),
        })
    }

    /// Without its prefix.
    pub(crate) fn name(&self) -> &'a str {
        self.tree.name(self.node).map_or("", |name| name.local())
    }

    pub(crate) fn line(&self) -> u32 {
        self.tree.line(self.node).unwrap_or(1)
    }

    /// Where it lies in the text that it was read from.
    pub(crate) fn range(&self) -> Range<usize> {
        self.extents[self.node.index()].into()
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::malformed(message).at(Place::at_line(self.line()))
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = Self> + Clone + use<'a> {
        let parent = *self;
        let elements =
            self.tree.children(self.node).filter(move |&own| parent.tree.is_element(own));
        elements.map(move |node| Self { node, ..parent })
    }

    pub(crate) fn children_named(
        &self,
        name: &'static str,
    ) -> impl Iterator<Item = Self> + Clone + use<'a> {
        self.children().filter(move |child| child.name() == name)
    }

    /// Those that are in no namespace.
    pub(crate) fn attribute_names(&self) -> impl Iterator<Item = &'a str> {
        let names = self.tree.attributes(self.node).map(|own| own.name);
        names.filter(|own| own.namespace.is_empty()).map(|own| own.local())
    }

    /// Each run of text directly inside, and whether it comes before all child elements.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (bool, &'a str)> {
        let mut is_first = true;
        self.nodes().filter_map(move |node| match node {
            Node::Text(text) => Some((is_first, text)),
            Node::Element(_) => {
                is_first = false;
                None
            }
        })
    }

    /// The text that it starts with.
    pub(crate) fn text(&self) -> &'a str {
        self.texts().next().filter(|own| own.0).map_or("", |own| own.1)
    }

    /// All that is in it, at any depth.
    pub(crate) fn all_text(&self) -> String {
        self.tree.descendants(self.node).filter_map(|node| self.tree.text(node)).collect()
    }

    pub(crate) fn preserves_space(&self) -> bool {
        let space = |node| Self { node, ..*self }.attribute_in(XML_NAMESPACE, "space");
        self.tree.ancestors(self.node).find_map(space) == Some("preserve")
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&'a str> {
        self.attribute_in("", name)
    }

    pub(crate) fn attribute_in(&self, namespace: &str, name: &str) -> Option<&'a str> {
        let mut all = self.tree.attributes(self.node);
        all.find(|own| own.name.local() == name && own.name.namespace == namespace)
            .map(|own| own.value)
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
