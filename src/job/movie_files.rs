//! A movie in one file, or in an init file and its segments, read as one.

use std::num::NonZeroU32;

use super::formats::{Document, Format};
use super::input::{Input, ReadSeek};
use super::load::{ReadOptions, not_a_segment};
use crate::base::encoding;
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::carriage::{Carriage, Dialect, StoredSample, UnpackOptions};
use crate::container::mp4::boxes::Source;
use crate::container::mp4::presentation::present;
use crate::container::mp4::read::{self, Movie, Samples};
use crate::container::mp4::{FourCc, Sample, SampleEntry, Track};

type FileSource = Source<Box<dyn ReadSeek>>;

/// The inputs, of which one is open at a time: a stream can have thousands of segments.
pub(super) struct MovieFiles<'a> {
    inputs: &'a mut [Input],
    open: Option<(u32, FileSource)>,
}

impl<'a> MovieFiles<'a> {
    pub(super) fn new(inputs: &'a mut [Input]) -> Self {
        Self { inputs, open: None }
    }

    /// Runs `read` on one of the files, and names that file in any error.
    fn with<T>(&mut self, file: u32, read: impl FnOnce(&mut FileSource) -> Result<T>) -> Result<T> {
        let input = &mut self.inputs[file as usize];
        let result = match &mut self.open {
            Some((open, source)) if *open == file => read(source),
            slot => input
                .open()
                .and_then(Source::new)
                .and_then(|new| read(&mut slot.insert((file, new)).1)),
        };
        result.map_err(|error| error.in_file(input.name()))
    }

    /// Moves the file that describes the tracks to the front, since a shell may sort it last.
    /// `None` if there are only segments, and no `timescale` to read them by.
    pub(super) fn movie(&mut self, timescale: Option<NonZeroU32>) -> Result<Option<Movie>> {
        for file in 0..self.inputs.len() {
            if let Some(movie) =
                self.with(file as u32, |source| expect_mp4(source).and_then(Movie::read))?
            {
                self.inputs[..=file].rotate_right(1);
                self.open = self.open.take().map(|(_, source)| (0, source));
                return Ok(Some(movie));
            }
        }
        timescale
            .map(|timescale| self.with(0, |source| assume_movie(source, timescale)))
            .transpose()
    }

    pub(super) fn require_movie(&mut self, timescale: Option<NonZeroU32>) -> Result<Movie> {
        self.movie(timescale)?.ok_or_else(|| {
            Error::usage("this is a segment, which does not say how its times are counted")
                .with_hint("give its init file too, or --timescale (often 1000)")
        })
    }

    pub(super) fn samples(
        &mut self,
        movie: &Movie,
        track: &Track,
        findings: &mut Findings,
    ) -> Result<Samples> {
        let mut samples = self.with(0, |source| movie.samples(track.id, source))?;
        for file in 1..self.inputs.len() as u32 {
            self.with(file, |source| {
                if !movie.is_fragmented {
                    return Err(not_a_segment());
                }
                if !samples.add_fragments(expect_mp4(source)?, file)? {
                    return Err(Error::usage(format!(
                        "the file has no fragment of track {}",
                        track.id
                    ))
                    .with_hint("give one init file, and segments that belong to it"));
                }
                Ok(())
            })?;
        }
        Ok(samples.finish(findings))
    }

    /// Runs `read` on the bytes of a sample, and places any error there.
    pub(super) fn with_sample<T>(
        &mut self,
        (samples, sample): (&Samples, &Sample),
        place: impl FnOnce() -> Place,
        read: impl FnOnce(&StoredSample<'_>) -> Result<T>,
    ) -> Result<T> {
        let (offset, subsample_sizes) = (sample.offset, samples.subsample_sizes(sample));
        let result = self.with(sample.file, |source| {
            read(&StoredSample { bytes: source.bytes(sample.range())?, offset, subsample_sizes })
        });
        result.map_err(|error| error.at(place()))
    }

    pub(super) fn unpack(
        &mut self,
        movie: &Movie,
        (track, carriage): (&Track, &dyn Carriage),
        samples: &Samples,
        options: &ReadOptions,
        findings: &mut Findings,
    ) -> Result<(Document, Option<Dialect>)> {
        let encoding = options.encoding.as_deref().map(encoding::by_label).transpose()?;
        let items = match carriage.uses_items() {
            true => self.with(0, |source| movie.items(track.id, source))?,
            false => Vec::new(),
        };
        let ReadOptions { utf16_offsets, document_times, .. } = *options;
        let options = UnpackOptions { utf16_offsets, encoding, document_times, items };
        let mut unpacker = carriage.unpacker(track, options, findings)?;
        present(track, &samples.list, movie.tick(), findings, |showing, findings| {
            let push = |stored: &StoredSample<'_>| unpacker.push(showing, stored, findings);
            self.with_sample((samples, showing.sample), || showing.place(), push)
        })?;
        let dialect = unpacker.dialect();
        Ok((unpacker.finish(findings)?, dialect))
    }
}

fn expect_mp4(source: &mut FileSource) -> Result<&mut FileSource> {
    match source.bytes(0..source.length().min(8))? {
        [] => Err(Error::malformed("the file is empty")),
        head if read::recognizes(head) => Ok(source),
        _ => Err(not_a_segment()),
    }
}

/// Makes up the init file of a segment, telling the format from its first sample.
fn assume_movie(source: &mut FileSource, timescale: NonZeroU32) -> Result<Movie> {
    let id = read::first_track_id(source)?.unwrap_or(1);
    let entries = vec![SampleEntry::new(FourCc::default(), [])];
    let probe = Movie::assumed(Track { id, entries, ..Track::new(FourCc::default(), timescale) });
    let samples = probe.samples(id, source)?;
    let first = samples.finish(&mut Findings::new()).list.first().map_or(0..0, Sample::range);
    let bytes = source.bytes(first)?;
    let track = Format::carriages().find_map(|(_, carriage)| carriage.assume_track(bytes));
    let track = track.ok_or_else(|| {
        Error::unsupported("the segment's samples are in no format that cuebox reads")
    })?;
    Ok(Movie::assumed(Track { id, timescale, ..track }))
}

pub(super) fn has_text(track: &Track) -> bool {
    track.is_text() || Format::of_track(track).is_some()
}

/// The track with `id`, or else the only one that has subtitles.
pub(super) fn choose_track(movie: &Movie, id: Option<u32>) -> Result<&Track> {
    if let Some(id) = id {
        let missing = || with_tracks(Error::usage(format!("the movie has no track {id}")), movie);
        return movie.tracks.iter().find(|track| track.id == id).ok_or_else(missing);
    }
    let subtitles: Vec<_> =
        movie.tracks.iter().filter(|track| has_text(track) && !track.is_chapters).collect();
    match subtitles[..] {
        [] => Err(no_subtitles(movie)),
        [track] => Ok(track),
        _ => Err(Error::usage(format!("the movie has several text tracks: {}", list(subtitles)))
            .with_hint("choose one with --track, or use `extract` for all")),
    }
}

pub(super) fn no_subtitles(movie: &Movie) -> Error {
    with_tracks(Error::usage("the movie has no subtitles"), movie)
}

fn with_tracks(error: Error, movie: &Movie) -> Error {
    if movie.tracks.is_empty() {
        error
    } else {
        error.with_hint(format!("its tracks are {}", list(&movie.tracks)))
    }
}

fn list<'a>(tracks: impl IntoIterator<Item = &'a Track>) -> String {
    let describe = |track: &Track| {
        let marks =
            [(track.forced, ", forced"), (track.sdh, ", sdh"), (track.is_chapters, ", chapters")];
        let marks: String = marks.into_iter().filter(|mark| mark.0).map(|mark| mark.1).collect();
        format!(
            "{} ({}, {}{marks})",
            track.id,
            track.codec().unwrap_or(track.handler),
            track.language
        )
    };
    tracks.into_iter().map(describe).collect::<Vec<_>>().join(", ")
}
