//! Makes one document of those in the samples of a track.
//!
//! Samples that [`Document::cut`] made have the times and ids of their source, so their union is
//! that source. Those of other makers are clipped to their own time, and what goes on from one
//! into the next is joined.

mod assemble;
mod gather;
mod identity;
mod order;
mod strays;
mod union;

use super::crop::Window;
use super::document::Document;
use super::timeline::{FOREVER, Interval};
use crate::base::error::Result;
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::base::xml::NodeId;
use strays::Strays;
use union::Union;

/// A sample, on the timeline of its own document.
pub(crate) struct Slot {
    /// The part that is shown.
    pub(crate) window: Window,
    /// All of it. If that is empty, its writer gave no duration, and `window` is a guess.
    pub(crate) whole: Interval,
    pub(crate) place: Place,
}

pub(crate) struct Uniter {
    is_one_source: bool,
    /// The first document, which stays as it is if no other has anything in it.
    first: Option<(Document, Slot)>,
    union: Option<Union>,
    /// From the start of the first sample to the end of the last.
    window: Option<Window>,
    strays: Strays,
}

impl Uniter {
    /// `is_one_source` says that the samples were cut from one document, and keep to one offset.
    pub(crate) fn new(is_one_source: bool) -> Self {
        Self { is_one_source, first: None, union: None, window: None, strays: Strays::default() }
    }

    /// Takes a sample that adds nothing but its time.
    pub(crate) fn extend(&mut self, window: Window) {
        let so_far = self.window.map_or(window.interval, |so_far| so_far.interval);
        self.window = Some(Window { interval: so_far.hull(window.interval), ..window });
    }

    pub(crate) fn push(
        &mut self,
        mut document: Document,
        slot: Slot,
        findings: &mut Findings,
    ) -> Result<()> {
        self.extend(slot.window);
        if !self.is_one_source {
            let (offset, is_guess) = (slot.window.offset, slot.whole.is_empty());
            if is_guess {
                self.strays.remove_repeats(&mut document, offset);
            }
            let covered = if is_guess { slot.window.interval } else { slot.whole };
            self.strays.note(&document, covered, offset, &slot.place);
        }
        let has_nothing = |document: &Document| {
            let tree = &document.tree;
            !tree.descendants(NodeId::DOCUMENT).any(|node| tree.remark(node).is_some())
                && tree.children(tree.root()).all(|child| tree.is_blank(child))
        };
        if self.union.is_none() && self.first.as_ref().is_none_or(|first| has_nothing(&first.0)) {
            self.first = Some((document, slot));
        } else if !has_nothing(&document) {
            let union = self.union.get_or_insert_with(|| Union::new(self.is_one_source));
            for (document, slot) in self.first.take().into_iter().chain([(document, slot)]) {
                union.add(document, &slot, findings)?;
            }
        }
        Ok(())
    }

    pub(crate) fn finish(self, findings: &mut Findings) -> Document {
        self.strays.report(findings);
        let (mut document, own_window) = match (self.union, self.first) {
            (Some(union), _) => (union.assemble(), None),
            (None, Some((document, slot))) => (document, Some(slot.window)),
            (None, None) => (Document::from_model(&[], findings), None),
        };
        if let Some(window) = if self.is_one_source { self.window } else { own_window } {
            document.crop(window);
            document.open_end =
                Some(window.interval.shifted(window.offset).end).filter(|&end| end != FOREVER);
        }
        document
    }
}
