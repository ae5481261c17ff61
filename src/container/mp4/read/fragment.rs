//! Movie fragments (8.8).

use std::io::{Read, Seek};

use super::movie::Movie;
use super::samples::{SampleList, Stated};
use crate::base::error::{Error, Result};
use crate::base::place::Place;
use crate::container::mp4::boxes::{BoxPath, BoxView, DAMAGED_FILE_HINT, Fields, Source, TopBox};
use crate::container::mp4::flags::{tfhd, trun};

/// What a sample has unless its run says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Defaults {
    description: Option<u32>,
    duration: Option<u32>,
    size: Option<u32>,
    flags: Option<u32>,
}

impl Defaults {
    /// The track's id, and its defaults.
    pub(super) fn from_trex(trex: &BoxView<'_>) -> Result<(u32, Self)> {
        let mut fields = trex.fields();
        fields.version_and_flags()?;
        let id = fields.u32()?;
        let mut next = || fields.u32().map(Some);
        Ok((
            id,
            Self {
                description: next()?,
                duration: next()?,
                size: next()?,
                flags: next().ok().flatten(),
            },
        ))
    }
}

pub(crate) fn cut_short(offset: u64) -> Error {
    Error::malformed("the file ends inside a fragment")
        .at(BoxPath::of(&[b"moof"]).place(offset))
        .with_hint(DAMAGED_FILE_HINT)
}

/// The id of the track that a segment's first fragment belongs to.
pub(crate) fn first_track_id(source: &mut Source<impl Read + Seek>) -> Result<Option<u32>> {
    let Some(moof) = first_box(source, b"moof")? else { return Ok(None) };
    let traf = source.load(&moof)?.require(b"traf")?;
    Ok(Some(FragmentHeader::read(&traf)?.track_id))
}

/// Looks no further than the first whole fragment.
pub(crate) fn first_box(
    source: &mut Source<impl Read + Seek>,
    kind: &[u8; 4],
) -> Result<Option<TopBox>> {
    let mut offset = source.start();
    while !source.is_cut_at(offset)?
        && let Some(top) = source.box_at(offset)?
    {
        if top.kind() == kind {
            return Ok(Some(top));
        } else if top.kind() == b"moof" && kind != b"mdat" {
            break;
        }
        offset = top.body().end;
    }
    Ok(None)
}

/// What became of reading the fragments of a file.
pub(crate) struct Added {
    /// The track has a part in one.
    pub(crate) is_found: bool,
    /// Where the box starts that the file ends in. The samples that are whole have been added.
    pub(crate) cut: Option<u64>,
}

impl SampleList<'_> {
    /// As [`Self::add_fragments`], for the movie's own file, which may not be cut short.
    pub(crate) fn add_whole_fragments(
        &mut self,
        source: &mut Source<impl Read + Seek>,
    ) -> Result<()> {
        let Some(offset) = self.add_fragments(source, 0)?.cut else { return Ok(()) };
        Err(source.box_at(offset).err().unwrap_or_else(|| cut_short(offset)))
    }

    /// Adds the track's samples from every fragment of a file, which `file` numbers.
    pub(crate) fn add_fragments(
        &mut self,
        source: &mut Source<impl Read + Seek>,
        file: u32,
    ) -> Result<Added> {
        let (mut offset, mut is_found) = (source.start(), false);
        if !self.movie.is_fragmented {
            return Ok(Added { is_found, cut: None });
        }
        self.enter_file(file, source.start()..source.length());
        while !source.is_cut_at(offset)?
            && let Some(top) = source.box_at(offset)?
        {
            offset = top.body().end;
            match top.kind() {
                b"moof" => {
                    self.may_be_cut = offset == source.length() || source.is_cut_at(offset)?;
                    let added = self.add_fragment(&source.load(&top)?);
                    is_found |= added.map_err(|error| error.at(Place::in_track(self.track.id)))?;
                }
                b"moov" if !self.movie.is_at(file, &top) => {
                    self.movie.check_repeat(&source.load(&top)?, self.track)?;
                }
                _ => top.view(&[]).refuse_zeros()?,
            }
        }
        let is_cut = offset < source.length() || self.has_lost_samples;
        Ok(Added { is_found, cut: is_cut.then_some(offset) })
    }

    fn add_fragment(&mut self, moof: &BoxView<'_>) -> Result<bool> {
        let mut is_found = false;
        // 8.8.7.1: with no base of its own, a track's data follows that of the track before.
        let mut data_end = moof.offset;
        for traf in moof.children() {
            let traf = traf?;
            if traf.kind() != b"traf" {
                continue;
            }
            let mut header = FragmentHeader::read(&traf)?;
            header.inherit(self.movie.defaults.get(&header.track_id).copied().unwrap_or_default());
            let is_ours = header.track_id == self.track.id;
            if is_ours {
                self.set_clock(&traf, &header)?;
                self.follow_sequence(moof);
            }
            let follows_moof = header.flags & tfhd::BASE_IS_MOOF != 0;
            let base = header.base.unwrap_or(if follows_moof { moof.offset } else { data_end });
            let first = self.len();
            data_end = self.add_runs(&traf, &header, base)?;
            if is_ours {
                self.add_subsamples(&traf, first)?;
            }
            is_found |= is_ours;
        }
        Ok(is_found)
    }

    /// Where there are other tracks, their fragments take numbers too.
    fn follow_sequence(&mut self, moof: &BoxView<'_>) {
        let mfhd = moof.child(b"mfhd").ok().flatten().filter(|_| self.movie.tracks.len() == 1);
        let number = mfhd.and_then(|mfhd| Some(u32::from_be_bytes(*mfhd.body.last_chunk()?)));
        let last = std::mem::replace(&mut self.sequence, number);
        if last.zip(number).is_some_and(|(last, number)| number.saturating_sub(last) > 1) {
            self.after_skips.insert(self.clock);
        }
    }

    /// A fragment that states no time follows the one before.
    fn set_clock(&mut self, traf: &BoxView<'_>, header: &FragmentHeader) -> Result<()> {
        if let Some(mut fields) =
            traf.child(b"tfdt")?.map(|tfdt| tfdt.fields()).or_else(|| smooth_time(traf))
        {
            let (version, _) = fields.version_and_flags()?;
            self.clock = fields.u32_or_u64(version == 1)?.cast_signed();
        }
        if header.flags & tfhd::DURATION_IS_EMPTY != 0 {
            self.clock = self.clock.saturating_add(header.defaults.duration.unwrap_or(0).into());
        }
        Ok(())
    }

    /// Returns where the data of the runs ends.
    fn add_runs(&mut self, traf: &BoxView<'_>, header: &FragmentHeader, base: u64) -> Result<u64> {
        let mut position = base;
        for child in traf.children() {
            let child = child?;
            if child.kind() != b"trun" {
                continue;
            }
            let mut run = Run::read(child, header.defaults)?;
            if let Some(data_offset) = run.data_offset {
                position = base
                    .checked_add_signed(data_offset.into())
                    .ok_or_else(|| child.malformed("the run's data would lie outside the file"))?;
            }
            if header.track_id != self.track.id {
                position = position.saturating_add(run.total_size()?);
                continue;
            }
            self.reserve(run.count, &child)?;
            for _ in 0..run.count {
                let stated = run.next_sample(position)?;
                self.push(&stated, &child)?;
                position += u64::from(stated.size);
            }
        }
        Ok(position)
    }
}

/// Whether a sample of the track is marked as no sync sample in this part of a fragment (8.8.3.1).
pub(super) fn has_non_sync(traf: &BoxView<'_>, movie: &Movie, track_id: u32) -> Result<bool> {
    const NON_SYNC: u32 = 0x1_0000;
    let mut header = FragmentHeader::read(traf)?;
    header.inherit(movie.defaults.get(&header.track_id).copied().unwrap_or_default());
    let runs = traf.children().flatten().filter(|own| own.kind() == b"trun");
    for view in runs.filter(|_| header.track_id == track_id) {
        let mut run = Run::read(view, header.defaults)?;
        // With no flags of their own, all samples after the first are alike.
        let count = if run.flags & trun::FLAGS == 0 { run.count.min(2) } else { run.count };
        (0..count).try_for_each(|_| run.next_sample(0).map(drop))?;
        if run.sample_flags & NON_SYNC != 0 {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The fields of the box that stands for `tfdt` in Smooth Streaming, and starts as that does.
fn smooth_time<'a>(traf: &BoxView<'a>) -> Option<Fields<'a>> {
    const TFXD: u128 = 0x6d1d9b05_42d5_44e6_80e2_141daff757b2;
    let boxes = traf.children().flatten().filter(|child| child.kind() == b"uuid");
    boxes
        .map(|uuid| uuid.fields())
        .find_map(|mut fields| (fields.array().ok()? == TFXD.to_be_bytes()).then_some(fields))
}

/// `tfhd`
struct FragmentHeader {
    flags: u32,
    track_id: u32,
    base: Option<u64>,
    defaults: Defaults,
}

impl FragmentHeader {
    fn read(traf: &BoxView<'_>) -> Result<Self> {
        let mut fields = traf.require(b"tfhd")?.fields();
        let (_, flags) = fields.version_and_flags()?;
        let track_id = fields.u32()?;
        let base = (flags & tfhd::BASE_OFFSET != 0).then(|| fields.u64()).transpose()?;
        let defaults = Defaults {
            description: fields.u32_if(flags & tfhd::DESCRIPTION != 0)?,
            duration: fields.u32_if(flags & tfhd::DURATION != 0)?,
            size: fields.u32_if(flags & tfhd::SIZE != 0)?,
            flags: fields.u32_if(flags & tfhd::FLAGS != 0)?,
        };
        Ok(Self { flags, track_id, base, defaults })
    }

    fn inherit(&mut self, track: Defaults) {
        let own = &mut self.defaults;
        own.description = own.description.or(track.description);
        own.duration = own.duration.or(track.duration);
        own.size = own.size.or(track.size);
        own.flags = own.flags.or(track.flags);
    }
}

/// `trun`
struct Run<'a> {
    view: BoxView<'a>,
    entries: Fields<'a>,
    flags: u32,
    count: u32,
    data_offset: Option<i32>,
    defaults: Defaults,
    /// Those of the first sample, until it has been read.
    first_sample_flags: Option<u32>,
    /// All the bits that are set in the flags of the samples so far.
    sample_flags: u32,
}

impl<'a> Run<'a> {
    fn read(view: BoxView<'a>, defaults: Defaults) -> Result<Self> {
        let mut entries = view.fields();
        let (_, flags) = entries.version_and_flags()?;
        let count = entries.u32()?;
        let data_offset = entries.u32_if(flags & trun::DATA_OFFSET != 0)?.map(u32::cast_signed);
        let first_sample_flags = entries.u32_if(flags & trun::FIRST_SAMPLE_FLAGS != 0)?;
        let per_sample = trun::DURATION | trun::SIZE | trun::FLAGS | trun::COMPOSITION_OFFSET;
        entries.check_room(count, u64::from((flags & per_sample).count_ones()) * 32)?;
        Ok(Self {
            view,
            entries,
            flags,
            count,
            data_offset,
            defaults,
            first_sample_flags,
            sample_flags: 0,
        })
    }

    fn next_sample(&mut self, offset: u64) -> Result<Stated> {
        let mut field = |flag| self.entries.u32_if(self.flags & flag != 0);
        let duration = field(trun::DURATION)?.or(self.defaults.duration);
        let size = field(trun::SIZE)?.or(self.defaults.size);
        let flags = self.first_sample_flags.take().or(field(trun::FLAGS)?).or(self.defaults.flags);
        self.sample_flags |= flags.unwrap_or(0);
        let composition_offset = field(trun::COMPOSITION_OFFSET)?.unwrap_or(0).cast_signed();
        let (duration, size) = duration.zip(size).ok_or_else(|| {
            self.view.malformed("the run leaves its durations or sizes to a `trex` that is missing")
        })?;
        // Some writers leave the default at 0 in a track with one description.
        let description = self.defaults.description.unwrap_or(1).max(1);
        Ok(Stated { offset, size, duration, composition_offset, description })
    }

    /// For the run of another track, which may claim any number of samples.
    fn total_size(&mut self) -> Result<u64> {
        if self.flags & trun::SIZE == 0 {
            return Ok(u64::from(self.count) * u64::from(self.defaults.size.unwrap_or(0)));
        }
        self.defaults.duration.get_or_insert(0);
        (0..self.count).map(|_| Ok(u64::from(self.next_sample(0)?.size))).sum()
    }
}
