//! A whole file as an ordered tree that keeps every byte, known or not.

use std::io::{Read, Seek, Write};
use std::ops::Range;

use super::header::{FourCc, Header};
use super::source::Source;
use super::view::BoxView;
use crate::base::error::Result;

/// The boxes of a file. Media, and any other top-level box without children, stays in the source.
#[derive(Debug)]
pub struct BoxTree<R> {
    source: Source<R>,
    boxes: Vec<BoxNode>,
    /// Bytes after the last box that are not one.
    tail: Range<u64>,
}

/// A box in a [`BoxTree`].
#[derive(Debug)]
pub struct BoxNode {
    header: Header,
    offset: u64,
    body: Body,
}

#[derive(Debug)]
enum Body {
    InSource(Range<u64>),
    /// A leaf has only `fields`.
    InMemory {
        fields: Vec<u8>,
        children: Vec<BoxNode>,
        padding: Vec<u8>,
    },
}

impl<R: Read + Seek> BoxTree<R> {
    /// Reads the boxes of a movie, an init file or a segment.
    ///
    /// # Errors
    /// A box overruns its parent or the file, or `source` fails.
    pub fn read(source: R) -> Result<Self> {
        let mut source = Source::new(source)?;
        let (mut boxes, mut offset) = (Vec::new(), 0);
        while let Some(top) = source.box_before_trailer(offset)? {
            boxes.push(match fields_length(&top.view(&[])) {
                Some(_) => BoxNode::from_view(top.header, &source.load(&top)?)?,
                None => BoxNode { header: top.header, offset, body: Body::InSource(top.body()) },
            });
            offset = top.body().end;
        }
        Ok(Self { tail: offset..source.length(), source, boxes })
    }

    /// The top-level boxes, in file order.
    pub fn boxes(&self) -> &[BoxNode] {
        &self.boxes
    }

    pub(crate) fn into_boxes(self) -> Vec<BoxNode> {
        self.boxes
    }

    /// Writes the file again.
    ///
    /// # Errors
    /// The source or `out` fails.
    pub fn write(&mut self, mut out: impl Write) -> Result<()> {
        for node in &self.boxes {
            let mut bytes = Vec::new();
            node.put(&mut bytes);
            out.write_all(&bytes)?;
            if let Body::InSource(range) = &node.body {
                self.source.copy(range.clone(), &mut out)?;
            }
        }
        self.source.copy(self.tail.clone(), &mut out)?;
        Ok(out.flush()?)
    }
}

impl BoxNode {
    /// Its type.
    pub fn kind(&self) -> FourCc {
        self.header.kind
    }

    /// Where its header starts in the source.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its size in bytes, header included.
    pub fn size(&self) -> u64 {
        self.header.size
    }

    /// The boxes inside it, if it is of a type known to hold any.
    pub fn children(&self) -> &[Self] {
        match &self.body {
            Body::InSource(_) => &[],
            Body::InMemory { children, .. } => children,
        }
    }

    fn from_view(header: Header, view: &BoxView<'_>) -> Result<Self> {
        let leaf =
            || Body::InMemory { fields: view.body.into(), children: vec![], padding: vec![] };
        let body = match fields_length(view).and_then(|length| view.after(length)) {
            None => leaf(),
            Some(inner) => match read_children(&inner) {
                Ok((children, padding)) => {
                    let fields = view.body[..view.body.len() - inner.body.len()].into();
                    Body::InMemory { fields, children, padding }
                }
                // Makers put anything in their metadata, and nothing depends on it.
                Err(_) if matches!(view.kind(), b"udta" | b"meta") => leaf(),
                Err(error) => return Err(error),
            },
        };
        Ok(Self { header, offset: view.offset, body })
    }

    /// Appends the header and all of the body that is in memory.
    fn put(&self, out: &mut Vec<u8>) {
        self.header.put(out);
        if let Body::InMemory { fields, children, padding } = &self.body {
            out.extend(fields);
            children.iter().for_each(|child| child.put(out));
            out.extend(padding);
        }
    }
}

fn read_children(parent: &BoxView<'_>) -> Result<(Vec<BoxNode>, Vec<u8>)> {
    let (mut children, mut nodes) = (parent.children(), Vec::new());
    while let Some((header, child)) = children.next_with_header().transpose()? {
        nodes.push(BoxNode::from_view(header, &child)?);
    }
    Ok((nodes, children.remainder().into()))
}

/// For a box that holds others, the bytes that come before them.
fn fields_length(view: &BoxView<'_>) -> Option<usize> {
    match view.kind() {
        b"moov" | b"trak" | b"edts" | b"tref" | b"mdia" | b"minf" | b"dinf" | b"stbl" | b"udta"
        | b"mvex" | b"moof" | b"traf" | b"mfra" => Some(0),
        // QuickTime's `meta` is not a full box.
        b"meta" if view.body.get(4..8) == Some(b"hdlr") => Some(0),
        b"meta" => Some(4),
        b"stsd" | b"dref" | b"wvtt" => Some(8),
        _ => None,
    }
}
