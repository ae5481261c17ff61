//! From samples to a document.

use super::quicktime::Script;
use super::{entry, sample};
use crate::base::error::Result;
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::carriage::{Dialect, StoredSample, UnpackOptions, Unpacker};
use crate::container::mp4::Track;
use crate::container::mp4::presentation::Showing;
use crate::format::TextDocument;
use crate::format::ttxt::{Document, Region};

pub(super) struct Tx3gUnpacker {
    document: Document,
    /// For each description, the script of its samples if they are QuickTime's.
    scripts: Vec<Option<Script>>,
    /// Those of the sample entries.
    places: Vec<Place>,
    utf16_offsets: bool,
    end: i64,
}

impl Tx3gUnpacker {
    pub(super) fn new(
        track: &Track,
        options: &UnpackOptions,
        findings: &mut Findings,
    ) -> Result<Self> {
        let ((width, height), (x, y)) = (track.size, track.translation);
        let descriptions = track.entries.iter().map(|stored| entry::read(stored, findings));
        let document = Document {
            timescale: track.timescale,
            region: Region { width, height, x, y, layer: track.layer },
            descriptions: descriptions.collect::<Result<_>>()?,
            samples: Vec::new(),
        };
        let script = Script::new(options.encoding, &track.language);
        let scripts =
            track.entries.iter().map(|own| entry::is_quicktime(own).then_some(script)).collect();
        let places = track.entries.iter().map(|own| own.view().place()).collect();
        Ok(Self { document, scripts, places, utf16_offsets: options.utf16_offsets, end: 0 })
    }
}

impl Unpacker for Tx3gUnpacker {
    fn push(
        &mut self,
        showing: &Showing<'_>,
        data: &StoredSample<'_>,
        findings: &mut Findings,
    ) -> Result<()> {
        let stored = showing.sample;
        let script = self.scripts[stored.entry as usize];
        let mut sample =
            sample::read((data.bytes, data.offset), script, || showing.place(), findings)?;

        let timescale = self.document.timescale;
        let start = showing.start.to_ticks(timescale).max(self.end);
        let end = showing.end.to_ticks(timescale).max(start);
        if end - start < stored.duration.into() {
            let skipped = start - showing.offset.to_ticks(timescale) - stored.start;
            sample.trim(skipped.max(0), end - start);
        }
        (sample.start, sample.description) = (start, stored.entry);
        self.document.append(sample, self.end);
        self.end = end;
        Ok(())
    }

    fn dialect(&self) -> Option<Dialect> {
        None
    }

    fn finish(self: Box<Self>, findings: &mut Findings) -> Result<Box<dyn TextDocument>> {
        let mut document = self.document;
        document.close(self.end);
        document.resolve_offsets(self.utf16_offsets, findings);
        document.conform(findings);
        if findings.is_checking() && self.scripts.iter().all(Option::is_none) {
            document.audit(|index| self.places.get(index).cloned().unwrap_or_default(), findings);
        }
        Ok(Box::new(document))
    }
}
