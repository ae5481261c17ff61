//! `extract`: every text track of a movie to a file of its own.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use super::batch::BatchItem;
use super::convert::{ConvertOptions, Output, deliver, refuse_to_replace};
use super::formats::Format;
use super::input::Input;
use super::labels::Labels;
use super::load::{ReadOptions, expect_movie};
use super::movie_files::{MovieFiles, choose_track, has_text, no_subtitles};
use super::subtitles::Subtitles;
use crate::base::error::{Error, Result};
use crate::base::time::Time;
use crate::container::mp4::Track;

/// What to extract, and as what.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExtractOptions {
    /// How to read the movie. With a track, only that one is written.
    pub read: ReadOptions,
    /// The format to write. Without it, `wvtt` becomes WebVTT, `stpp` TTML, and `tx3g` SRT.
    pub to: Option<Format>,
    /// Writes chapter lists too.
    pub chapters: bool,
    /// Moves every cue by this much, to the nearest millisecond.
    pub shift: Time,
    /// Does not write a track of which anything would be lost.
    pub strict: bool,
}

/// Writes each text track into `folder`, under a name such as `film.fr.forced.srt`, with its
/// images and fonts. A track that fails does not stop the rest.
///
/// # Errors
/// The movie cannot be read or has no such track, or the folder cannot be created.
pub fn extract(
    inputs: impl IntoIterator<Item = impl Into<Input>>,
    folder: &Path,
    options: &ExtractOptions,
) -> Result<Vec<BatchItem>> {
    let mut inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
    let input = inputs.first().ok_or_else(|| Error::usage("there is no input"))?.name().to_owned();
    extract_all(&mut inputs, &input, folder, options).map_err(|error| error.in_file(&input))
}

fn extract_all(
    inputs: &mut [Input],
    input: &Path,
    folder: &Path,
    options: &ExtractOptions,
) -> Result<Vec<BatchItem>> {
    expect_movie(&mut inputs[0].open()?)?;
    let real_inputs: Vec<_> = inputs.iter().filter_map(Input::real_path).collect();
    let mut files = MovieFiles::new(inputs);
    let movie = files.require_movie(options.read.timescale)?;
    let is_wanted = |track: &&Track| has_text(track) && (options.chapters || !track.is_chapters);
    let tracks: Vec<_> = match options.read.track {
        Some(id) => vec![choose_track(&movie, Some(id))?],
        None => movie.tracks.iter().filter(is_wanted).collect(),
    };
    if tracks.is_empty() {
        return Err(no_subtitles(&movie));
    }
    fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;

    let convert_options =
        ConvertOptions { shift: options.shift, strict: options.strict, ..Default::default() };
    let mut names = HashSet::new();
    let extract_one = |track: &Track| {
        let own = Format::of_track(track).map_or(Format::Srt, |(format, _)| format.as_text());
        let to = options.to.unwrap_or(own);
        let plain = file_name(input, track, false, to);
        let name =
            if names.insert(plain.clone()) { plain } else { file_name(input, track, true, to) };
        let output = folder.join(name);
        let result = refuse_to_replace(&real_inputs, &output)
            .and_then(|()| Subtitles::unpack(&mut files, &movie, track, &options.read))
            .and_then(|subtitles| {
                deliver(subtitles, Some(to), Output::File(&output), &convert_options)
            })
            .map_err(|error| error.in_file(input));
        BatchItem { input: input.to_owned(), track: Some(track.id), output, result }
    };
    Ok(tracks.into_iter().map(extract_one).collect())
}

/// Of a track, only its language tag goes into the name, and that has no separator in it.
fn file_name(movie: &Path, track: &Track, has_id: bool, to: Format) -> OsString {
    let mut name =
        movie.file_stem().filter(|stem| *stem != "-").unwrap_or("subtitles".as_ref()).to_owned();
    if track.is_chapters {
        name.push(".chapters");
    }
    if has_id {
        name.push(format!(".{}", track.id));
    }
    name.push(format!("{}.{}", Labels::file_name_parts(track), to.extension()));
    name
}
