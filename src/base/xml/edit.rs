//! Changes to a [`Tree`].

use std::ops::Range;

use super::names::Vocabulary;
use super::tree::{Attribute, Content, Node, NodeId, Stored, Tree};
use crate::base::buffer::Slice;

impl<V: Vocabulary> Tree<V> {
    fn store(&mut self, text: &str) -> Slice {
        self.text.push(text, &mut self.overflow).unwrap_or_default()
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
        let other =
            self.names.prefix_of(namespace).filter(|&own| name.split(':').next() != Some(own));
        let own = other.map(|prefix| [prefix, ":", local].concat());
        self.push_attribute(node, namespace, own.as_deref().unwrap_or(name), value);
    }

    /// Changes the value of an attribute. Tells whether the element has it.
    pub(crate) fn replace(&mut self, node: NodeId, key: V::Attribute, value: &str) -> bool {
        let Some(at) = self.position(node, key) else { return false };
        if self.text[self.attributes[at].value] != *value {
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
}
