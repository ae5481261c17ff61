//! The sample tables of `stbl` (8.6, 8.7).

use super::samples::{SampleList, Stated};
use crate::base::error::{Error, Result};
use crate::container::big_endian;
use crate::container::mp4::boxes::{BoxView, Fields};

pub(super) fn read(stbl: &BoxView<'_>, samples: &mut SampleList<'_>) -> Result<()> {
    let size_box = match (stbl.child(b"stsz")?, stbl.child(b"stz2")?) {
        (Some(size_box), _) | (_, Some(size_box)) => size_box,
        // Some init files leave out the tables that would be empty.
        _ if samples.movie.is_fragmented => return Ok(()),
        _ => stbl.require(b"stsz")?,
    };
    let sizes = Sizes::read(&size_box)?;
    samples.reserve(sizes.count, &size_box)?;
    if sizes.count == 0 {
        return stbl.child(b"stts")?.map_or(Ok(()), |stts| Runs::read(stts)?.expect_end(0));
    }
    let mut durations = Runs::read(stbl.require(b"stts")?)?;
    let mut composition_offsets = stbl.child(b"ctts")?.map(Runs::read).transpose()?;
    let mut chunks = Chunks::read(stbl)?;

    for index in 0..sizes.count {
        let size = sizes.get(index as usize);
        let (offset, description) = chunks.place_next(size, index)?;
        let duration = durations.next(index)?;
        let composition_offset = match &mut composition_offsets {
            Some(runs) => runs.next(index)?.cast_signed(),
            None => 0,
        };
        let stated = Stated { offset, size, duration, composition_offset, description };
        samples.push(&stated, &chunks.offset_box)?;
    }
    durations.expect_end(sizes.count)?;
    samples.add_subsamples(stbl, 0)
}

fn ends_early(table: &BoxView<'_>, covered: u32) -> Error {
    table.malformed(format!("the table covers {covered} samples, but the track has more"))
}

/// The entries of a full box that is one table, and their count.
fn open_table<'a>(table: &BoxView<'a>, entry_bits: u64) -> Result<(Fields<'a>, u32)> {
    let mut fields = table.fields();
    fields.version_and_flags()?;
    let count = fields.count(entry_bits)?;
    Ok((fields, count))
}

/// `stsz` or `stz2`.
struct Sizes<'a> {
    count: u32,
    /// The size of every sample, if `bits` is zero.
    common: u32,
    bits: u32,
    table: &'a [u8],
}

impl<'a> Sizes<'a> {
    fn read(size_box: &BoxView<'a>) -> Result<Self> {
        let mut fields = size_box.fields();
        fields.version_and_flags()?;
        let (common, bits) = match (size_box.kind(), fields.u32()?) {
            (b"stsz", 0) => (0, 32),
            (b"stsz", common) => (common, 0),
            (_, field) if matches!(field & 0xFF, 4 | 8 | 16) => (0, field & 0xFF),
            _ => return Err(size_box.malformed("sizes must have 4, 8 or 16 bits")),
        };
        let count = fields.count(bits.into())?;
        Ok(Self { count, common, bits, table: fields.remainder().body })
    }

    fn get(&self, index: usize) -> u32 {
        match self.bits {
            0 => self.common,
            4 => u32::from(self.table[index / 2] >> (4 - index % 2 * 4) & 0xF),
            bits => {
                let width = bits as usize / 8;
                let bytes = &self.table[index * width..][..width];
                big_endian(bytes) as u32
            }
        }
    }
}

/// `stts` or `ctts`: values, each with the number of samples that share it.
struct Runs<'a> {
    table: BoxView<'a>,
    fields: Fields<'a>,
    runs_left: u32,
    samples_left: u32,
    value: u32,
}

impl<'a> Runs<'a> {
    fn read(table: BoxView<'a>) -> Result<Self> {
        let (fields, runs_left) = open_table(&table, 64)?;
        Ok(Self { table, fields, runs_left, samples_left: 0, value: 0 })
    }

    fn next(&mut self, index: u32) -> Result<u32> {
        while self.samples_left == 0 {
            self.runs_left =
                self.runs_left.checked_sub(1).ok_or_else(|| ends_early(&self.table, index))?;
            (self.samples_left, self.value) = (self.fields.u32()?, self.fields.u32()?);
        }
        self.samples_left -= 1;
        Ok(self.value)
    }

    fn expect_end(mut self, count: u32) -> Result<()> {
        if self.next(count).is_ok() {
            let message = format!("the table covers more than the {count} samples of the track");
            return Err(self.table.malformed(message));
        }
        Ok(())
    }
}

/// `stsc` with `stco` or `co64`.
struct Chunks<'a> {
    offset_box: BoxView<'a>,
    offsets: Fields<'a>,
    count: u32,
    /// The entries of `stsc` that have yet to begin, the earliest last.
    coming: Vec<ChunkRun>,
    run: ChunkRun,
    /// The current chunk, from 1.
    number: u32,
    samples_left: u32,
    position: u64,
}

#[derive(Clone, Copy, Default)]
struct ChunkRun {
    first_chunk: u32,
    samples_per_chunk: u32,
    description: u32,
}

impl<'a> Chunks<'a> {
    fn read(stbl: &BoxView<'a>) -> Result<Self> {
        let offset_box = stbl.child(b"co64")?.map_or_else(|| stbl.require(b"stco"), Ok)?;
        let (offsets, count) =
            open_table(&offset_box, if offset_box.kind() == b"co64" { 64 } else { 32 })?;
        let stsc = stbl.require(b"stsc")?;
        let (mut fields, runs) = open_table(&stsc, 96)?;
        let read_run = |_| {
            let (first_chunk, samples_per_chunk) = (fields.u32()?, fields.u32()?);
            Ok(ChunkRun { first_chunk, samples_per_chunk, description: fields.u32()? })
        };
        let mut coming = (0..runs).map(read_run).collect::<Result<Vec<_>>>()?;
        if coming.first().is_none_or(|run| run.first_chunk > 1)
            || !coming.is_sorted_by_key(|run| run.first_chunk)
        {
            return Err(stsc.malformed("the entries must start at chunk 1 and ascend"));
        }
        coming.reverse();
        let run = ChunkRun::default();
        Ok(Self {
            offset_box,
            offsets,
            count,
            coming,
            run,
            number: 0,
            samples_left: 0,
            position: 0,
        })
    }

    /// The offset and the description of the next sample.
    fn place_next(&mut self, size: u32, index: u32) -> Result<(u64, u32)> {
        while self.samples_left == 0 {
            if self.number == self.count {
                return Err(ends_early(&self.offset_box, index));
            }
            self.number += 1;
            while let Some(run) = self.coming.pop_if(|run| run.first_chunk <= self.number) {
                self.run = run;
            }
            self.position = self.offsets.u32_or_u64(self.offset_box.kind() == b"co64")?;
            self.samples_left = self.run.samples_per_chunk;
        }
        self.samples_left -= 1;
        let offset = self.position;
        self.position = offset.saturating_add(size.into());
        Ok((offset, self.run.description))
    }
}
