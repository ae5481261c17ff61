//! The boxes of a sample. Strings fill their boxes, with no length and no NUL.

use std::borrow::Cow;

use super::rules;
use crate::base::error::Result;
use crate::base::finding::Findings;
use crate::base::place::Place;
use crate::carriage::SamplePart;
use crate::container::mp4::boxes::{BoxView, PutBox};

pub(super) enum Part<'a> {
    /// `vtte`
    Empty,
    /// `vtta`: text that is in no cue.
    Additional(&'a [u8]),
    Piece(Piece<'a>),
}

/// A cue, for as long as one sample lasts. A field that is empty has no box, except `text`.
#[derive(Default)]
pub(super) struct Piece<'a> {
    /// The draft's `vttx`, and not a `vttc`.
    pub(super) is_continuation: bool,
    pub(super) source_id: &'a [u8],
    pub(super) id: &'a [u8],
    /// The WebVTT time at which the sample starts.
    pub(super) current_time: &'a [u8],
    pub(super) settings: &'a [u8],
    pub(super) text: &'a [u8],
}

/// The parts of the sample at `offset`. Boxes that are free or unknown are skipped.
pub(super) fn parts(sample: &[u8], offset: u64) -> impl Iterator<Item = Result<Part<'_>>> {
    let children = BoxView::of_sample(sample, offset).children();
    children.filter_map(|child| child.and_then(|view| Part::read(&view)).transpose())
}

/// The text of a box. Writers that take `string` to end in a NUL leave one behind.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    place: impl FnOnce() -> Place,
    findings: &mut Findings,
) -> Cow<'a, str> {
    let bytes = bytes.strip_suffix(&[0]).unwrap_or(bytes);
    simdutf8::basic::from_utf8(bytes).map(Cow::from).unwrap_or_else(|_| {
        findings.report(&rules::BAD_TEXT, place(), "bytes that are not UTF-8 became U+FFFD");
        String::from_utf8_lossy(bytes)
    })
}

impl<'a> Part<'a> {
    fn read(view: &BoxView<'a>) -> Result<Option<Self>> {
        Ok(match view.kind() {
            b"vtte" => Some(Self::Empty),
            b"vtta" => Some(Self::Additional(view.body)),
            b"vttc" | b"vttx" => Some(Self::Piece(Piece::read(view)?)),
            _ => None,
        })
    }

    pub(super) fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Empty => out.put_leaf(b"vtte", &[]),
            Self::Additional(text) => out.put_leaf(b"vtta", text),
            Self::Piece(piece) => out.put_box(piece.kind(), |out| {
                piece.fields().for_each(|(kind, body)| out.put_leaf(kind, body));
            }),
        }
    }

    pub(super) fn describe(&self) -> SamplePart {
        let name = |kind: &'static [u8; 4]| str::from_utf8(kind).unwrap_or_default();
        let field = |(kind, body): (&'static [u8; 4], &[u8])| match (kind, body.try_into()) {
            (b"vsid", Ok(number)) => (name(kind), u32::from_be_bytes(number).to_string()),
            _ => (name(kind), String::from_utf8_lossy(body).into_owned()),
        };
        let (kind, fields) = match self {
            Self::Empty => (b"vtte", Vec::new()),
            Self::Additional(text) => (b"vtta", vec![field((b"text", text))]),
            Self::Piece(piece) => (piece.kind(), piece.fields().map(field).collect()),
        };
        SamplePart { kind: name(kind), fields }
    }
}

impl<'a> Piece<'a> {
    /// The boxes may come in any order. MP4Box leaves out the `payl` of a cue with no text.
    fn read(view: &BoxView<'a>) -> Result<Self> {
        let mut piece = Self { is_continuation: view.kind() == b"vttx", ..Self::default() };
        for child in view.children() {
            let child = child?;
            match child.kind() {
                b"vsid" => piece.source_id = child.body,
                b"iden" => piece.id = child.body,
                b"ctim" => piece.current_time = child.body,
                b"sttg" => piece.settings = child.body,
                b"payl" => piece.text = child.body,
                _ => {}
            }
        }
        Ok(piece)
    }

    fn kind(&self) -> &'static [u8; 4] {
        if self.is_continuation { b"vttx" } else { b"vttc" }
    }

    fn fields(&self) -> impl Iterator<Item = (&'static [u8; 4], &'a [u8])> {
        let optional = [
            (b"vsid", self.source_id),
            (b"iden", self.id),
            (b"ctim", self.current_time),
            (b"sttg", self.settings),
        ];
        optional.into_iter().filter(|(_, body)| !body.is_empty()).chain([(b"payl", self.text)])
    }
}
