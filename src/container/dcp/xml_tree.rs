//! XML that is changed by the local names of its elements, and otherwise kept as it is.

use crate::base::xml::{self, AnyNames, NodeId};

pub(super) type Tree = xml::Tree<AnyNames>;

impl Tree {
    /// Empty for all but an element.
    pub(super) fn local(&self, node: NodeId) -> &str {
        self.name(node).map_or("", |name| name.local())
    }

    pub(super) fn namespace(&self, node: NodeId) -> String {
        self.name(node).map(|name| name.namespace.clone()).unwrap_or_default()
    }

    pub(super) fn find(&self, parent: NodeId, name: &str) -> Option<NodeId> {
        self.children(parent).find(|&child| self.local(child) == name)
    }

    /// The text of a child.
    pub(super) fn field(&self, parent: NodeId, name: &str) -> Option<&str> {
        Some(
            self.children(self.find(parent, name)?)
                .find_map(|child| self.text(child))
                .unwrap_or_default()
                .trim(),
        )
    }

    /// Replaces the text of a child, if there is such a child.
    pub(super) fn set_field(&mut self, parent: NodeId, name: &str, text: &str) {
        let Some(field) = self.find(parent, name) else { return };
        self.children(field).collect::<Vec<_>>().into_iter().for_each(|old| self.detach(old));
        let new = self.new_text(text);
        self.append(field, new);
    }

    /// Puts an element with `text` ahead of `next`, or else last.
    pub(super) fn add_field(
        &mut self,
        parent: NodeId,
        (namespace, name): (&str, &str),
        text: &str,
        next: Option<NodeId>,
    ) {
        let (field, content) = (self.new_element(namespace, name), self.new_text(text));
        self.append(field, content);
        self.insert(parent, field, next);
    }
}
