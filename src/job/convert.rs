//! `convert`: subtitles in any format to any other.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::formats::{Document, Form, Format};
use super::input::Input;
use super::load::{Loaded, ReadOptions, load};
use super::movie_files::{MovieFiles, choose_track};
use super::rules;
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::language::Language;
use crate::base::output::write_whole;
use crate::base::place::Place;
use crate::base::time::Time;
use crate::carriage::{Dialect, PackOptions};
use crate::container::mp4::{Reader, Track, Writer};

/// How to convert. Options that describe a track apply when the result is an MP4.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// How to read the inputs.
    pub read: ReadOptions,
    /// The format to write. Without it, the output's extension decides.
    pub to: Option<Format>,
    /// Moves every cue by this much, to the nearest millisecond.
    pub shift: Time,
    /// Writes nothing if anything would be lost.
    pub strict: bool,
    /// The track's language. Without it, that of the track that was read, or `und`.
    pub language: Option<Language>,
    /// The track's name. Without it, that of the track that was read.
    pub name: Option<String>,
    /// Marks the track as shown even with subtitles turned off.
    pub forced: bool,
    /// Marks the track as meant for the deaf and hard of hearing.
    pub sdh: bool,
    /// The dialect of a `wvtt` track.
    pub dialect: Dialect,
    /// Writes a fragmented file, with fragments this long.
    pub fragment_duration: Option<Time>,
}

/// Where a job writes to.
#[non_exhaustive]
pub enum Output<'a> {
    /// A file, which appears whole or not at all.
    File(&'a Path),
    /// A stream, to which nothing is written until the result is ready.
    Writer(&'a mut dyn Write),
}

impl std::fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File(path) => f.debug_tuple("File").field(path).finish(),
            Self::Writer(_) => f.write_str("Writer"),
        }
    }
}

/// What a conversion did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The format that was read.
    pub from: Format,
    /// The format that was written.
    pub to: Format,
    /// How many cues were written.
    pub cues: usize,
    /// What was noticed, and what was lost.
    pub findings: Findings,
}

/// Converts one file, or an init file followed by its segments.
///
/// ```
/// use cuebox::{ConvertOptions, Format, Input, Output, convert};
///
/// let webvtt = "WEBVTT\n\nNOTE Kept.\n\n00:00:01.000 --> 00:00:02.000\n<v Ship>Ahoy\n";
/// let mut options = ConvertOptions::default();
/// let (mut mp4, mut back) = (Vec::new(), Vec::new());
///
/// options.to = Some(Format::Wvtt);
/// convert([Input::from_reader("in", webvtt.as_bytes())?], Output::Writer(&mut mp4), &options)?;
/// options.to = Some(Format::WebVtt);
/// convert([Input::from_reader("mp4", &mp4[..])?], Output::Writer(&mut back), &options)?;
/// assert_eq!(back, webvtt.as_bytes());
/// # Ok::<(), cuebox::Error>(())
/// ```
///
/// # Errors
/// An input cannot be read, the options do not suit it, the output cannot be written, or
/// [`ConvertOptions::strict`] met a loss.
pub fn convert(
    inputs: impl IntoIterator<Item = impl Into<Input>>,
    output: Output<'_>,
    options: &ConvertOptions,
) -> Result<Conversion> {
    let mut inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
    let path = if let Output::File(path) = output { Some(path) } else { None };
    let in_output = |error: Error| if let Some(path) = path { error.in_file(path) } else { error };
    let asked = asked_format(path, options.to).map_err(in_output)?;
    refuse_to_replace(&inputs, path).map_err(in_output)?;

    let prepared = prepare(&mut inputs, asked, options);
    let (result, conversion) = prepared.map_err(|error| match inputs.first() {
        Some(first) => error.in_file(first.name()),
        None => error,
    })?;
    let write = |out: &mut dyn Write| match (&result, options.fragment_duration) {
        (Prepared::Text(document), _) => document.write(out),
        (Prepared::Track(writer), None) => writer.write(out),
        (Prepared::Track(writer), Some(duration)) => writer.write_fragmented(out, duration),
    };
    match output {
        Output::File(path) => write_whole(path, write).map_err(in_output)?,
        Output::Writer(out) => write(out)?,
    }
    Ok(conversion)
}

/// The result, ready to be written.
enum Prepared {
    Text(Document),
    Track(Writer),
}

/// The format to write; `None` for an MP4, in which each format takes its own carriage.
fn asked_format(path: Option<&Path>, to: Option<Format>) -> Result<Option<Format>> {
    if path.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("3gp"))
    {
        return Err(Error::unsupported("a 3GP file needs tx3g, which cuebox does not write")
            .with_hint("write an .mp4"));
    }
    match (to, path.and_then(Format::of_extension)) {
        (Some(to), Some(implied)) if to.is_text() && !implied.is_text() => {
            Err(Error::usage(format!("{to} is a text file, but the output is named as an MP4"))
                .with_hint(format!("use --to {} for a track", to.in_mp4())))
        }
        (Some(to), _) => Ok(Some(to)),
        (None, Some(implied)) => Ok(implied.is_text().then_some(implied)),
        (None, None) => Err(Error::usage("the output's name does not tell its format")
            .with_hint(format!("give --to with one of {}", Format::list()))),
    }
}

fn refuse_to_replace(inputs: &[Input], output: Option<&Path>) -> Result<()> {
    let Some(output) = output.and_then(|path| path.canonicalize().ok()) else { return Ok(()) };
    if inputs.iter().any(|input| input.real_path().as_ref() == Some(&output)) {
        return Err(would_replace_input());
    }
    // `film.srt` lies beside `film.mp4` in most libraries.
    let existing = output.is_file().then(|| File::open(&output).ok()).flatten();
    let movie = existing.and_then(|file| Reader::new(file).ok());
    if movie.is_some_and(|movie| movie.tracks().iter().any(|track| !track.is_text())) {
        return Err(Error::usage("the output would replace a movie that has video or audio")
            .with_hint("write to another name or folder"));
    }
    Ok(())
}

pub(super) fn would_replace_input() -> Error {
    Error::usage("the output would replace an input").with_hint("write to another name or folder")
}

fn prepare(
    inputs: &mut [Input],
    asked: Option<Format>,
    options: &ConvertOptions,
) -> Result<(Prepared, Conversion)> {
    let mut findings = Findings::new();
    let (from, mut document, source_track) = read(inputs, &options.read, &mut findings)?;
    if document.timings().next().is_none() {
        findings.report(&rules::NO_CUES, Place::whole(), "the input has no cues");
    }
    if options.shift != Time::ZERO {
        document.shift(Time::from_millis(options.shift.to_millis()), &mut findings);
    }

    let to = asked.unwrap_or(from.in_mp4());
    let (cues, prepared) = match to.form() {
        Form::Text(form) => {
            note_track_options(options, &mut findings);
            let document = (form.adopt)(document, &mut findings);
            document.timings().for_each(|timing| timing.note_if_never_shown(&mut findings));
            (document.timings().count(), Prepared::Text(document))
        }
        Form::Track(carriage) => {
            let cues = document.timings().filter(|timing| timing.start < timing.end).count();
            let pack_options = PackOptions {
                label: &|track| label(track, source_track.as_ref(), options),
                dialect: options.dialect,
                fragment_duration: options.fragment_duration,
            };
            (cues, Prepared::Track(carriage.pack(document, &pack_options, &mut findings)?))
        }
    };
    if options.strict && findings.has_loss() {
        return Err(Error::loss(findings));
    }
    Ok((prepared, Conversion { from, to, cues, findings }))
}

/// The subtitles of the inputs and, if they were in a track, that track.
fn read(
    inputs: &mut [Input],
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<(Format, Document, Option<Track>)> {
    if let Loaded::Text(format, document) = load(inputs, options, findings)? {
        return Ok((format, document, None));
    }
    let mut files = MovieFiles::new(inputs);
    let movie = files.movie(options.timescale)?.ok_or_else(|| {
        Error::usage("this is a segment, which does not say how its times are counted")
            .with_hint("give its init file too, or --timescale (often 1000)")
    })?;
    let track = choose_track(&movie, options.track)?;
    if options.timescale.is_some_and(|timescale| timescale != track.timescale) {
        let message =
            format_args!("the init file's timescale, {}, overrides --timescale", track.timescale);
        findings.report(&rules::UNUSED_OPTION, Place::whole(), message);
    }
    let (format, carriage) = Format::of_track(track).ok_or_else(|| {
        let codec = track.codec().unwrap_or(track.handler);
        Error::unsupported(format!("the track is {codec}, which cuebox does not read"))
            .at(Place::in_track(track.id))
    })?;
    let samples = files.samples(&movie, track, findings)?;
    let (document, _) = files.unpack(&movie, (track, carriage), &samples, findings)?;
    Ok((format, document, Some(track.clone())))
}

fn label(track: &mut Track, source: Option<&Track>, options: &ConvertOptions) {
    let language = options.language.as_ref().or(source.map(|source| &source.language));
    track.language = language.cloned().unwrap_or_default();
    track.name =
        options.name.clone().or_else(|| source?.name.clone()).filter(|name| !name.is_empty());
    track.forced = options.forced || source.is_some_and(|source| source.forced);
    track.sdh = options.sdh || source.is_some_and(|source| source.sdh);
}

fn note_track_options(options: &ConvertOptions, findings: &mut Findings) {
    let given = [
        options.language.is_some().then_some("--lang"),
        options.name.is_some().then_some("--name"),
        options.forced.then_some("--forced"),
        options.sdh.then_some("--sdh"),
        (options.dialect != Dialect::default()).then_some("--dialect"),
        options.fragment_duration.is_some().then_some("--fragment-duration"),
    ];
    let given: Vec<_> = given.into_iter().flatten().collect();
    if !given.is_empty() {
        let message = format_args!("a text file has no use for {}", given.join(", "));
        findings.report(&rules::UNUSED_OPTION, Place::whole(), message);
    }
}
