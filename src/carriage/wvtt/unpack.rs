//! Export: from samples to a document.

use std::borrow::Cow;

use twox_hash::XxHash3_64;

use super::entry::{self, Entry};
use super::file_order::FileOrder;
use super::sample::{self, Part, Piece};
use super::{Dialect, rules};
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::carriage::Unpacker;
use crate::container::mp4::Track;
use crate::container::mp4::presentation::Showing;
use crate::format::TextDocument;
use crate::format::webvtt::inner_time::{self, Syntax};
use crate::format::webvtt::timestamp::Timestamp;
use crate::format::webvtt::{Block, Cue, Document};
use crate::model::join::Joiner;
use crate::model::timing::Timing;

pub(super) struct WvttUnpacker {
    entries: Vec<Option<Entry>>,
    builder: Builder,
}

struct Builder {
    document: Document,
    joiner: Joiner,
    /// The text of `vtta` boxes, which goes ahead of the next new cue.
    comments: String,
    /// Whether `comments` came from our own writer, and so is whole blocks.
    comments_are_ours: bool,
    order: FileOrder,
}

impl WvttUnpacker {
    pub(super) fn new(track: &Track, findings: &mut Findings) -> Result<Self> {
        let (entries, document) = entry::read_all(track, findings)?;
        let is_ours = matches!(&entries[..], [Some(entry)] if entry.is_ours());
        let order = FileOrder::new(is_ours, document.blocks().len());
        let (joiner, comments) = Default::default();
        let builder = Builder { document, joiner, comments, comments_are_ours: is_ours, order };
        Ok(Self { entries, builder })
    }
}

impl Unpacker for WvttUnpacker {
    fn push(
        &mut self,
        showing: &Showing<'_>,
        sample: &[u8],
        findings: &mut Findings,
    ) -> Result<()> {
        let Some(Some(entry)) = self.entries.get(showing.sample.entry as usize) else {
            return Err(Error::unsupported("the track changes from wvtt to another format"));
        };
        let timing = Timing { start: showing.start, end: showing.end, line: None };
        if showing.start < showing.end {
            self.builder.joiner.advance(showing.start, showing.end);
        }
        for part in sample::parts(sample, showing.sample.offset) {
            match part? {
                Part::Piece(piece) if timing.can_be_carried(findings) => {
                    self.builder.add_piece(&piece, entry, showing, findings);
                }
                Part::Additional(text) => {
                    let text = sample::decode(text, || showing.place(), findings);
                    self.builder.comments.extend([&text, "\n\n"]);
                }
                Part::Piece(_) | Part::Empty => {}
            }
        }
        Ok(())
    }

    fn dialect(&self) -> Option<Dialect> {
        self.entries.iter().flatten().next().map(|entry| entry.dialect)
    }

    fn finish(self: Box<Self>, findings: &mut Findings) -> Box<dyn TextDocument> {
        let mut builder = self.builder;
        builder.flush_comments(findings);
        builder.order.restore(&mut builder.document);
        Box::new(builder.document)
    }
}

impl Builder {
    fn add_piece(
        &mut self,
        piece: &Piece<'_>,
        entry: &Entry,
        showing: &Showing<'_>,
        findings: &mut Findings,
    ) {
        let [id, settings, stored_text] = [piece.id, piece.settings, piece.text]
            .map(|bytes| sample::decode(bytes, || showing.place(), findings));
        let is_relative = entry.dialect == Dialect::Draft || piece.is_continuation;
        let text = with_absolute_times(&stored_text, piece, is_relative, showing, findings);

        // Pieces with no source id, as other makers write them, are joined by content alone.
        let scope = if piece.source_id.is_empty() { &[][..] } else { &entry.label };
        let seed = hash(0, [scope, piece.source_id, id.as_bytes(), settings.as_bytes()]);
        let fingerprint = |text: &str| hash(seed, [text.trim_end_matches('\n').as_bytes()]);
        let whole = fingerprint(&text);
        let resumed = if piece.is_continuation {
            let unmarked = || without_leading_timestamp(&text).map(fingerprint);
            self.joiner.resume(whole).or_else(|| self.joiner.resume(unmarked()?))
        } else {
            (!is_relative).then(|| self.joiner.resume(whole)).flatten()
        };
        if let Some(index) = resumed {
            self.drop_repeated_comments(index);
            return self.document.set_end(index, showing.end);
        }

        // Timestamps must not precede their cue, as they would in one that has lost its start.
        let start = showing.start.to_millis();
        let text = if showing.follows_cut || piece.is_continuation {
            inner_time::rewrite(&text, Syntax::Standard, |millis| {
                (millis >= start).then_some(millis)
            })
        } else {
            Cow::from(&*text)
        };
        let mut cue = Cue::new(showing.start, showing.end, &text);
        (cue.id, cue.settings) = (&id, &settings);
        self.flush_comments(findings);
        let index = self.document.blocks().len();
        self.document.push_cue(cue, findings);
        if self.document.blocks().len() > index {
            self.joiner.begin(whole, index);
            self.order.record(piece.source_id, index, showing.offset);
        }
    }

    /// A packager that cuts a sample in two copies its comments along with its cues.
    fn drop_repeated_comments(&mut self, cue: usize) {
        if !self.comments.is_empty()
            && let Some(above) =
                cue.checked_sub(1).and_then(|index| self.document.block(index).as_text())
            && self.comments.trim_end().ends_with(above.trim_start_matches("NOTE "))
        {
            self.comments.clear();
        }
    }

    fn flush_comments(&mut self, findings: &mut Findings) {
        if self.comments.is_empty() {
            return;
        }
        let parsed = Document::parse_blocks(&self.comments);
        let is_sound = |block| match block {
            Block::Cue(_) => false,
            Block::Ignored(_) => self.comments_are_ours,
            _ => true,
        };
        let blocks = if parsed.blocks().all(is_sound) { parsed } else { as_note(&self.comments) };
        let follows_cue = self.document.timings().next().is_some();
        for block in blocks.blocks() {
            let block = match block {
                Block::Style(text) | Block::Region(text) if follows_cue => Block::Ignored(text),
                block => block,
            };
            self.document.push_block(block, findings);
        }
        self.comments.clear();
    }
}

/// Any text as one comment, which no parser can take for a cue.
fn as_note(text: &str) -> Document {
    let lines: Vec<_> = text.split(['\n', '\r']).filter(|line| !line.is_empty()).collect();
    let text = lines.join("\n").replace("-->", "-- >");
    Document::parse_blocks(&format!("NOTE {}", text.strip_prefix("NOTE ").unwrap_or(&text)))
}

fn hash<const N: usize>(seed: u64, fields: [&[u8]; N]) -> u64 {
    fields.into_iter().fold(seed, XxHash3_64::oneshot_with_seed)
}

fn without_leading_timestamp(text: &str) -> Option<&str> {
    let first = inner_time::find(text, Syntax::Standard).next()?;
    (first.tag.start == 0).then(|| &text[first.tag.end..])
}

/// Puts the inner timestamps on the movie's timeline, without those that would be negative.
fn with_absolute_times<'a>(
    text: &'a str,
    piece: &Piece<'_>,
    is_relative: bool,
    showing: &Showing<'_>,
    findings: &mut Findings,
) -> Cow<'a, str> {
    // The inner time at which the sample starts. With no `ctim`, inner times are the media's.
    let origin = if is_relative { Some(0) } else { current_time(piece, showing, findings) };
    let sample_start = showing.track.time(showing.sample.start).to_millis();
    let shift = origin.map_or(0, |origin| sample_start - origin) + showing.offset.to_millis();
    if shift == 0 && !is_relative {
        return text.into();
    }
    let syntax = if is_relative { Syntax::Signed } else { Syntax::Standard };
    inner_time::rewrite(text, syntax, |millis| Some(millis + shift).filter(|&moved| moved >= 0))
}

fn current_time(piece: &Piece<'_>, showing: &Showing<'_>, findings: &mut Findings) -> Option<i64> {
    if piece.current_time.is_empty() {
        return None;
    }
    let written = sample::decode(piece.current_time, || showing.place(), findings);
    let timestamp = Timestamp::parse(written.trim());
    if timestamp.is_none() {
        let message = "the `ctim` is no timestamp, so the times in the cue were taken as they are";
        findings.report(&rules::BAD_CUE_TIME, showing.place(), message);
    }
    timestamp.map(|timestamp| timestamp.millis)
}
