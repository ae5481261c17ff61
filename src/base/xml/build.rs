//! From text to a [`Tree`].

use std::borrow::Cow;
use std::ops::Range;

use roxmltree::{Document, Node};

use super::names::Vocabulary;
use super::source::{Source, declared_encoding};
use super::tree::{Content, NodeId, Stored, Tree};
use crate::base::error::{Error, Result};
use crate::base::limits::MAX_XML_DEPTH;
use crate::base::place::Place;

impl<V: Vocabulary> Tree<V> {
    /// Elements nest only so deep that a walk over them may recurse.
    pub(crate) fn parse(text: String) -> Result<Self> {
        let source = Source::new(&text);
        let mut builder = Builder {
            tree: Self::new(),
            content: &source.content,
            decoded: String::new(),
            counted: (0, source.skipped_lines + 1),
        };
        builder.add_all(&source.parse()?)?;
        let Builder { mut tree, decoded, .. } = builder;

        let is_utf8 = declared_encoding(source.content.as_bytes())
            .is_none_or(|name| name.eq_ignore_ascii_case("utf-8"));
        let is_mended = matches!(source.content, Cow::Owned(_));
        tree.verbatim = (is_utf8 && !is_mended).then_some(0..source.content.len());
        let is_whole = !is_mended && source.content.len() == text.len();
        tree.text = if is_whole { text } else { source.content.into_owned() };
        tree.text.reserve_exact(decoded.len());
        tree.text.push_str(&decoded);
        Ok(tree)
    }
}

struct Builder<'a, V: Vocabulary> {
    tree: Tree<V>,
    content: &'a str,
    /// Text that differs from its spelling. It will follow `content`.
    decoded: String,
    /// An offset in `content`, and its line.
    counted: (usize, u32),
}

impl<V: Vocabulary> Builder<'_, V> {
    fn add_all(&mut self, document: &Document<'_>) -> Result<()> {
        let mut open = vec![(document.root(), NodeId::DOCUMENT)];
        for node in document.descendants().skip(1) {
            while open.pop_if(|(parent, _)| node.parent() != Some(*parent)).is_some() {}
            let Some(&(parent, parent_id)) = open.last() else { break };
            let line = self.line_at(node.range().start);
            let content = match node.text() {
                _ if node.is_element() => self.element(node, parent),
                Some(text) if node.is_text() => Content::Text(self.locate(text)),
                _ => Content::Remark(node.range()),
            };
            let id = self.tree.add(content, line);
            self.tree.append(parent_id, id);
            if node.is_element() {
                if open.len() > MAX_XML_DEPTH {
                    let message = format!("elements nest more than {MAX_XML_DEPTH} deep");
                    return Err(Error::limit(message).at(Place::at_line(line)));
                }
                open.push((node, id));
            }
        }
        Ok(())
    }

    fn element(&mut self, node: Node<'_, '_>, parent: Node<'_, '_>) -> Content {
        if node.namespaces().len() != parent.namespaces().len() {
            for declared in node.namespaces() {
                if let Some(prefix) = declared.name().filter(|&prefix| prefix != "xml") {
                    self.tree.names.bind(prefix, declared.uri());
                }
            }
        }
        let tag = &self.content[node.range().start + 1..];
        let name = self.intern(node.tag_name().namespace(), tag);
        let start = self.tree.attributes.len() as u32;
        for attribute in node.attributes() {
            let name = self.intern(attribute.namespace(), &self.content[attribute.range().start..]);
            let value = self.locate(attribute.value());
            self.tree.attributes.push(Stored { name, value });
        }
        Content::Element { name, attributes: start..self.tree.attributes.len() as u32 }
    }

    /// The name that `markup` starts with.
    fn intern(&mut self, namespace: Option<&str>, markup: &str) -> u32 {
        let is_end = |byte| matches!(byte, 0..=b' ' | b'/' | b'=' | b'>');
        let length = markup.bytes().position(is_end).unwrap_or(markup.len());
        self.tree.names.intern(namespace.unwrap_or_default(), &markup[..length])
    }

    /// The parser lends out parts of its input where it can, and those need no copy.
    fn locate(&mut self, text: &str) -> Range<usize> {
        let mut start = text.as_ptr().addr().wrapping_sub(self.content.as_ptr().addr());
        if start >= self.content.len() {
            start = self.content.len() + self.decoded.len();
            self.decoded.push_str(text);
        }
        start..start + text.len()
    }

    fn line_at(&mut self, offset: usize) -> u32 {
        if let Some(passed) = self.content.as_bytes().get(self.counted.0..offset) {
            let line_ends = memchr::memchr_iter(b'\n', passed).count();
            self.counted = (offset, self.counted.1 + line_ends as u32);
        }
        self.counted.1
    }
}
