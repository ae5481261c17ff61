//! A whole file: one buffer of text, and a list of blocks that point into it.

use std::borrow::Cow;
use std::ops::Range;

use twox_hash::XxHash3_64;

use super::block::{Block, Cue};
use super::region::Region;
use super::{inner_time, sanitize};
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::base::time::Time;
use crate::format::rules::LOST_BLANK_LINE;
use crate::model::timing::Timing;

pub(super) const SIGNATURE: &str = "WEBVTT";

/// A WebVTT file. Whatever is put into it, it is written as the blocks that it holds.
#[derive(Clone, Debug)]
pub struct Document {
    /// The file as it was read, then all text that was added since.
    pub(super) buffer: String,
    pub(super) header: Range<usize>,
    pub(super) blocks: Vec<Stored>,
}

#[derive(Clone, Debug)]
pub(super) struct Stored {
    pub(super) kind: Kind,
    pub(super) text: Range<usize>,
    /// For a cue, the line of its times.
    pub(super) line: Option<u32>,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Cue { id: Range<usize>, millis: Range<i64>, hour_digits: [u8; 2], settings: Range<usize> },
    Note,
    Style,
    Region,
    Ignored,
}

impl Document {
    /// A document with a bare header and no blocks.
    pub fn new() -> Self {
        Self { buffer: SIGNATURE.to_owned(), header: 0..SIGNATURE.len(), blocks: Vec::new() }
    }

    /// The `WEBVTT` line and the lines directly under it.
    pub fn header(&self) -> &str {
        &self.buffer[self.header.clone()]
    }

    /// All blocks, in file order.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block<'_>> {
        self.blocks.iter().map(|stored| self.view(stored))
    }

    /// The cues, in file order.
    pub fn cues(&self) -> impl Iterator<Item = Cue<'_>> {
        self.blocks().filter_map(Block::as_cue)
    }

    /// The regions. Where two have one id, cues use the later.
    pub fn regions(&self) -> impl Iterator<Item = Region<'_>> {
        self.blocks().filter_map(|block| match block {
            Block::Region(text) => Some(Region::parse(text)),
            _ => None,
        })
    }

    /// Appends a cue, rounding its times to milliseconds. Blank lines, which would end the cue,
    /// are removed, and `-->` is escaped.
    pub fn push_cue(&mut self, cue: Cue<'_>, findings: &mut Findings) {
        let Some(millis) = cue.timing().writable_millis(findings) else { return };
        let (text, lost_lines) = sanitize::text(cue.text);
        if lost_lines {
            let message = "a blank line would end the cue, and was removed";
            findings.report(&LOST_BLANK_LINE, cue.timing().place(), message);
        }
        let id = self.store(&sanitize::identifier(cue.id));
        let settings = self.store(&sanitize::settings(cue.settings));
        let kind = Kind::Cue { id, millis, hour_digits: cue.hour_digits, settings };
        let text = self.store(&text);
        self.blocks.push(Stored { kind, text, line: cue.line });
    }

    /// Moves every cue and inner timestamp. What would fall before zero is cut off.
    pub fn shift(&mut self, by: Time, findings: &mut Findings) {
        let by = by.to_millis();
        let mut blocks = std::mem::take(&mut self.blocks);
        blocks.retain_mut(|block| {
            let Kind::Cue { millis, .. } = &mut block.kind else { return true };
            let timing = Timing::from_millis(millis, block.line).shifted(Time::from_millis(by));
            let Some(shifted) = timing.writable_millis(findings) else { return false };
            *millis = shifted;
            if let Cow::Owned(text) = inner_time::shift(&self.buffer[block.text.clone()], by) {
                block.text = self.store(&sanitize::text(&text).0);
            }
            true
        });
        self.blocks = blocks;
    }

    pub(crate) fn block(&self, index: usize) -> Block<'_> {
        self.view(&self.blocks[index])
    }

    pub(crate) fn place(&self, index: usize) -> Place {
        Place { line: self.blocks[index].line, ..Place::whole() }
    }

    /// A document with the same header and no blocks.
    pub(crate) fn header_only(&self) -> Self {
        Self { buffer: self.header().to_owned(), header: 0..self.header.len(), blocks: Vec::new() }
    }

    /// A hash of the blocks, which does not depend on how they were spaced, spelt or stored.
    pub(crate) fn fingerprint(&self) -> u64 {
        let hash = |seed, text: &str| XxHash3_64::oneshot_with_seed(seed, text.as_bytes());
        self.blocks.iter().fold(hash(0, self.header()), |sum, block| {
            let own = hash(0, &self.buffer[block.text.clone()]);
            let (start, end) = match &block.kind {
                Kind::Cue { millis, .. } => (millis.start, millis.end),
                _ => (0, 0),
            };
            let fields = [sum, own, start.cast_unsigned(), end.cast_unsigned()];
            XxHash3_64::oneshot(fields.map(u64::to_le_bytes).as_flattened())
        })
    }

    /// Appends a block of another document.
    pub(crate) fn push_block(&mut self, block: Block<'_>, findings: &mut Findings) {
        let (kind, text) = match block {
            Block::Cue(cue) => return self.push_cue(cue, findings),
            Block::Note(text) => (Kind::Note, text),
            Block::Style(text) => (Kind::Style, text),
            Block::Region(text) => (Kind::Region, text),
            Block::Ignored(text) => (Kind::Ignored, text),
        };
        let text = self.store(text);
        self.blocks.push(Stored { kind, text, line: None });
    }

    /// Moves the end of the cue that is block `index`.
    pub(crate) fn set_end(&mut self, index: usize, end: Time) {
        if let Some(Stored { kind: Kind::Cue { millis, .. }, .. }) = self.blocks.get_mut(index) {
            millis.end = end.to_millis();
        }
    }

    /// Rearranges the blocks: `order` lists runs of their indices.
    pub(crate) fn reorder(&mut self, order: impl Iterator<Item = Range<usize>>) {
        self.blocks = order.flat_map(|run| &self.blocks[run]).cloned().collect();
    }

    fn store(&mut self, text: &str) -> Range<usize> {
        let start = self.buffer.len();
        self.buffer.push_str(text);
        start..self.buffer.len()
    }

    fn view(&self, stored: &Stored) -> Block<'_> {
        let text = &self.buffer[stored.text.clone()];
        match &stored.kind {
            Kind::Cue { id, millis, hour_digits, settings } => Block::Cue(Cue {
                id: &self.buffer[id.clone()],
                start: Time::from_millis(millis.start),
                end: Time::from_millis(millis.end),
                settings: &self.buffer[settings.clone()],
                text,
                hour_digits: *hour_digits,
                line: stored.line,
            }),
            Kind::Note => Block::Note(text),
            Kind::Style => Block::Style(text),
            Kind::Region => Block::Region(text),
            Kind::Ignored => Block::Ignored(text),
        }
    }
}

impl Default for Document {
    fn default() -> Self {
        Self::new()
    }
}
