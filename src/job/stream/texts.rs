//! A track in plain text files: segments of WebVTT or TTML, or one file for a whole period.

use std::path::Path;

use super::{Files, Reading, rebase};
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::base::time::Time;
use crate::carriage::stpp::Stpp;
use crate::carriage::webvtt_segments::{Joined, Run, Segment, join};
use crate::carriage::{Carriage, StoredSample};
use crate::container::manifest::Clock;
use crate::container::mp4::Sample;
use crate::container::mp4::presentation::Showing;
use crate::format::webvtt::{self, Document};
use crate::job::formats::Format;
use crate::job::info::TrackInfo;
use crate::job::input::Input;
use crate::job::load::{ReadOptions, other_format};
use crate::job::movie_files::unpacker;
use crate::job::rules;
use crate::job::subtitles::Subtitles;

const SIGNATURE: &str = "WEBVTT";

pub(super) fn read(
    periods: &mut [Files],
    options: &ReadOptions,
    mut findings: Findings,
) -> Result<Reading> {
    let first = &mut periods[0].segments[0];
    let text = read_text(first, options, &mut Findings::new())?;
    match (Format::of_text(&text), &mut *periods) {
        (Some((format, form)), [Files { clock: Clock::Stated { offset, .. }, segments, .. }])
            if segments.len() == 1 =>
        {
            let (file, mut own) = (&mut segments[0], Findings::new());
            let document = (form.parse)(read_text(file, options, &mut own)?, options, &mut own);
            let document = document.map_err(|error| error.in_file(file.name()))?;
            findings.merge(own.within(&Place::in_file(file.name())));
            let mut subtitles = Subtitles::of_text(format, document, file, options, findings);
            subtitles.shift(*offset);
            Ok(Reading { subtitles, described: TrackInfo::default() })
        }
        (Some((Format::Ttml, _)), _) => read_ttml(periods, &text, options, findings),
        _ => {
            let runs = periods.iter_mut().map(|files| read_run(files, options, &mut findings));
            let joined = join(&runs.collect::<Result<Vec<_>>>()?, &mut findings);
            Ok(from_joined(joined, options, findings))
        }
    }
}

pub(super) fn from_joined(
    joined: Joined,
    options: &ReadOptions,
    mut findings: Findings,
) -> Reading {
    let shift = rebase(joined.start, options, &mut findings);
    let mut subtitles = Subtitles::new(Format::WebVtt, Box::new(joined.document), findings);
    subtitles.shift(shift);
    Reading { subtitles, described: TrackInfo::default() }
}

pub(super) fn read_text(
    input: &mut Input,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<String> {
    let mut own = Findings::new();
    let text = match other_format(&input.head()?).filter(|what| !what.contains("XML")) {
        Some(what) => Err(Error::unsupported(format!("the segment is {what}, and not subtitles"))),
        None => input.text(options.encoding.as_deref(), &mut own),
    };
    findings.merge(own.within(&Place::in_file(input.name())));
    text.map_err(|error| error.in_file(input.name()))
}

fn read_run(files: &mut Files, options: &ReadOptions, findings: &mut Findings) -> Result<Run> {
    let header = files.init.as_mut().map(|init| read_text(init, options, findings)).transpose()?;
    let mut texts = Vec::new();
    for input in &mut files.segments {
        let text = read_text(input, options, findings)?;
        // A header may be in an init file, or only in the first byte range of a file.
        let lacks_header = (header.is_some() || input.is_part()) && !webvtt::recognizes(&text);
        texts.push(match lacks_header {
            true => format!("{}\n\n{text}\n", header.as_deref().unwrap_or(SIGNATURE)),
            false => text,
        });
    }
    let mut segments = parse_segments(files.segments.iter().map(Input::name).zip(texts), findings)?;
    for (segment, &(start, end)) in segments.iter_mut().zip(&files.slots) {
        segment.slot = Some(start..end.unwrap_or(start));
    }
    Ok(Run { clock: files.clock, segments })
}

/// One segment for each text.
pub(super) fn parse_segments<'a>(
    texts: impl Iterator<Item = (&'a Path, String)>,
    findings: &mut Findings,
) -> Result<Vec<Segment>> {
    let texts: Vec<_> = texts.collect();
    let is_open = |text: &str| !text.ends_with(['\n', '\r']);
    // Only where its fellows end their last line does one that does not look cut short.
    let has_one_open =
        texts.len() > 1 && texts.iter().filter(|(_, text)| is_open(text)).count() == 1;
    let last = texts.len().saturating_sub(1);
    let parse = |(index, (name, mut text)): (usize, (&Path, String))| {
        let mut own = Findings::new();
        let has_no_header = text.len() < SIGNATURE.len() && SIGNATURE.starts_with(&text);
        if has_no_header || (index == last && has_one_open && is_open(&text)) {
            let message = "the segment is cut short; the cues before the cut were read";
            own.report(&rules::CUT_SHORT, Place::whole(), message);
            let whole = ["\n\n", "\n\r\n"].iter().filter_map(|blank| text.rfind(blank)).max();
            text = whole.map_or(SIGNATURE, |end| &text[..end]).to_owned();
        }
        let document = Document::parse(text, &mut own).map_err(|error| error.in_file(name))?;
        let map = document.timestamp_map(&mut own);
        findings.merge(own.within(&Place::in_file(name)));
        Ok(Segment { document, map, slot: None })
    };
    texts.into_iter().enumerate().map(parse).collect()
}

/// Each file is what a sample of `stpp` would hold.
fn read_ttml(
    periods: &mut [Files],
    first: &str,
    options: &ReadOptions,
    mut findings: Findings,
) -> Result<Reading> {
    let track = &Stpp
        .assume_track(first.as_bytes())
        .ok_or_else(|| Error::malformed("the segment is not TTML"))?;
    let mut unpacker = unpacker((track, &Stpp), Vec::new(), options, &mut findings)?;
    let shift = rebase(periods[0].slots[0].0, options, &mut findings);
    let mut index = 0;
    for files in periods {
        let offset =
            if let Clock::Stated { offset, .. } = files.clock { offset } else { Time::ZERO };
        for (input, &(start, end)) in files.segments.iter_mut().zip(&files.slots) {
            let text = read_text(input, options, &mut findings)?;
            let (begin, end) = (
                (start - offset).to_millis(),
                end.map_or(i64::MAX, |end| (end - offset).to_millis()),
            );
            let duration = u32::try_from(end.saturating_sub(begin)).unwrap_or(u32::MAX);
            let sample = &Sample {
                start: begin,
                duration,
                entry: 0,
                offset: 0,
                size: text.len() as u32,
                file: 0,
            };
            let offset = offset + shift;
            let (start, end) =
                (track.time(sample.start) + offset, track.time(sample.end()) + offset);
            let showing = Showing { track, sample, index, start, end, offset, follows_cut: false };
            let stored = StoredSample { bytes: text.as_bytes(), offset: 0, subsample_sizes: &[] };
            unpacker
                .push(&showing, &stored, &mut findings)
                .map_err(|error| error.in_file(input.name()))?;
            index += 1;
        }
    }
    let document = unpacker.finish(&mut findings)?;
    Ok(Reading {
        subtitles: Subtitles::new(Format::Ttml, document, findings),
        described: TrackInfo::default(),
    })
}
