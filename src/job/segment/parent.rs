//! The manifest of a video, which tells how long a new track must be and gets it added.

use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::{fs, path};

use super::SegmentOptions;
use super::package::Package;
use super::target::Target;
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::limits::MAX_TEXT_BYTES;
use crate::base::output::write_whole;
use crate::base::place::Place;
use crate::base::time::Time;
use crate::container::manifest::{Clock, Period, Protocol, Site, dash, hls, url};
use crate::container::{mp4, mpeg_ts};
use crate::job::convert::would_replace_input;
use crate::job::input::Input;
use crate::job::movie_files::MovieFiles;
use crate::job::rules;
use crate::job::stream::Surroundings;

/// Enough of a transport stream to hold its first picture.
const PROBE_BYTES: u64 = 1 << 20;

/// An MPD or a multivariant playlist to add a track to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parent {
    /// The manifest.
    pub manifest: PathBuf,
    /// Where its copy goes. The URLs in that are relative to the folder of the manifest.
    pub copy: PathBuf,
    /// Changes the manifest itself, and makes no copy.
    pub in_place: bool,
}

impl Parent {
    /// The copy of `film.mpd` is `film.subtitled.mpd`, beside it.
    pub fn new(manifest: impl Into<PathBuf>) -> Self {
        let manifest: PathBuf = manifest.into();
        let extension = manifest.extension().unwrap_or_default().to_string_lossy();
        let copy = manifest.with_extension(format!("subtitled.{extension}").trim_end_matches('.'));
        Self { manifest, copy, in_place: false }
    }
}

pub(super) struct OpenParent {
    text: Text,
    manifest: Input,
    output: PathBuf,
}

enum Text {
    Dash(dash::Parent),
    Hls(hls::Parent),
}

impl OpenParent {
    /// Gives `target` what the options leave open.
    pub(super) fn new(
        parent: &Parent,
        options: &SegmentOptions,
        target: &mut Target,
        findings: &mut Findings,
    ) -> Result<Self> {
        let mut manifest = Input::from(&parent.manifest);
        let text = read(&mut manifest).map_err(|error| error.in_file(&parent.manifest))?;
        let output = if parent.in_place { &parent.manifest } else { &parent.copy };
        if !parent.in_place && output.canonicalize().ok() == manifest.real_path() {
            return Err(would_replace_input()
                .with_hint("give --in-place to change it")
                .in_file(output));
        }
        let mut own = Findings::new();
        let duration = match &text {
            Text::Dash(mpd) => {
                mpd.duration.ok_or_else(|| Error::usage("the manifest states no duration"))
            }
            Text::Hls(playlist) => {
                let surroundings = Surroundings::new(&manifest, &options.read);
                let url = &playlist.variant_url;
                let video = surroundings.playlist(url, &|text| hls::media_playlist(text, url));
                let periods = video.as_deref().unwrap_or_default();
                target.media_start = options
                    .media_start
                    .unwrap_or_else(|| media_start(periods, &surroundings, &mut own));
                video.map(|periods| {
                    periods.last().and_then(|last| last.segments.last()?.end).unwrap_or_default()
                })
            }
        };
        let duration = options.duration.map_or(duration, Ok);
        let duration = duration
            .map_err(|error| error.with_hint("give --duration").in_file(&parent.manifest))?;
        target.duration = Some(duration);
        findings.merge(own.within(&Place::in_file(&parent.manifest)));
        Ok(Self { text, manifest, output: output.clone() })
    }

    pub(super) fn protocol(&self) -> Protocol {
        if matches!(self.text, Text::Dash(_)) { Protocol::Dash } else { Protocol::Hls }
    }

    pub(super) fn real_path(&self) -> Option<PathBuf> {
        self.manifest.real_path()
    }

    /// Returns where it was written.
    pub(super) fn write(self, package: &Package, findings: &mut Findings) -> Result<PathBuf> {
        let home = self.manifest.folder().unwrap_or(Path::new(".")).canonicalize()?;
        let folder = package.folder.canonicalize()?;
        let mut note = |message: String| {
            findings.report(&rules::MANIFEST_URLS, Place::in_file(&self.output), message);
        };
        if path::absolute(&self.output)?.parent().and_then(|own| own.canonicalize().ok()).as_ref()
            != Some(&home)
        {
            note(format!(
                "its URLs are relative to the folder of {}, so serve it from there",
                self.manifest.name().display()
            ));
        }
        let text = match &self.text {
            Text::Hls(playlist) => playlist
                .with(&package.offer, &(relative_url(&home, &folder) + &package.playlist_name())),
            Text::Dash(mpd) => mpd.with(&package.offer, |base| {
                if !url::is_remote(base) && !base.starts_with('/') {
                    return relative_url(&home.join(url::decode(url::folder(base))), &folder);
                }
                let relative = relative_url(&home, &folder);
                note(format!(
                    "its BaseURL makes players look for the segments in {}{relative}",
                    url::folder(base)
                ));
                relative
            }),
        };
        let write = |file: &mut fs::File| Ok(file.write_all(text.as_bytes())?);
        write_whole(&self.output, write).map_err(|error| error.in_file(&self.output))?;
        Ok(self.output)
    }
}

/// The bytes are not decoded as other text is, since they must come out again as they are.
fn read(manifest: &mut Input) -> Result<Text> {
    let text = String::from_utf8(manifest.first_bytes(MAX_TEXT_BYTES)?);
    let text = text.map_err(|_| Error::unsupported("this is not a manifest in UTF-8"))?;
    match Protocol::of(&text) {
        Some(Protocol::Dash) => dash::Parent::new(text).map(Text::Dash),
        Some(Protocol::Hls) => hls::Parent::new(text).map(Text::Hls),
        None => Err(Error::unsupported("this is neither a DASH manifest nor an HLS playlist")),
    }
}

/// HLS lines its tracks up by their timestamps alone, so ours must start where the video's do.
fn media_start(video: &[Period], surroundings: &Surroundings, findings: &mut Findings) -> Time {
    let mut note = |message| findings.report(&rules::VIDEO_CLOCK, Place::whole(), message);
    if video.iter().skip(1).any(|period| matches!(period.clock, Clock::Restarts)) {
        note("the video has discontinuities, and players may place cues wrongly after the first");
    }
    video.first().and_then(|first| first_timestamp(first, surroundings)).unwrap_or_else(|| {
        note(
            "the video's first timestamp could not be read; if it is not zero, give --media-start",
        );
        Time::ZERO
    })
}

fn first_timestamp(period: &Period, surroundings: &Surroundings) -> Option<Time> {
    let locations = period.init.iter().chain([&period.segments.first()?.location]);
    let mut inputs =
        locations.map(|location| surroundings.find(location).ok()?).collect::<Option<Vec<_>>>()?;
    let head = inputs.last_mut()?.first_bytes(PROBE_BYTES).ok()?;
    if !mp4::read::recognizes(&head) {
        return mpeg_ts::first_time(&head).filter(|_| mpeg_ts::recognizes(&head));
    }
    let mut files = MovieFiles::new(&mut inputs);
    let movie = files.movie(None).ok()??;
    let track = movie.video().or(movie.tracks.first())?;
    Some(files.samples(&movie, track, &mut Findings::new()).ok()?.start(track))
}

/// From one folder to another, ending in a slash unless it is empty. Both are absolute.
fn relative_url(from: &Path, to: &Path) -> String {
    let mut base = Vec::new();
    for part in from.components() {
        match part {
            Component::ParentDir => base.truncate(base.len().saturating_sub(1)),
            _ => base.push(part),
        }
    }
    let common = base.iter().zip(to.components()).take_while(|(own, other)| *own == other).count();
    let down = to
        .components()
        .skip(common)
        .map(|part| url::encode(&part.as_os_str().to_string_lossy()) + "/");
    "../".repeat(base.len() - common) + &down.collect::<String>()
}
