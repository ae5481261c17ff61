//! Import: from a document to samples.

use std::borrow::Cow;
use std::ops::Range;

use super::sample::{Part, Piece};
use super::{Dialect, HANDLER, TIMESCALE, entry};
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::limits::{MAX_REPEATED_BYTES, MAX_SAMPLES};
use crate::base::place::Place;
use crate::base::text::excerpt;
use crate::base::time::{Grid, Time};
use crate::carriage::PackOptions;
use crate::container::mp4::{Track, Writer};
use crate::format::rules::LOST_COMMENT;
use crate::format::webvtt::inner_time::{self, Syntax};
use crate::format::webvtt::timestamp::Timestamp;
use crate::format::webvtt::{Cue, Document};
use crate::model::split::{Interval, Splitter};

pub(super) fn pack(
    document: &Document,
    options: &PackOptions<'_>,
    findings: &mut Findings,
) -> Result<Writer> {
    let packer = Packer::new(document, options.dialect, findings);
    let grid = options.fragment_duration.map(|period| Grid::new(period, TIMESCALE)).transpose()?;
    let end = packer.times.iter().map(|millis| millis.end).max().unwrap_or(0);
    if grid.is_some_and(|grid| grid.lines_before(end) > MAX_SAMPLES as i64) {
        return Err(Error::limit(format!("the track would have over {MAX_SAMPLES} fragments"))
            .with_hint("give a longer --fragment-duration, or move the cues with --shift"));
    }
    let latest_end = |start| {
        let longest = start + Writer::LONGEST_SAMPLE;
        grid.map_or(longest, |grid| grid.next_after(start).min(longest))
    };

    let mut track = packer.track();
    (options.label)(&mut track);
    let mut writer = Writer::new(track);
    let mut splitter = Splitter::new(&packer.times);
    let (mut sample, mut repeated_bytes) = (Vec::new(), 0);
    while let Some(interval) = splitter.next(latest_end) {
        sample.clear();
        repeated_bytes += packer.put_sample(&interval, &mut sample);
        if repeated_bytes > MAX_REPEATED_BYTES {
            let message = format!("the cues would repeat over {MAX_REPEATED_BYTES} bytes");
            return Err(Error::limit(message)
                .at(Place::at_time(Time::from_millis(interval.ticks.start)))
                .with_hint("a cue is stored again in each sample that it spans; check its end"));
        }
        if interval.ticks.end == end {
            packer.put_comments(packer.times.len(), &mut sample);
        }
        writer.push(0, (interval.ticks.end - interval.ticks.start) as u32, &sample)?;
    }
    Ok(writer)
}

/// The cues that can be carried, in file order.
struct Packer<'a> {
    document: &'a Document,
    dialect: Dialect,
    /// The index of each in the document.
    blocks: Vec<usize>,
    times: Vec<Range<i64>>,
}

impl<'a> Packer<'a> {
    fn new(document: &'a Document, dialect: Dialect, findings: &mut Findings) -> Self {
        let count = document.blocks().len();
        let (mut blocks, mut times) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (index, block) in document.blocks().enumerate() {
            if let Some(cue) = block.as_cue().filter(|cue| cue.timing().can_be_carried(findings)) {
                blocks.push(index);
                times.push(cue.start.to_millis()..cue.end.to_millis());
            } else if let Some(text) = block.as_text()
                && dialect == Dialect::Draft
                && !blocks.is_empty()
            {
                findings.report(
                    &LOST_COMMENT,
                    document.place(index),
                    format_args!("{} was left out: the draft has no place for it", excerpt(text)),
                );
            }
        }
        Self { document, dialect, blocks, times }
    }

    fn track(&self) -> Track {
        let config: Vec<_> =
            [self.document.header()].into_iter().chain(self.text_before(0)).collect();
        let label = (self.dialect == Dialect::Published).then(|| entry::label_of(self.document));
        let entry = entry::build(&config.join("\n\n"), self.dialect, label.as_deref());
        Track { entries: vec![entry], ..Track::new(HANDLER, TIMESCALE) }
    }

    /// The blocks between a cue and the one before. One past the last cue gives those after it.
    fn text_before(&self, cue: usize) -> impl Iterator<Item = &'a str> {
        let start = cue.checked_sub(1).map_or(0, |previous| self.blocks[previous] + 1);
        let end = self.blocks.get(cue).copied().unwrap_or(self.document.blocks().len());
        (start..end).filter_map(|index| self.document.block(index).as_text())
    }

    /// One box takes all the comments, because MP4Box keeps only the last box before a cue.
    fn put_comments(&self, cue: usize, sample: &mut Vec<u8>) {
        if cue > 0 && self.dialect == Dialect::Published {
            let comments: Vec<_> = self.text_before(cue).collect();
            if !comments.is_empty() {
                Part::Additional(comments.join("\n\n").as_bytes()).put(sample);
            }
        }
    }

    /// Returns how many of the bytes repeat cues of earlier samples.
    fn put_sample(&self, interval: &Interval<'_>, sample: &mut Vec<u8>) -> u64 {
        if interval.active.is_empty() {
            Part::Empty.put(sample);
        }
        let mut repeated_bytes = 0;
        for &index in interval.active {
            let Some(cue) = self.document.block(self.blocks[index]).as_cue() else { continue };
            let (now, length_before) = (interval.ticks.start, sample.len());
            let is_first = self.times[index].start == now;
            if is_first {
                self.put_comments(index, sample);
            }
            match self.dialect {
                Dialect::Published => put_published(&cue, index as u32 + 1, now, sample),
                Dialect::Draft => put_draft(&cue, now, sample),
            }
            if !is_first {
                repeated_bytes += (sample.len() - length_before) as u64;
            }
        }
        repeated_bytes
    }
}

fn piece<'a>(cue: &Cue<'a>, text: &'a str) -> Piece<'a> {
    let (id, settings) = (cue.id.as_bytes(), cue.settings.as_bytes());
    Piece { id, settings, text: text.as_bytes(), ..Piece::default() }
}

/// Every cue has a source id, so that twins which touch are never taken for one.
fn put_published(cue: &Cue<'_>, source_id: u32, now: i64, sample: &mut Vec<u8>) {
    let clock =
        inner_time::find(cue.text, Syntax::Standard).next().map(|_| Timestamp::new(now).clock());
    let current_time = clock.as_ref().map_or(&[][..], |clock| clock.as_bytes());
    let source_id = &source_id.to_be_bytes();
    Part::Piece(Piece { source_id, current_time, ..piece(cue, cue.text) }).put(sample);
}

fn put_draft(cue: &Cue<'_>, now: i64, sample: &mut Vec<u8>) {
    let since_start = now - cue.start.to_millis();
    let mut text = inner_time::rewrite(cue.text, Syntax::Standard, |millis| Some(millis - now));
    // As in the draft's example, a continuation marks the text ahead of its first timestamp as past.
    if let Some(first) = inner_time::find(cue.text, Syntax::Standard).next()
        && since_start > 0
        && first.tag.start > 0
    {
        let start = Timestamp { millis: -since_start, ..first.timestamp };
        text = Cow::from(format!("<{}>{text}", start.clock().as_str()));
    }
    Part::Piece(Piece { is_continuation: since_start > 0, ..piece(cue, &text) }).put(sample);
}
