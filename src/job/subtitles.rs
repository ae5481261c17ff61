//! Subtitles that have been read, on their way to a text file or a track.

use std::path::{Path, PathBuf};

use super::formats::{Document, Form, Format};
use super::input::Input;
use super::labels::Labels;
use super::load::{Loaded, ReadOptions, load};
use super::movie_files::{MovieFiles, choose_track};
use super::{resource_files, rules};
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::language::Language;
use crate::base::place::Place;
use crate::base::time::Time;
use crate::carriage::PackOptions;
use crate::container::mp4::read::Movie;
use crate::container::mp4::{Track, Writer};

pub(super) struct Subtitles {
    pub(super) format: Format,
    pub(super) document: Document,
    /// Those of the track that they were in, or of the document.
    pub(super) labels: Labels,
    /// Where the files are that a text file refers to.
    folders: Vec<PathBuf>,
    pub(super) findings: Findings,
}

/// Subtitles in their new format, ready to be written.
pub(super) enum Prepared {
    Text(Document),
    Track(Box<Writer>),
}

impl Subtitles {
    /// From a text file, or from the one chosen track of a movie.
    pub(super) fn read(inputs: &mut [Input], options: &ReadOptions) -> Result<Self> {
        let mut findings = Findings::new();
        if let Loaded::Text(format, document) = load(inputs, options, &mut findings)? {
            let labels = Labels { language: document.language(), ..Labels::default() };
            let folders = options.resource_folder.as_deref().into_iter().chain(inputs[0].folder());
            let folders = folders.map(Path::to_owned).collect();
            return Ok(Self { format, document, labels, folders, findings });
        }
        let mut files = MovieFiles::new(inputs);
        let movie = files.require_movie(options.timescale)?;
        Self::unpack(&mut files, &movie, choose_track(&movie, options.track)?, options)
    }

    pub(super) fn unpack(
        files: &mut MovieFiles<'_>,
        movie: &Movie,
        track: &Track,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut findings = Findings::new();
        if options.timescale.is_some_and(|timescale| timescale != track.timescale) {
            let message = format_args!(
                "the init file's timescale, {}, overrides --timescale",
                track.timescale
            );
            findings.report(&rules::UNUSED_OPTION, Place::whole(), message);
        }
        let (format, carriage) = Format::of_track(track).ok_or_else(|| {
            let codec = track.codec().unwrap_or(track.handler);
            Error::unsupported(format!("the track is {codec}, which cuebox does not read"))
                .at(Place::in_track(track.id))
        })?;
        let samples = files.samples(movie, track, &mut findings)?;
        let (document, _) =
            files.unpack(movie, (track, carriage), &samples, options, &mut findings)?;
        let mut labels = Labels::of(track);
        if track.language == Language::default() {
            labels.language = document.language();
        }
        Ok(Self { format, document, labels, folders: Vec::new(), findings })
    }

    /// Reads the images and fonts of a text file, if the format `to` can hold them.
    pub(super) fn load_resources(&mut self, to: Format) -> Result<()> {
        match self.document.linked().filter(|_| self.format == to.as_text()) {
            Some(linked) => resource_files::load(linked, &self.folders, to.is_text()),
            None => Ok(()),
        }
    }

    pub(super) fn shift(&mut self, by: Time) {
        if by != Time::ZERO {
            self.document.shift(Time::from_millis(by.to_millis()), &mut self.findings);
        }
    }

    /// Readies them for a movie that ends at `end`.
    pub(super) fn fit_into(&mut self, end: Time) {
        self.document.offer_end(end);
        let first = self.document.timings().min_by_key(|timing| timing.start);
        if let Some(first) = first.filter(|first| first.start >= end) {
            let message = format_args!(
                "the first cue, at {}, is after the movie's end, {end}; --shift moves the cues",
                first.start
            );
            self.findings.report(&rules::AFTER_MOVIE, first.place(), message);
        }
    }

    /// The result, and how many cues it has.
    pub(super) fn prepare(
        self,
        to: Format,
        options: &PackOptions,
    ) -> Result<(Prepared, usize, Findings)> {
        let Self { format, document, mut findings, .. } = self;
        if format.in_mp4() != to.in_mp4() && document.is_only_images() {
            return Err(Error::unsupported(format!(
                "the subtitles are images, and {to} holds only text"
            ))
            .with_hint(format!(
                "write {} or {}; cuebox does not read the letters in images",
                format.as_text(),
                format.in_mp4()
            )));
        }
        let (prepared, cues) = match to.form() {
            Form::Text(form) => {
                let document = (form.adopt)(document, &mut findings);
                let timings =
                    document.timings().inspect(|timing| timing.note_if_never_shown(&mut findings));
                let cues = timings.count();
                (Prepared::Text(document), cues)
            }
            Form::Track(form) => {
                let (writer, cues) = form.carriage.pack(document, options, &mut findings)?;
                (Prepared::Track(writer.into()), cues)
            }
        };
        if cues == 0 {
            findings.report(&rules::NO_CUES, Place::whole(), "the result has no cues");
        }
        Ok((prepared, cues, findings))
    }
}
