//! TTML in MP4 (ISO/IEC 14496-30), and the `dfxp` tracks of Smooth Streaming.

use std::num::NonZeroU32;

use super::{Carriage, PackOptions, SamplePart, StoredSample, Streaming, UnpackOptions, Unpacker};
use crate::base::error::Result;
use crate::base::finding::Findings;
use crate::container::mp4::{FourCc, SampleEntry, Track, Writer};
use crate::format::{self, TextDocument, ttml};

mod audit;
mod entry;
mod live;
mod pack;
pub(crate) mod rules;
mod sample;
mod schedule;
mod source;
mod times;
mod unpack;

pub use times::DocumentTimes;

/// Only the edges of samples are counted in it. The documents keep their own exact times.
const TIMESCALE: NonZeroU32 = NonZeroU32::new(1000).unwrap();
const HANDLER: FourCc = FourCc(*b"subt");
const KINDS: [FourCc; 3] = [entry::KIND, entry::SMOOTH_KINDS[0], entry::SMOOTH_KINDS[1]];

pub(crate) struct Stpp;

impl Carriage for Stpp {
    fn entry_kinds(&self) -> &'static [FourCc] {
        &KINDS
    }

    fn codecs(&self, entry: &SampleEntry) -> String {
        entry::codecs(entry)
    }

    fn uses_items(&self) -> bool {
        true
    }

    fn streaming(&self) -> Option<&dyn Streaming> {
        Some(self)
    }

    fn assume_track(&self, sample: &[u8]) -> Option<Track> {
        ttml::recognizes(&String::from_utf8_lossy(sample))
            .then(|| Track { entries: vec![entry::minimal()], ..Track::new(HANDLER, TIMESCALE) })
    }

    fn pack(
        &self,
        document: Box<dyn TextDocument>,
        options: &PackOptions,
        findings: &mut Findings,
    ) -> Result<(Writer, usize)> {
        let mut document: ttml::Document = *format::into_format(document, findings);
        document.offer_language(&options.language, findings);
        pack::pack(document, options, findings)
    }

    fn unpacker(
        &self,
        track: &Track,
        options: UnpackOptions,
        findings: &mut Findings,
    ) -> Result<Box<dyn Unpacker>> {
        if findings.is_checking() {
            track
                .entries
                .iter()
                .filter(|own| own.is_stored())
                .for_each(|own| audit::audit_entry(own, findings));
        }
        Ok(Box::new(unpack::StppUnpacker::new(track, options)))
    }

    fn inspect(&self, sample: &StoredSample<'_>) -> Result<Vec<SamplePart>> {
        sample::describe(sample)
    }
}
