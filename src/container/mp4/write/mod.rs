//! Writing a file that has one text track.

use std::io::{BufWriter, Write};
use std::slice;

use super::boxes::{FourCc, Header, PutBox, SizeField};
use super::track::Track;
use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_LOADED_BYTES, MAX_SAMPLES};
use crate::base::time::{Grid, Time};

mod fragment;
mod guest;
mod movie;
mod table;

/// Gathers the samples of a text track, and writes them as a file. The same samples give the
/// same bytes: no date is recorded.
#[derive(Debug)]
pub struct Writer {
    track: Track,
    samples: Vec<Pushed>,
    data: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
struct Pushed {
    /// From 1.
    description: u32,
    duration: u32,
    size: u32,
}

impl Writer {
    /// The longest sample that every reader takes: some treat a duration as signed.
    pub(crate) const LONGEST_SAMPLE: i64 = i32::MAX as i64;

    /// A track with no samples yet.
    pub fn new(track: Track) -> Self {
        Self { track, samples: Vec::new(), data: Vec::new() }
    }

    /// Appends a sample that starts when the last one ends, and lasts `duration` ticks.
    /// `entry` is an index into [`Track::entries`].
    ///
    /// # Errors
    /// The track has no such entry, or the sample is one too many or too large.
    pub fn push(&mut self, entry: u32, duration: u32, data: &[u8]) -> Result<()> {
        self.push_with(entry, duration, |out| out.put_bytes(data))
    }

    /// As [`Self::push`], for a sample that `put` builds in place.
    pub(crate) fn push_with(
        &mut self,
        entry: u32,
        duration: u32,
        put: impl FnOnce(&mut Vec<u8>),
    ) -> Result<()> {
        if entry as usize >= self.track.entries.len() {
            return Err(Error::usage(format!("the track has no sample entry {entry}")));
        }
        if self.samples.len() == MAX_SAMPLES {
            return Err(Error::limit(format!("the track would have over {MAX_SAMPLES} samples")));
        }
        let start = self.data.len();
        put(&mut self.data);
        let size = self.data.len() - start;
        if size as u64 > MAX_LOADED_BYTES {
            self.data.truncate(start);
            return Err(Error::limit(format!("a sample would have over {MAX_LOADED_BYTES} bytes")));
        }
        self.samples.push(Pushed { description: entry + 1, duration, size: size as u32 });
        Ok(())
    }

    /// The bytes of all samples so far.
    pub(crate) fn data(&self) -> &[u8] {
        &self.data
    }

    pub(crate) fn track_mut(&mut self) -> &mut Track {
        &mut self.track
    }

    /// Writes a progressive file, with `moov` ahead of the samples.
    ///
    /// # Errors
    /// `out` fails.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        let mut head = Vec::new();
        self.put_file_type(&mut head, b"isom");
        // Offsets are 32 bits wide unless the tables, however large, could push them past that.
        let is_wide = self.data.len() as u64 + MAX_LOADED_BYTES > u32::MAX.into();
        let mut offsets = table::ChunkOffsets::default();
        movie::put(&mut head, &self.track, self.duration(), false, |stbl| {
            offsets =
                table::put(stbl, &self.samples, slice::from_ref(&(0..self.samples.len())), is_wide);
        });
        mdat_header(self.data.len()).put(&mut head);
        offsets.add(head.len() as u64, &mut head);
        out.write_all(&head)?;
        out.write_all(&self.data)?;
        Ok(out.flush()?)
    }

    /// Writes a fragmented file. A fragment starts with the first sample at or after each
    /// multiple of `fragment_duration`, and wherever the sample entry changes.
    ///
    /// # Errors
    /// `fragment_duration` is less than a tick, or `out` fails.
    pub fn write_fragmented(&self, out: impl Write, fragment_duration: Time) -> Result<()> {
        let grid = Grid::new(fragment_duration, self.track.timescale)?;
        let mut out = BufWriter::with_capacity(64 * 1024, out);
        let mut head = Vec::new();
        self.put_file_type(&mut head, b"iso6");
        movie::put(&mut head, &self.track, self.duration(), true, |stbl| {
            table::put(stbl, &[], &[], false);
        });
        out.write_all(&head)?;

        let mut data = self.data.as_slice();
        for fragment in fragment::cut(&self.samples, grid) {
            let (own, rest) = data.split_at(total_size(fragment.samples) as usize);
            head.clear();
            fragment.put_head(&mut head, self.track.id, mdat_header(own.len()));
            out.write_all(&head)?;
            out.write_all(own)?;
            data = rest;
        }
        Ok(out.flush()?)
    }

    /// `earliest` is the first brand of the base format whose features the file keeps to.
    fn put_file_type(&self, out: &mut Vec<u8>, earliest: &[u8; 4]) {
        let is_3gp =
            (self.track.handler, self.track.codec()) == (FourCc(*b"text"), Some(FourCc(*b"tx3g")));
        let mut brands = vec![earliest, b"iso6", if is_3gp { b"3gp6" } else { b"mp42" }];
        brands.dedup();
        out.put_box(b"ftyp", |out| {
            out.put_bytes(if is_3gp { b"3gp6" } else { earliest });
            out.put_u32(0);
            brands.into_iter().for_each(|brand| out.put_bytes(brand));
        });
    }

    fn duration(&self) -> u64 {
        self.samples.iter().map(|sample| u64::from(sample.duration)).sum()
    }
}

fn total_size(samples: &[Pushed]) -> u64 {
    samples.iter().map(|sample| u64::from(sample.size)).sum()
}

fn mdat_header(length: usize) -> Header {
    Header::for_body(FourCc(*b"mdat"), length as u64, SizeField::Compact)
}
