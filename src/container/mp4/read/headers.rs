//! What the headers of a track say that only checking asks, and where they are.

use std::io::{Read, Seek};

use super::movie::Movie;
use super::{first_box, skeleton};
use crate::base::error::Result;
use crate::base::place::Place;
use crate::container::mp4::boxes::{BoxView, FourCc, Source, TopBox};
use crate::container::mp4::track::Track;

pub(crate) struct Headers {
    /// Those of `ftyp`, the major one first.
    pub(crate) brands: Vec<FourCc>,
    /// The places of `tkhd`, `mdhd`, `hdlr` and `minf`.
    pub(crate) track: Place,
    pub(crate) media: Place,
    pub(crate) handler: Place,
    pub(crate) information: Place,
    /// The letters of `mdhd`, unless it has a code of QuickTime.
    pub(crate) language: Option<String>,
    pub(crate) matrix: [i32; 9],
    pub(crate) media_header: Option<FourCc>,
    pub(crate) sync_table: Option<Place>,
    /// The first sample entry whose data reference is 0.
    pub(crate) zero_reference: Option<Place>,
}

impl Movie {
    /// `None` for a movie that was only assumed.
    pub(crate) fn headers(
        &self,
        track: &Track,
        source: &mut Source<impl Read + Seek>,
    ) -> Result<Option<Headers>> {
        let moov = self.offset.map(|offset| source.box_at(offset)).transpose()?.flatten();
        let index = self.tracks.iter().position(|own| own.id == track.id);
        let Some((moov, index)) = moov.zip(index) else { return Ok(None) };
        let brands = first_box(source, b"ftyp")?.map(|ftyp| brands(source, &ftyp)).transpose()?;
        let body = skeleton::load(source, &moov)?;
        let mut traks = moov.view(&body).children().flatten().filter(|own| own.kind() == b"trak");
        traks.nth(index).map(|trak| read(&trak, brands.unwrap_or_default())).transpose()
    }
}

fn brands(source: &mut Source<impl Read + Seek>, ftyp: &TopBox) -> Result<Vec<FourCc>> {
    let words = source.load(ftyp)?.body.as_chunks().0.iter().enumerate();
    // The second is a version.
    Ok(words.filter(|own| own.0 != 1).map(|own| FourCc(*own.1)).collect())
}

fn read(trak: &BoxView<'_>, brands: Vec<FourCc>) -> Result<Headers> {
    let (tkhd, mdia) = (trak.require(b"tkhd")?, trak.require(b"mdia")?);
    let minf = mdia.require(b"minf")?;
    let stbl = minf.require(b"stbl")?;
    let mut fields = tkhd.fields();
    let is_wide = fields.version_and_flags()?.0 == 1;
    fields.bytes(if is_wide { 48 } else { 36 })?;
    let mut matrix = [0; 9];
    for element in &mut matrix {
        *element = fields.i32()?;
    }
    let mut entries = stbl.require(b"stsd")?.fields();
    entries.bytes(8)?;
    let zero_reference =
        entries.remainder().children().flatten().find(|own| own.body.get(6..8) == Some(&[0, 0]));
    let mut kinds = minf.children().flatten().map(|own| FourCc(*own.kind()));
    Ok(Headers {
        brands,
        track: tkhd.place(),
        media: mdia.require(b"mdhd")?.place(),
        handler: mdia.require(b"hdlr")?.place(),
        information: minf.place(),
        language: language(&mdia.require(b"mdhd")?)?,
        matrix,
        media_header: kinds.find(|own| own.0.ends_with(b"hd")),
        sync_table: stbl.child(b"stss")?.map(|own| own.place()),
        zero_reference: zero_reference.map(|own| own.place()),
    })
}

fn language(mdhd: &BoxView<'_>) -> Result<Option<String>> {
    let mut fields = mdhd.fields();
    let is_wide = fields.version_and_flags()?.0 == 1;
    fields.bytes(if is_wide { 28 } else { 16 })?;
    let packed = Some(fields.u16()?).filter(|own| (0x400..0x7FFF).contains(own));
    let letter = |packed: u16, shift: u8| char::from(0x60 + (packed >> shift & 0x1F) as u8);
    Ok(packed.map(|packed| [10, 5, 0].into_iter().map(|shift| letter(packed, shift)).collect()))
}
