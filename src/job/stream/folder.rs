//! Finds the subtitles in a folder that a stream was saved to.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::{Stream, Surroundings};
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::base::text::split_digits;
use crate::container::manifest::Protocol;
use crate::container::mp4;
use crate::format::webvtt;
use crate::job::input::Input;
use crate::job::load::ReadOptions;
use crate::job::rules;
use crate::job::sniff::{self, Role};

pub(in crate::job) enum Found {
    Stream(Stream),
    /// An init file and its segments, or WebVTT segments.
    Files(Vec<Input>),
}

/// A manifest counts if it lists the segments that are there. One saved from a live stream has
/// only the last few, and one saved from the web may name them by remote URLs.
pub(in crate::job) fn open(folder: &Path, options: &ReadOptions) -> Result<Found> {
    let is_visible = |path: &PathBuf| !name(path).starts_with('.') && path.is_file();
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Result<Vec<_>>>()?;
    paths.retain(is_visible);
    paths.sort_by_cached_key(|path| in_parts(path));

    let (mut manifests, mut movies, mut texts) = (Vec::new(), Vec::new(), Vec::new());
    for path in paths {
        let head = Input::from(&path).head()?;
        let text = String::from_utf8_lossy(&head).replace('\0', "");
        let text = text.trim_start_matches(char::REPLACEMENT_CHARACTER);
        match Protocol::of(text) {
            Some(protocol) => manifests.push((protocol, path)),
            None if mp4::read::recognizes(&head) => movies.push(path),
            None if webvtt::recognizes(text) => texts.push(path),
            None => {}
        }
    }
    // A timescale is for segments whose init file is lost.
    manifests.retain(|_| options.timescale.is_none());
    let media: Vec<_> = movies.iter().chain(&texts).collect();
    if let Some(stream) = fullest_manifest(manifests, &media, options)? {
        return Ok(Found::Stream(stream));
    }
    let movies = text_movies(&movies)?;
    let files = if movies.is_empty() { webvtt_segments(texts)? } else { movies };
    Ok(Found::Files(files.into_iter().map(Input::from).collect()))
}

fn fullest_manifest(
    manifests: Vec<(Protocol, PathBuf)>,
    media: &[&PathBuf],
    options: &ReadOptions,
) -> Result<Option<Stream>> {
    let real_media: Vec<_> = media.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let mut streams = Vec::new();
    for (protocol, path) in manifests {
        let mut input = Input::from(&path);
        let (text, surroundings) =
            (input.text(None, &mut Findings::new())?, Surroundings::new(&input, options));
        let Ok(stream) = Stream::from_manifest(protocol, &text, surroundings) else { continue };
        let listed = stream.real_paths();
        let families: HashSet<_> =
            listed.iter().map(|path| path.with_file_name(family(path))).collect();
        let is_left_out = |path: &PathBuf| {
            families.contains(&path.with_file_name(family(path))) && !listed.contains(path)
        };
        // Only a manifest that gives labels is known to list text, and not video.
        let is_labelled = protocol == Protocol::Dash || text.contains("#EXT-X-MEDIA:");
        let is_text = is_labelled || listed.iter().take(2).all(|path| holds_text(path));
        if !listed.is_empty() && is_text && !real_media.iter().any(is_left_out) {
            streams.push((listed, is_labelled, path, stream));
        }
    }
    streams
        .sort_by_key(|(listed, is_labelled, ..)| std::cmp::Reverse((listed.len(), *is_labelled)));
    if let [(fullest, ..), others @ ..] = &streams[..]
        && others.iter().any(|(listed, ..)| !listed.is_subset(fullest))
    {
        return Err(several("manifests", streams.iter().map(|(_, _, path, _)| path), "name one"));
    }
    Ok(streams.into_iter().next().map(|(.., stream)| stream))
}

fn holds_text(path: &Path) -> bool {
    let head = Input::from(path).head().unwrap_or_default();
    match mp4::read::recognizes(&head) {
        true => role(path).is_ok_and(|role| role.has_text),
        false => webvtt::recognizes(&String::from_utf8_lossy(&head)),
    }
}

fn role(path: &Path) -> Result<Role> {
    Input::from(path)
        .boxes()
        .and_then(|mut source| sniff::role(&mut source))
        .map_err(|error| error.in_file(path))
}

/// Leaves out the files of video and sound, if there are any.
fn text_movies(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let roles = paths.iter().map(|path| role(path)).collect::<Result<Vec<_>>>()?;
    let files = || paths.iter().zip(&roles);
    let inits: Vec<_> =
        files().filter(|(_, role)| role.is_init && role.has_text).map(|(path, _)| path).collect();
    if inits.iter().any(|init| {
        fs::metadata(init).ok().map(|own| own.len())
            != fs::metadata(inits[0]).ok().map(|own| own.len())
            || family(init) != family(inits[0])
    }) {
        return Err(several(
            "init files or movies",
            inits.into_iter(),
            "name one, and its segments",
        ));
    }
    // A segment that is cut short, or has video ahead of its text, is known by its name.
    let families: HashSet<_> =
        files().filter(|(_, role)| role.has_text).map(|(path, _)| family(path)).collect();
    let has_others = roles.iter().any(|role| role.is_init && !role.has_text) || inits.is_empty();
    let belongs = |(path, role): &(&PathBuf, &Role)| {
        role.has_text
            || (!role.is_init
                && (!has_others || (role.is_empty && families.contains(&family(path)))))
    };
    Ok(files().filter(belongs).map(|(path, _)| path.clone()).collect())
}

fn webvtt_segments(paths: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let mut families = BTreeMap::<_, Vec<_>>::new();
    paths.iter().for_each(|path| families.entry(family(path)).or_default().push(path.clone()));
    let mut numbered: Vec<_> = families.into_values().filter(|files| files.len() > 1).collect();
    let is_named_at_random = numbered.iter().map(Vec::len).sum::<usize>() * 2 <= paths.len();
    match numbered.len() {
        _ if paths.is_empty() => {
            Err(Error::usage("the folder has no subtitle segments, and no manifest that lists any")
                .with_hint("name the files in it"))
        }
        _ if is_named_at_random => Ok(paths),
        1 => Ok(numbered.remove(0)),
        _ => Err(several(
            "series of segments",
            numbered.iter().map(|files| &files[0]),
            "name the files of one",
        )),
    }
}

fn several<'a>(what: &str, paths: impl Iterator<Item = &'a PathBuf>, hint: &str) -> Error {
    let names: Vec<_> = paths.take(5).map(|path| name(path)).collect();
    Error::usage(format!("the folder has several {what} with subtitles: {}", names.join(", ")))
        .with_hint(hint)
}

/// WebVTT segments do not say what time they cover, so only their numbers show that one is missing.
pub(super) fn report_missing_numbers(inputs: &[Input], findings: &mut Findings) {
    let number =
        |input: &Input| in_parts(input.name()).into_iter().rev().find_map(|(_, number)| number);
    let mut numbered: Vec<_> =
        inputs.iter().filter_map(|input| Some((number(input)?, input.name()))).collect();
    numbered.sort_unstable();
    let steps = || numbered.windows(2).map(|pair| (pair[1].0 - pair[0].0, pair[0].1, pair[1].1));
    if steps().any(|(step, ..)| step == 1) {
        for (_, before, after) in steps().filter(|&(step, ..)| step > 1) {
            let message = format_args!("a segment is missing between this and {}", after.display());
            findings.report(&rules::MISSING_SEGMENT, Place::in_file(before), message);
        }
    }
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A file's name without its numbers.
pub(super) fn family(path: &Path) -> String {
    name(path).replace(|c: char| c.is_ascii_digit(), "")
}

/// Each run of text in a file's stem and the number after it, by which 2 sorts before 10.
fn in_parts(path: &Path) -> Vec<(String, Option<u128>)> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let (mut parts, mut rest) = (Vec::new(), &*stem);
    while !rest.is_empty() {
        let (text, after) =
            rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
        let (digits, after) = split_digits(after);
        parts.push((text.to_owned(), digits.parse().ok()));
        rest = after;
    }
    parts
}
