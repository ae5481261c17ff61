//! Import: from a document to samples.

use std::ops::Range;

use super::sample::{Part, Piece};
use super::{Dialect, HANDLER, TIMESCALE, entry};
use crate::base::error::Result;
use crate::base::finding::Findings;
use crate::base::text::excerpt;
use crate::carriage::{Cutter, PackOptions};
use crate::container::mp4::{Track, Writer};
use crate::format::rules::LOST_COMMENT;
use crate::format::webvtt::inner_time::{self, Syntax};
use crate::format::webvtt::timestamp::Timestamp;
use crate::format::webvtt::{Cue, Document};
use crate::model::split::{Interval, Splitter, Timed};

pub(super) fn pack(
    document: &Document,
    options: &PackOptions,
    findings: &mut Findings,
) -> Result<(Writer, usize)> {
    let packer = Packer::new(document, options.dialect, findings);
    let cutter = Cutter::new(options, TIMESCALE)?;
    cutter.check_end(packer.end)?;

    let config = packer.config();
    let entries = vec![entry::build(&config, options.dialect)];
    // 14496-30, Layout: text lies closer to the viewer than video, which is on layer 0.
    let mut writer = Writer::new(Track { entries, layer: -1, ..Track::new(HANDLER, TIMESCALE) });
    let blocks = 0..document.blocks().len();
    if packer.is_in_order {
        packer.push_samples(blocks, cutter, &mut writer)?;
    } else {
        let mut by_start: Vec<_> = blocks.collect();
        by_start.sort_by_key(|&index| packer.carried_millis(index).map(|millis| millis.start));
        packer.push_samples(by_start.into_iter(), cutter, &mut writer)?;
    }
    if options.dialect == Dialect::Published {
        entry::add_label(&mut writer);
    }
    Ok((writer, packer.cues))
}

struct Packer<'a> {
    document: &'a Document,
    dialect: Dialect,
    /// The index of the first block that is a cue and can be carried, or else past the last.
    first_cue: usize,
    /// Whether the file has its cues in order of start.
    is_in_order: bool,
    /// When the last cue ends.
    end: i64,
    /// How many can be carried.
    cues: usize,
}

impl<'a> Packer<'a> {
    /// Reports what cannot be carried.
    fn new(document: &'a Document, dialect: Dialect, findings: &mut Findings) -> Self {
        let first_cue = document.blocks().len();
        let mut packer = Self { document, dialect, first_cue, is_in_order: true, end: 0, cues: 0 };
        let mut last_start = 0;
        for index in 0..document.blocks().len() {
            if let Some(millis) = packer.carried_millis(index) {
                packer.first_cue = packer.first_cue.min(index);
                packer.is_in_order &= last_start <= millis.start;
                packer.end = packer.end.max(millis.end);
                packer.cues += 1;
                last_start = millis.start;
            } else if let Some(cue) = packer.cue(index) {
                cue.timing().report_left_out(findings);
            } else if dialect == Dialect::Draft && index > packer.first_cue {
                let quoted = excerpt(document.text(index));
                let message = format_args!("{quoted} was left out: the draft has no place for it");
                findings.report(&LOST_COMMENT, document.place(index), message);
            }
        }
        packer
    }

    fn carried_millis(&self, block: usize) -> Option<Range<i64>> {
        self.document.millis(block).filter(|millis| !millis.is_empty())
    }

    fn cue(&self, block: usize) -> Option<Cue<'a>> {
        self.document.block(block).as_cue()
    }

    fn config(&self) -> String {
        let blocks =
            (0..self.first_cue).filter_map(|index| self.document.block(index).as_leading_text());
        blocks.fold(self.document.header().to_owned(), |config, block| config + "\n\n" + &block)
    }

    /// The blocks that are no cues between `block` and the carried cue before it.
    fn text_before(&self, block: usize) -> impl Iterator<Item = &'a str> {
        let previous = (0..block).rfind(|&index| self.carried_millis(index).is_some());
        let between = previous.map_or(0, |index| index + 1)..block;
        between.filter_map(|index| self.document.block(index).as_text())
    }

    /// `blocks` are indices, in which the cues are in order of start.
    fn push_samples(
        &self,
        blocks: impl Iterator<Item = usize>,
        mut cutter: Cutter,
        writer: &mut Writer,
    ) -> Result<()> {
        let timed = |index| Some(Timed { index, ticks: self.carried_millis(index)?, cue: () });
        let mut splitter = Splitter::new(blocks.filter_map(timed));
        // Out of order, the ids tell the order of the file.
        let mut needs_id = vec![!self.is_in_order; self.document.blocks().len()];
        while let Some(interval) = splitter.next(|start| cutter.latest_end(start)) {
            let (Range { start, end }, mut repeated_bytes) = (interval.ticks.clone(), 0);
            self.find_twins(&interval, |index| needs_id[index] = true);
            writer.push_with(0, (end - start) as u32, |sample| {
                repeated_bytes = self.put_sample(&interval, &needs_id, sample);
            })?;
            cutter.count_repeat(repeated_bytes, start)?;
        }
        Ok(())
    }

    /// Finds cues with the same text that meet at the end of an interval, which a reader might
    /// take for one.
    fn find_twins(&self, interval: &Interval<'_>, mut found: impl FnMut(usize)) {
        let text = |timed: &Timed| (self.document.text(timed.index), timed.index);
        match (interval.active, interval.following) {
            ([], _) | (_, []) => {}
            ([ending], [starting]) if text(ending).0 != text(starting).0 => {}
            (active, following) => {
                let mut meeting: Vec<_> = active.iter().chain(following).map(text).collect();
                meeting.sort_unstable();
                let twins = meeting.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
                twins.flatten().for_each(|&(_, index)| found(index));
            }
        }
    }

    /// Returns how many of the bytes repeat cues of earlier samples.
    fn put_sample(
        &self,
        interval: &Interval<'_>,
        needs_id: &[bool],
        sample: &mut Vec<u8>,
    ) -> usize {
        if interval.active.is_empty() {
            Part::Empty.put(sample);
        }
        let (now, mut repeated_bytes) = (interval.ticks.start, 0);
        for &Timed { index, ref ticks, .. } in interval.active {
            let Some(cue) = &self.cue(index) else { continue };
            let length_before = sample.len();
            if ticks.start == now {
                self.put_comments(index, sample);
            }
            if self.dialect == Dialect::Draft {
                put_draft(cue, now, sample);
            } else {
                // Only cues that need an id get one, because MP4Box prints a line for each.
                let has_id = *ticks != interval.ticks || needs_id[index];
                put_published(cue, has_id.then_some(index as u32 + 1), now, sample);
            }
            if ticks.start < now {
                repeated_bytes += sample.len() - length_before;
            }
        }
        if interval.ticks.end == self.end {
            self.put_comments(self.document.blocks().len(), sample);
        }
        repeated_bytes
    }

    /// One box takes all the comments before a block, because MP4Box keeps only the last box.
    fn put_comments(&self, block: usize, sample: &mut Vec<u8>) {
        if block > self.first_cue
            && self.carried_millis(block - 1).is_none()
            && self.dialect == Dialect::Published
            && let Some(comments) =
                self.text_before(block).map(str::to_owned).reduce(|all, one| all + "\n\n" + &one)
        {
            Part::Additional(comments.as_bytes()).put(sample);
        }
    }
}

fn piece<'a>(cue: &Cue<'a>, text: &'a str) -> Piece<'a> {
    let (id, settings) = (cue.id.as_bytes(), cue.settings.as_bytes().into());
    Piece { id, settings, text: text.as_bytes(), ..Piece::default() }
}

fn put_published(cue: &Cue<'_>, source_id: Option<u32>, now: i64, sample: &mut Vec<u8>) {
    let source_id = source_id.map(u32::to_be_bytes);
    let has_inner_times = inner_time::find(cue.text, Syntax::Standard).next().is_some();
    let clock = has_inner_times.then(|| Timestamp::new(now).clock());
    let piece = Piece {
        source_id: source_id.as_ref().map_or(&[], |id| id),
        current_time: clock.as_ref().map_or(&[], |clock| clock.as_bytes()),
        ..piece(cue, cue.text)
    };
    Part::Piece(piece).put(sample);
}

fn put_draft(cue: &Cue<'_>, now: i64, sample: &mut Vec<u8>) {
    let since_start = now - cue.start.to_millis();
    // A tag with a minus means nothing in WebVTT, but would be read back as a time.
    let mut text =
        inner_time::rewrite(cue.text, Syntax::Signed, |millis| (millis >= 0).then(|| millis - now));
    // As in the draft's example, a continuation marks the text before its first timestamp as past.
    if let Some(first) = inner_time::find(cue.text, Syntax::Standard).next()
        && since_start > 0
        && first.tag.start > 0
    {
        let start = Timestamp { millis: -since_start, ..first.timestamp };
        text = format!("<{}>{text}", start.clock().as_str()).into();
    }
    Part::Piece(Piece { is_continuation: since_start > 0, ..piece(cue, &text) }).put(sample);
}
