//! The `moov` box (8.2): which tracks there are, and the defaults of their fragments.

use std::collections::HashMap;
use std::io::{Read, Seek};
use std::num::NonZeroU32;

use super::fragment::Defaults;
use super::samples::SampleList;
use super::{table, track};
use crate::base::error::{Error, Result};
use crate::base::place::Place;
use crate::base::time::Time;
use crate::container::mp4::boxes::{BoxPath, BoxView, Source, TopBox};
use crate::container::mp4::track::Track;

#[derive(Debug, Default)]
pub(crate) struct Movie {
    pub(crate) tracks: Vec<Track>,
    /// The duration of each track's media, where its header states one.
    pub(crate) durations: Vec<Option<Time>>,
    /// The precision of the durations in edit lists.
    pub(crate) tick: Time,
    pub(crate) is_fragmented: bool,
    /// From `mehd`; zero if there is none.
    pub(super) announced_duration: Time,
    /// From `trex`, by track id.
    pub(super) defaults: HashMap<u32, Defaults>,
    /// Kept so that only the tables of the tracks asked for are expanded.
    moov: Option<(TopBox, Vec<u8>)>,
}

impl Movie {
    /// `None` for a segment, which has fragments and no `moov` ahead of them.
    pub(crate) fn read(source: &mut Source<impl Read + Seek>) -> Result<Option<Self>> {
        let mut offset = 0;
        while let Some(top) = source.box_at(offset)? {
            match top.kind() {
                b"moov" => {
                    let movie = Self::parse(top, &source.load(&top)?)?;
                    movie.check_rest(source, top.body().end)?;
                    return Ok(Some(movie));
                }
                b"moof" => return Ok(None),
                _ => offset = top.body().end,
            }
        }
        Err(Error::malformed("the file ends without the box that describes its tracks")
            .at(BoxPath::of(&[b"moov"]).place(offset))
            .with_hint("the file is cut short, or was never finished"))
    }

    /// Finds out if a progressive movie is cut short. Fragments are checked as they are read.
    fn check_rest(&self, source: &mut Source<impl Read + Seek>, mut offset: u64) -> Result<()> {
        while !self.is_fragmented
            && let Some(top) = source.box_before_trailer(offset)?
        {
            if top.kind() == b"moof" {
                return Err(top.view(&[]).malformed("the movie has fragments, but no `mvex`"));
            }
            offset = top.body().end;
        }
        Ok(())
    }

    /// Whether `top`, in the file that `file` numbers, is the box that this was read from.
    pub(super) fn is_at(&self, file: u32, top: &TopBox) -> bool {
        file == 0 && self.moov.as_ref().is_some_and(|(own, _)| own.offset == top.offset)
    }

    /// A stream may repeat its init file, but fragments under another would be misread.
    pub(super) fn check_repeat(
        &self,
        top: TopBox,
        moov: &BoxView<'_>,
        track: &Track,
    ) -> Result<()> {
        let other = Self::parse(top, moov)?;
        if other.tracks.contains(track) && other.defaults == self.defaults {
            return Ok(());
        }
        Err(Error::unsupported("another movie starts here, and describes the track differently")
            .at(moov.place())
            .with_hint("convert each movie on its own"))
    }

    /// Stands in for the init file of segments that have none.
    pub(crate) fn assumed(track: Track) -> Self {
        Self { tracks: vec![track], durations: vec![None], is_fragmented: true, ..Self::default() }
    }

    fn parse(top: TopBox, moov: &BoxView<'_>) -> Result<Self> {
        let timescale = track::timescale_and_duration(&moov.require(b"mvhd")?)?.0;
        let usable_timescale = NonZeroU32::new(timescale).unwrap_or(NonZeroU32::MAX);
        let mut movie = Self { tick: Time::new(1, usable_timescale), ..Self::default() };
        for child in moov.children() {
            let child = child?;
            match child.kind() {
                b"trak" => {
                    let (track, duration) = track::read(&child, timescale)?;
                    movie.tracks.push(track);
                    movie.durations.push(duration);
                }
                b"mvex" => movie.read_extends(&child, usable_timescale)?,
                _ => {}
            }
        }
        movie.moov = Some((top, moov.body.to_vec()));
        Ok(movie)
    }

    fn read_extends(&mut self, mvex: &BoxView<'_>, timescale: NonZeroU32) -> Result<()> {
        self.is_fragmented = true;
        for child in mvex.children() {
            let child = child?;
            if child.kind() == b"trex" {
                let (track_id, defaults) = Defaults::from_trex(&child)?;
                self.defaults.insert(track_id, defaults);
            } else if child.kind() == b"mehd" {
                let mut fields = child.fields();
                let is_wide = fields.version_and_flags()?.0 == 1;
                let ticks = i64::try_from(fields.u32_or_u64(is_wide)?).unwrap_or(0);
                self.announced_duration = Time::new(ticks, timescale);
            }
        }
        Ok(())
    }

    /// The samples that `moov` itself lists, in a file of `length` bytes.
    pub(crate) fn table_samples(&self, track_id: u32, length: u64) -> Result<SampleList<'_>> {
        let index = self.tracks.iter().position(|track| track.id == track_id);
        let index = index.ok_or_else(|| Error::usage(format!("there is no track {track_id}")))?;
        let mut samples = SampleList::new(self, index, length);
        let Some((top, body)) = &self.moov else { return Ok(samples) };
        let mut traks = top.view(body).children().flatten().filter(|child| child.kind() == b"trak");
        if let Some(trak) = traks.nth(index) {
            let read = table::read(&trak, &mut samples);
            read.map_err(|error| error.at(Place::in_track(track_id)))?;
        }
        Ok(samples)
    }
}
