//! A document that can be changed, and that keeps all that it does not understand.

use std::iter::successors;
use std::num::NonZeroU32;
use std::ops::Range;

use super::names::{Name, Names, Vocabulary};
use crate::base::buffer::{Buffer, Slice};
use crate::base::finding::Findings;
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
    Text(Slice),
    /// A comment or a processing instruction, as it is written.
    Remark(Slice),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) content: Content,
    /// Zero if it comes from no file.
    line: u32,
    pub(super) parent: Option<NodeId>,
    pub(super) previous: Option<NodeId>,
    pub(super) next: Option<NodeId>,
    pub(super) first_child: Option<NodeId>,
    pub(super) last_child: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub(super) struct Stored {
    pub(super) name: u32,
    pub(super) value: Slice,
}

pub(crate) struct Attribute<'a, V: Vocabulary> {
    pub(crate) key: Option<V::Attribute>,
    pub(crate) name: &'a Name<V>,
    pub(crate) value: &'a str,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree<V: Vocabulary> {
    /// The file as it was read, then all text that was added since.
    pub(super) text: Buffer,
    /// What was noticed in adding text.
    pub(crate) overflow: Findings,
    /// The file, while that is still the way to write the tree.
    pub(super) verbatim: Option<Slice>,
    /// The prefixes that the file does not declare, each with the first element that has it.
    pub(crate) assumed_prefixes: Vec<(String, NodeId)>,
    pub(super) names: Names<V>,
    pub(super) attributes: Vec<Stored>,
    pub(super) nodes: Vec<Node>,
}

impl<V: Vocabulary> Tree<V> {
    /// A tree with no root yet.
    pub(crate) fn new() -> Self {
        let (text, overflow, verbatim, assumed_prefixes, attributes, nodes) = Default::default();
        let names = Names::new();
        let mut tree =
            Self { text, overflow, verbatim, assumed_prefixes, names, attributes, nodes };
        tree.add(Content::Document, 0);
        tree
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// About how many bytes it would be written in.
    pub(crate) fn size(&self) -> usize {
        self.text.as_str().len() + 8 * (self.nodes.len() + self.attributes.len())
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
        Some(&self.text[*range])
    }

    /// A comment or a processing instruction, as it is written.
    pub(crate) fn remark(&self, node: NodeId) -> Option<&str> {
        let Content::Remark(range) = self.content(node) else { return None };
        Some(&self.text[*range])
    }

    pub(super) fn stored(&self, node: NodeId) -> Range<usize> {
        let Content::Element { attributes, .. } = self.content(node) else { return 0..0 };
        attributes.start as usize..attributes.end as usize
    }

    pub(crate) fn attributes(&self, node: NodeId) -> impl Iterator<Item = Attribute<'_, V>> {
        self.attributes[self.stored(node)].iter().map(|stored| {
            let name = self.names.get(stored.name);
            Attribute { key: name.attribute, name, value: &self.text[stored.value] }
        })
    }

    pub(super) fn position(&self, node: NodeId, key: V::Attribute) -> Option<usize> {
        self.stored(node)
            .find(|&at| self.names.get(self.attributes[at].name).attribute == Some(key))
    }

    pub(crate) fn attribute(&self, node: NodeId, key: V::Attribute) -> Option<&str> {
        Some(&self.text[self.attributes[self.position(node, key)?].value])
    }

    pub(super) fn add(&mut self, content: Content, line: u32) -> NodeId {
        let (parent, previous, next, first_child, last_child) = Default::default();
        self.nodes.push(Node { content, line, parent, previous, next, first_child, last_child });
        NodeId(NonZeroU32::MIN.saturating_add(self.nodes.len() as u32 - 1))
    }

    /// Whether `node` is text that has only white space.
    pub(crate) fn is_blank(&self, node: NodeId) -> bool {
        self.text(node).is_some_and(|text| text.trim_ascii().is_empty())
    }
}
