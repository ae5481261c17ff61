//! A document that is ready to be cut into smaller ones, each with only what its time needs.
//!
//! The document is written once, and each stretch of that text belongs to a piece: a paragraph, a
//! timed span, a style, and so on. A smaller document is the stretches of some pieces and of all
//! that they need, so its cost does not depend on the size of the whole. No time is changed.

use std::ops::Range;

use super::timeline::Interval;

/// The piece that every document has.
pub(super) const ROOT: usize = 0;

#[derive(Debug, Default)]
pub(super) struct Piece {
    /// When it is needed for its own sake. `None` if only for that of others.
    pub(super) presence: Option<Interval>,
    pub(super) needs: Vec<usize>,
    pub(super) stretches: Vec<usize>,
}

#[derive(Debug)]
pub(super) enum Stretch {
    Text(Range<usize>),
    /// The name of a resource, which differs from sample to sample.
    Link(usize),
}

#[derive(Debug, Default)]
pub(crate) struct Pieces {
    pub(super) text: String,
    pub(super) stretches: Vec<Stretch>,
    pub(super) pieces: Vec<Piece>,
}

/// One of the smaller documents.
#[derive(Default)]
pub(crate) struct Selection {
    stretches: Vec<usize>,
    /// Indices into the document's resources, in the order in which they are first shown.
    pub(crate) resources: Vec<usize>,
}

impl Pieces {
    /// The pieces that have a time, by their numbers.
    pub(crate) fn timed(&self) -> impl Iterator<Item = (usize, Interval)> {
        let presences =
            self.pieces.iter().map(|piece| piece.presence.filter(|own| !own.is_empty()));
        presences.enumerate().filter_map(|(index, presence)| Some((index, presence?)))
    }

    /// `name` gives the name that a resource has in this document.
    pub(crate) fn write(&self, selection: &Selection, name: impl Fn(usize) -> String) -> Vec<u8> {
        let mut out = String::with_capacity(1024);
        for &stretch in &selection.stretches {
            match &self.stretches[stretch] {
                Stretch::Text(range) => out.push_str(&self.text[range.clone()]),
                Stretch::Link(resource) => out.push_str(&name(*resource)),
            }
        }
        out.into_bytes()
    }
}

pub(crate) struct Selector<'a> {
    of: &'a Pieces,
    /// The pieces that nothing needs. They go into the first document, so that they are not lost.
    spare: Vec<usize>,
    /// For each piece, the number of the last selection that took it.
    taken: Vec<usize>,
    number: usize,
}

impl<'a> Selector<'a> {
    pub(crate) fn new(of: &'a Pieces) -> Self {
        let mut selector =
            Self { of, spare: Vec::new(), taken: vec![0; of.pieces.len()], number: 0 };
        selector.select(of.timed().map(|(index, _)| index));
        let is_spare =
            |&index: &usize| selector.taken[index] == 0 && of.pieces[index].presence.is_none();
        selector.spare = (0..of.pieces.len()).filter(is_spare).collect();
        selector
    }

    /// The next document, which has these pieces.
    pub(crate) fn select(&mut self, timed: impl Iterator<Item = usize>) -> Selection {
        let Pieces { pieces, stretches, .. } = self.of;
        let mut pending: Vec<_> = timed.collect();
        pending.sort_by_key(|&piece| pieces[piece].presence.map(|presence| presence.begin));
        pending.extend(self.spare.drain(..).chain([ROOT]));
        pending.reverse();
        self.number += 1;
        let mut selection = Selection::default();
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut self.taken[index], self.number) != self.number {
                pending.extend(&pieces[index].needs);
                selection.stretches.extend(&pieces[index].stretches);
            }
        }
        for &stretch in &selection.stretches {
            if let Stretch::Link(resource) = stretches[stretch] {
                selection.resources.push(resource);
            }
        }
        selection.stretches.sort_unstable();
        selection
    }
}
