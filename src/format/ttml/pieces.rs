//! A document that is ready to be cut into smaller ones, each with only what its time needs.
//!
//! The document is written once, and each stretch of that text belongs to a piece: a paragraph, a
//! timed span, a style, and so on. A smaller document is the stretches of some pieces and of all
//! that they need, so its cost does not depend on the size of the whole. No time is changed.

use std::ops::Range;

use super::timeline::Interval;

/// The piece that every document has.
pub(super) const ROOT: u32 = 0;

#[derive(Debug)]
pub(super) enum Stretch {
    Text(Range<usize>),
    /// The name of a resource, which differs from sample to sample.
    Link(usize),
}

#[derive(Debug)]
pub(crate) struct Pieces {
    pub(super) text: String,
    pub(super) stretches: Vec<Stretch>,
    /// When each piece is needed for its own sake. `None` if only for that of others.
    pub(super) presences: Vec<Option<Interval>>,
    /// The other pieces that each needs, and its own stretches.
    pub(super) needs: Lists,
    pub(super) owned: Lists,
}

/// A short list of numbers for each piece, in two allocations for them all.
#[derive(Debug)]
pub(super) struct Lists {
    starts: Vec<u32>,
    numbers: Vec<u32>,
}

impl Lists {
    /// From pairs of a piece and a number in its list.
    pub(super) fn new(mut pairs: Vec<(u32, u32)>, pieces: usize) -> Self {
        pairs.sort_unstable();
        pairs.dedup();
        let mut starts = vec![0; pieces + 1];
        pairs.iter().for_each(|pair| starts[pair.0 as usize + 1] += 1);
        (0..pieces).for_each(|piece| starts[piece + 1] += starts[piece]);
        Self { starts, numbers: pairs.iter().map(|pair| pair.1).collect() }
    }

    fn of(&self, piece: usize) -> impl Iterator<Item = usize> {
        let own = self.starts[piece] as usize..self.starts[piece + 1] as usize;
        self.numbers[own].iter().map(|&number| number as usize)
    }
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
        let presences = self.presences.iter().map(|own| own.filter(|own| !own.is_empty()));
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
            Self { of, spare: Vec::new(), taken: vec![0; of.presences.len()], number: 0 };
        selector.select(of.timed().map(|(index, _)| index));
        let is_spare = |&index: &usize| selector.taken[index] == 0 && of.presences[index].is_none();
        selector.spare = (0..of.presences.len()).filter(is_spare).collect();
        selector
    }

    /// The next document, which has these pieces.
    pub(crate) fn select(&mut self, timed: impl Iterator<Item = usize>) -> Selection {
        let Pieces { stretches, presences, needs, owned, .. } = self.of;
        let mut pending: Vec<_> = timed.collect();
        pending.sort_by_key(|&piece| presences[piece].map(|presence| presence.begin));
        pending.extend(self.spare.drain(..).chain([ROOT as usize]));
        pending.reverse();
        self.number += 1;
        let mut selection = Selection::default();
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut self.taken[index], self.number) != self.number {
                pending.extend(needs.of(index));
                selection.stretches.extend(owned.of(index));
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
