//! XML: reading with places, a tree that keeps everything, and writing in which text stays text.

mod build;
mod edit;
mod element;
mod names;
mod serialize;
mod source;
mod tree;
mod write;

pub(crate) use element::{Element, Node, read};
pub(crate) use names::Vocabulary;
pub(crate) use source::{declared_encoding, root_name};
pub(crate) use tree::{NodeId, Tree};
pub(crate) use write::{DECLARATION, Tag, can_hold, escape_text};

pub(crate) const XML_NAMESPACE: &str = roxmltree::NS_XML_URI;
