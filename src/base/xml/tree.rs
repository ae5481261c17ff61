//! A document that can be changed, and that keeps all that it does not understand.

use std::iter::successors;
use std::num::NonZeroU32;
use std::ops::Range;

use super::names::{Name, Names, Vocabulary};
use crate::base::place::Place;

/// A node of one [`Tree`]. It stays valid when the node is moved or taken out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(NonZeroU32);

impl NodeId {
    /// What holds the root element, and the comments around it.
    pub(crate) const DOCUMENT: Self = Self(NonZeroU32::MIN);

    /// Its place in a table that has [`Tree::node_count`] entries.
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Document,
    Element {
        name: u32,
        attributes: Range<u32>,
    },
    Text(Range<usize>),
    /// A comment or a processing instruction, as it is written.
    Remark(Range<usize>),
}

#[derive(Clone, Debug)]
struct Node {
    content: Content,
    /// Zero if it comes from no file.
    line: u32,
    parent: Option<NodeId>,
    previous: Option<NodeId>,
    next: Option<NodeId>,
    first_child: Option<NodeId>,
    last_child: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub(super) struct Stored {
    pub(super) name: u32,
    pub(super) value: Range<usize>,
}

pub(crate) struct Attribute<'a, V: Vocabulary> {
    pub(crate) key: Option<V::Attribute>,
    pub(crate) name: &'a Name<V>,
    pub(crate) value: &'a str,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree<V: Vocabulary> {
    /// The file as it was read, then all text that was added since.
    pub(super) text: String,
    /// The file, while that is still the way to write the tree.
    pub(super) verbatim: Option<Range<usize>>,
    pub(super) names: Names<V>,
    pub(super) attributes: Vec<Stored>,
    nodes: Vec<Node>,
}

impl<V: Vocabulary> Tree<V> {
    /// A tree with no root yet.
    pub(crate) fn new() -> Self {
        let (text, attributes, nodes) = Default::default();
        let mut tree = Self { text, verbatim: None, names: Names::new(), attributes, nodes };
        tree.add(Content::Document, 0);
        tree
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// About how many bytes it would be written in.
    pub(crate) fn size(&self) -> usize {
        self.text.len() + 8 * (self.nodes.len() + self.attributes.len())
    }

    pub(crate) fn root(&self) -> NodeId {
        self.children(NodeId::DOCUMENT).find(|&n| self.is_element(n)).unwrap_or(NodeId::DOCUMENT)
    }

    pub(crate) fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node.index()].parent
    }

    /// `node`, its parent, and so on.
    pub(crate) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(node), |&node| self.parent(node))
    }

    pub(crate) fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        successors(self.nodes[node.index()].first_child, |child| self.nodes[child.index()].next)
    }

    pub(crate) fn children_of_kind(
        &self,
        node: NodeId,
        kind: V::Element,
    ) -> impl Iterator<Item = NodeId> {
        self.children(node).filter(move |&child| self.kind(child) == Some(kind))
    }

    /// `top` and all that is in it, in document order.
    pub(crate) fn descendants(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(top), move |&node| {
            let mut below_top = self.ancestors(node).take_while(|&above| above != top);
            (self.nodes[node.index()].first_child)
                .or_else(|| below_top.find_map(|above| self.nodes[above.index()].next))
        })
    }

    pub(crate) fn line(&self, node: NodeId) -> Option<u32> {
        Some(self.nodes[node.index()].line).filter(|&line| line > 0)
    }

    /// The place of a node in its file.
    pub(crate) fn place(&self, node: NodeId) -> Place {
        Place { line: self.line(node), ..Place::whole() }
    }

    pub(crate) fn forget_lines(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.line = 0);
    }

    pub(super) fn content(&self, node: NodeId) -> &Content {
        &self.nodes[node.index()].content
    }

    pub(crate) fn is_element(&self, node: NodeId) -> bool {
        matches!(self.content(node), Content::Element { .. })
    }

    pub(crate) fn name(&self, node: NodeId) -> Option<&Name<V>> {
        let Content::Element { name, .. } = self.content(node) else { return None };
        Some(self.names.get(*name))
    }

    /// `None` for all but the elements of the vocabulary.
    pub(crate) fn kind(&self, node: NodeId) -> Option<V::Element> {
        self.name(node)?.element
    }

    /// That of a text node.
    pub(crate) fn text(&self, node: NodeId) -> Option<&str> {
        let Content::Text(range) = self.content(node) else { return None };
        Some(&self.text[range.clone()])
    }

    /// A comment or a processing instruction, as it is written.
    pub(crate) fn remark(&self, node: NodeId) -> Option<&str> {
        let Content::Remark(range) = self.content(node) else { return None };
        Some(&self.text[range.clone()])
    }

    fn stored(&self, node: NodeId) -> Range<usize> {
        let Content::Element { attributes, .. } = self.content(node) else { return 0..0 };
        attributes.start as usize..attributes.end as usize
    }

    pub(crate) fn attributes(&self, node: NodeId) -> impl Iterator<Item = Attribute<'_, V>> {
        self.attributes[self.stored(node)].iter().map(|stored| {
            let name = self.names.get(stored.name);
            Attribute { key: name.attribute, name, value: &self.text[stored.value.clone()] }
        })
    }

    fn position(&self, node: NodeId, key: V::Attribute) -> Option<usize> {
        self.stored(node)
            .find(|&at| self.names.get(self.attributes[at].name).attribute == Some(key))
    }

    pub(crate) fn attribute(&self, node: NodeId, key: V::Attribute) -> Option<&str> {
        Some(&self.text[self.attributes[self.position(node, key)?].value.clone()])
    }

    pub(super) fn add(&mut self, content: Content, line: u32) -> NodeId {
        let (parent, previous, next, first_child, last_child) = Default::default();
        self.nodes.push(Node { content, line, parent, previous, next, first_child, last_child });
        NodeId(NonZeroU32::MIN.saturating_add(self.nodes.len() as u32 - 1))
    }

    fn store(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }

    /// An element that has no parent yet.
    pub(crate) fn new_element(&mut self, namespace: &str, name: &str) -> NodeId {
        let name = self.names.intern(namespace, name);
        self.add(Content::Element { name, attributes: 0..0 }, 0)
    }

    pub(crate) fn new_text(&mut self, text: &str) -> NodeId {
        let range = self.store(text);
        self.add(Content::Text(range), 0)
    }

    /// A copy of a node of `other`, without its children.
    pub(crate) fn import(&mut self, other: &Self, node: NodeId) -> NodeId {
        let Some(name) = other.name(node) else {
            let range = self.store(other.text(node).or(other.remark(node)).unwrap_or_default());
            let content = if other.text(node).is_some() { Content::Text } else { Content::Remark };
            return self.add(content(range), 0);
        };
        let copy = self.new_element(&name.namespace, &name.written);
        for Attribute { name, value, .. } in other.attributes(node) {
            self.push_attribute(copy, &name.namespace, &name.written, value);
        }
        copy
    }

    /// Declares the prefixes of `other` too, since values and text may use them.
    pub(crate) fn import_prefixes(&mut self, other: &Self) {
        for (prefix, namespace) in &other.names.bindings {
            self.names.bind(prefix, namespace);
        }
    }

    /// Gives an element another name in the same namespace.
    pub(crate) fn rename(&mut self, node: NodeId, local: &str) {
        let Some(old) = self.name(node).cloned() else { return };
        let prefix = &old.written[..old.written.len() - old.local().len()];
        let new = self.names.intern(&old.namespace, &[prefix, local].concat());
        if let Content::Element { name, .. } = &mut self.change(node).content {
            *name = new;
        }
    }

    /// `name` may have a prefix, which is used unless the namespace has one already.
    pub(crate) fn set_attribute(&mut self, node: NodeId, namespace: &str, name: &str, value: &str) {
        let local = name.rsplit(':').next().unwrap_or(name);
        if V::attribute(namespace, local).is_some_and(|key| self.replace(node, key, value)) {
            return;
        }
        let own = self.names.prefix_of(namespace).map(|prefix| [prefix, ":", local].concat());
        self.push_attribute(node, namespace, own.as_deref().unwrap_or(name), value);
    }

    /// Changes the value of an attribute. Tells whether the element has it.
    pub(crate) fn replace(&mut self, node: NodeId, key: V::Attribute, value: &str) -> bool {
        let Some(at) = self.position(node, key) else { return false };
        if self.text[self.attributes[at].value.clone()] != *value {
            self.attributes[at].value = self.store(value);
            self.verbatim = None;
        }
        true
    }

    fn push_attribute(&mut self, node: NodeId, namespace: &str, name: &str, value: &str) {
        let mut own = self.stored(node);
        if own.end != self.attributes.len() {
            let start = self.attributes.len();
            self.attributes.extend_from_within(own);
            own = start..self.attributes.len();
        }
        let stored = Stored { name: self.names.intern(namespace, name), value: self.store(value) };
        self.attributes.push(stored);
        self.set_stored(node, own.start..own.end + 1);
    }

    pub(crate) fn remove_attribute(&mut self, node: NodeId, key: V::Attribute) {
        let (Some(at), own) = (self.position(node, key), self.stored(node)) else { return };
        self.attributes[at..own.end].rotate_left(1);
        self.set_stored(node, own.start..own.end - 1);
    }

    fn set_stored(&mut self, node: NodeId, own: Range<usize>) {
        if let Content::Element { attributes, .. } = &mut self.change(node).content {
            *attributes = own.start as u32..own.end as u32;
        }
    }

    fn change(&mut self, node: NodeId) -> &mut Node {
        self.verbatim = None;
        &mut self.nodes[node.index()]
    }

    /// `child` must have no parent.
    pub(crate) fn append(&mut self, parent: NodeId, child: NodeId) {
        self.insert(parent, child, None);
    }

    /// Puts `child`, which must have no parent, ahead of `next`, or else last.
    pub(crate) fn insert(&mut self, parent: NodeId, child: NodeId, next: Option<NodeId>) {
        let previous = match next {
            Some(next) => self.change(next).previous.replace(child),
            None => self.change(parent).last_child.replace(child),
        };
        match previous {
            Some(previous) => self.change(previous).next = Some(child),
            None => self.change(parent).first_child = Some(child),
        }
        let node = self.change(child);
        (node.parent, node.previous, node.next) = (Some(parent), previous, next);
    }

    /// Takes a node out, with all that is in it.
    pub(crate) fn detach(&mut self, node: NodeId) {
        let own = self.change(node);
        let (parent, previous, next) = (own.parent.take(), own.previous.take(), own.next.take());
        let Some(parent) = parent else { return };
        match previous {
            Some(previous) => self.change(previous).next = next,
            None => self.change(parent).first_child = next,
        }
        match next {
            Some(next) => self.change(next).previous = previous,
            None => self.change(parent).last_child = previous,
        }
    }

    /// As [`Self::detach`], for an element among others, which takes its indentation with it.
    pub(crate) fn detach_line(&mut self, node: NodeId) {
        let indentation = self.nodes[node.index()].previous.filter(|&before| self.is_blank(before));
        indentation.into_iter().chain([node]).for_each(|node| self.detach(node));
    }

    /// Whether `node` is text that has only white space.
    pub(crate) fn is_blank(&self, node: NodeId) -> bool {
        self.text(node).is_some_and(|text| text.trim_ascii().is_empty())
    }
}
