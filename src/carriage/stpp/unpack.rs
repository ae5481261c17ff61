//! Export: from samples to one document.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use twox_hash::XxHash3_64;

use super::{DocumentTimes, entry, rules, sample};
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::base::text::excerpt;
use crate::base::time::Time;
use crate::carriage::{Dialect, StoredSample, UnpackOptions, Unpacker};
use crate::container::mp4::Track;
use crate::container::mp4::presentation::Showing;
use crate::format::ttml::{Document, FOREVER, Interval, Slot, Uniter, Window};
use crate::format::{Linked, TextDocument};
use crate::model::resource::Resource;

/// How many samples may wait for one that tells what their times count from.
const MOST_WAITING: usize = 500;

/// A sample's time, on the track's timeline.
struct Timing {
    whole: Interval,
    window: Window,
    place: Place,
}

pub(super) struct StppUnpacker {
    encoding: Option<&'static encoding_rs::Encoding>,
    items: HashMap<String, Resource>,
    is_one_source: bool,
    uniter: Uniter,
    times: Option<DocumentTimes>,
    waiting: Vec<(Document, Timing)>,
    is_smooth: bool,
    /// The first sample that suggests sample times. One that shows track times overrules it.
    suggestion: Option<Place>,
    /// The hash and the start of the last sample.
    last: Option<(u64, Time)>,
}

impl StppUnpacker {
    pub(super) fn new(track: &Track, options: UnpackOptions) -> Self {
        let is_one_source = matches!(&track.entries[..], [own] if entry::is_of_one_source(own))
            && track.edits.iter().filter(|edit| edit.media_time.is_some()).count() <= 1
            && options.document_times != Some(DocumentTimes::Sample);
        // Where names are equal, the first item is the nearest.
        let items = options.items.into_iter().rev().map(|item| {
            let resource =
                Resource { stated_type: Some(item.media_type), ..Resource::new("", item.bytes) };
            (item.name, resource)
        });
        Self {
            encoding: options.encoding,
            items: items.collect(),
            is_one_source,
            uniter: Uniter::new(is_one_source),
            times: options.document_times.or(is_one_source.then_some(DocumentTimes::Track)),
            waiting: Vec::new(),
            is_smooth: track.codec().is_some_and(|kind| entry::SMOOTH_KINDS.contains(&kind)),
            suggestion: None,
            last: None,
        }
    }

    fn timing(&self, showing: &Showing<'_>) -> Timing {
        let Showing { track, sample, offset, .. } = *showing;
        let whole = Interval::new(track.time(sample.start), track.time(sample.end()));
        let interval = match whole.is_empty() {
            true => Interval::new(self.last.map_or(whole.begin, |last| last.1), FOREVER),
            false => Interval::new(showing.start, showing.end).shifted(-offset),
        };
        let keeps_open = self.is_one_source && interval.end == whole.end;
        Timing { whole, window: Window { interval, offset, keeps_open }, place: showing.place() }
    }

    /// `None` for a sample that has no document.
    fn read(&self, stored: &StoredSample<'_>, findings: &mut Findings) -> Result<Option<Document>> {
        let parts = sample::parts(stored)?;
        let text = sample::decode(parts[0], self.encoding, findings)?;
        if text.trim_ascii().is_empty() {
            return Ok(None);
        }
        let mut document = Document::parse(text, findings)?;
        for link in document.missing() {
            let subsample = sample::index_in(&link.name).filter(|&index| index > 0);
            let subsample = subsample.and_then(|index| parts.get(index));
            match subsample.map(|&bytes| Resource::new("", bytes)).or_else(|| self.item(&link.name))
            {
                Some(resource) => document.attach(Resource { name: link.name, ..resource }),
                None => {
                    let message = format_args!("the track does not hold {}", excerpt(&link.name));
                    findings.report(&rules::MISSING_RESOURCE, link.place, message);
                }
            }
        }
        document.unembed()?;
        document.forget_lines();
        Ok(Some(document))
    }

    /// 14496-12, 8.11.9: an item stands in for a file of its name.
    fn item(&self, url: &str) -> Option<Resource> {
        let name =
            url.split_once("#item_name=").map_or(url, |(_, name)| name).trim_start_matches("./");
        let decoded = || self.items.get(&*percent_decode_str(name).decode_utf8_lossy());
        self.items.get(name).or_else(decoded).cloned()
    }

    /// Passes on the documents that have waited.
    fn release(&mut self, times: DocumentTimes, findings: &mut Findings) -> Result<()> {
        for (document, Timing { whole, window, place }) in self.waiting.drain(..) {
            let zero = if times == DocumentTimes::Sample { whole.begin } else { Time::ZERO };
            let window = Window {
                interval: window.interval.shifted(-zero),
                offset: window.offset + zero,
                ..window
            };
            self.uniter.push(
                document,
                Slot { window, whole: whole.shifted(-zero), place },
                findings,
            )?;
        }
        Ok(())
    }

    /// What the times count from, given that no sample has shown them to be the track's.
    fn guess(&mut self, findings: &mut Findings) -> DocumentTimes {
        match self.suggestion.take() {
            _ if self.is_smooth => return DocumentTimes::Sample,
            None => return DocumentTimes::Track,
            Some(place) => findings.report(
                &rules::SAMPLE_TIMES,
                place,
                "times were taken to count from each sample; --document-times overrides this",
            ),
        }
        DocumentTimes::Sample
    }
}

impl Unpacker for StppUnpacker {
    fn push(
        &mut self,
        showing: &Showing<'_>,
        stored: &StoredSample<'_>,
        findings: &mut Findings,
    ) -> Result<()> {
        let kind = showing.track.entries.get(showing.sample.entry as usize).map(|entry| entry.kind);
        if !kind.is_some_and(|kind| super::KINDS.contains(&kind)) {
            return Err(Error::unsupported("the track changes from stpp to another format"));
        }
        let (timing, hash) = (self.timing(showing), XxHash3_64::oneshot(stored.bytes));
        let is_repeat =
            self.last.replace((hash, timing.whole.begin)).is_some_and(|last| last.0 == hash);
        if is_repeat && self.is_one_source {
            self.uniter.extend(timing.window);
            return Ok(());
        }
        let mut own = Findings::new();
        let document = self.read(stored, &mut own)?;
        findings.merge(own.within(&timing.place));
        let Some(document) = document else { return Ok(()) };
        if timing.whole.is_empty() {
            if document.extent().is_none() {
                return Ok(());
            }
            let message = "the sample has no duration, so its document was not cut to one";
            findings.report(&rules::NO_DURATION, showing.place(), message);
        }

        match self
            .times
            .is_none()
            .then(|| DocumentTimes::told_by(&document, timing.whole))
            .flatten()
        {
            Some(DocumentTimes::Track) => self.times = Some(DocumentTimes::Track),
            // GPAC used to repeat a whole document in every sample.
            Some(_) if !is_repeat => {
                self.suggestion = self.suggestion.take().or(Some(showing.place()));
            }
            _ => {}
        }
        let is_indifferent = self.waiting.is_empty() && document.extent().is_none();
        self.waiting.push((document, timing));
        if self.times.is_none() && self.waiting.len() == MOST_WAITING {
            self.times = Some(self.guess(findings));
        }
        let times = self.times.or(is_indifferent.then_some(DocumentTimes::Track));
        times.map_or(Ok(()), |times| self.release(times, findings))
    }

    fn dialect(&self) -> Option<Dialect> {
        None
    }

    fn finish(mut self: Box<Self>, findings: &mut Findings) -> Result<Box<dyn TextDocument>> {
        let times = self.times.unwrap_or_else(|| self.guess(findings));
        self.release(times, findings)?;
        Ok(Box::new(self.uniter.finish(findings)))
    }
}
