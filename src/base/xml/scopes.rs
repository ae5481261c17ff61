//! What the names in a file mean, by the namespaces that are declared around them.

use std::collections::HashMap;

use super::XML_NAMESPACE;
use super::names::{Names, Vocabulary};
use super::syntax::{Fault, check_name};
use crate::base::text::excerpt;

const RECENT: usize = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Resolved {
    /// Its place in the tree's [`Names`].
    pub(super) id: u32,
    /// The same for names that differ only in their prefixes. They count from zero.
    pub(super) meaning: u32,
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// The namespaces of each prefix, innermost last. The default has the empty prefix.
    namespaces: HashMap<&'a str, Vec<String>>,
    /// The prefixes that the open elements declare, in order.
    declared: Vec<&'a str>,
    /// The prefixes that had to be assumed, until the builder takes them.
    pub(super) assumed: Vec<&'a str>,
    meanings: HashMap<(String, &'a str), u32>,
    /// For elements and for attributes. A document has few names, so this spares nearly all hashing.
    recent: [[Option<(&'a str, Resolved)>; RECENT]; 2],
}

impl<'a> Scopes<'a> {
    pub(super) fn declare(&mut self, prefix: &'a str, namespace: &str) {
        self.namespaces.entry(prefix).or_default().push(namespace.to_owned());
        self.declared.push(prefix);
        self.recent = Default::default();
    }

    /// What [`Self::leave`] goes back to.
    pub(super) fn mark(&self) -> usize {
        self.declared.len()
    }

    pub(super) fn leave(&mut self, mark: usize) {
        for prefix in self.declared.drain(mark..) {
            self.namespaces.get_mut(prefix).and_then(Vec::pop);
            self.recent = Default::default();
        }
    }

    /// `spelling` starts at `offset`.
    #[inline]
    pub(super) fn resolve<V: Vocabulary>(
        &mut self,
        (spelling, offset): (&'a str, usize),
        is_attribute: bool,
        names: &mut Names<V>,
    ) -> Result<Resolved, Fault> {
        let ends = [spelling.bytes().next(), spelling.bytes().next_back()];
        let slot =
            ends.into_iter().flatten().fold(spelling.len(), |sum, own| 3 * sum + usize::from(own))
                % RECENT;
        if let Some((known, resolved)) = self.recent[usize::from(is_attribute)][slot]
            && known == spelling
        {
            return Ok(resolved);
        }
        check_name(spelling, offset)?;
        let (prefix, local) = spelling.split_once(':').unwrap_or(("", spelling));
        let namespace = match (prefix, self.namespace(prefix)) {
            ("xml", _) => XML_NAMESPACE.to_owned(),
            ("", declared) => declared.filter(|_| !is_attribute).unwrap_or_default().to_owned(),
            (_, Some(declared)) => declared.to_owned(),
            (_, None) => self.assume::<V>(prefix).ok_or_else(|| {
                Fault::new(offset, format_args!("the prefix {} is not declared", excerpt(prefix)))
            })?,
        };
        let (id, next) = (names.intern(&namespace, spelling), self.meanings.len() as u32);
        let resolved =
            Resolved { id, meaning: *self.meanings.entry((namespace, local)).or_insert(next) };
        self.recent[usize::from(is_attribute)][slot] = Some((spelling, resolved));
        Ok(resolved)
    }

    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.namespaces.get(prefix)?.last().map(String::as_str)
    }

    /// Gives a prefix its usual namespace for the rest of the file.
    fn assume<V: Vocabulary>(&mut self, prefix: &'a str) -> Option<String> {
        let usual = V::usual_namespace(prefix, self.namespace("").unwrap_or_default())?;
        self.namespaces.insert(prefix, vec![usual.clone()]);
        self.assumed.push(prefix);
        Some(usual)
    }
}
