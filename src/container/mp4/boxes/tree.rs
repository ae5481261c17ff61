//! A whole file as an ordered tree that keeps every byte, known or not.

use std::io::{Read, Seek, Write};
use std::ops::Range;

use super::copier::Copier;
use super::node::{BoxNode, fields_length};
use super::source::Source;
use crate::base::error::Result;

/// The boxes of a file. Media stays in the source.
#[derive(Debug)]
pub struct BoxTree<R> {
    pub(crate) source: Source<R>,
    pub(crate) boxes: Vec<BoxNode>,
    /// Bytes after the last box that are not one.
    pub(crate) tail: Range<u64>,
    /// New media. Boxes refer to it as if it followed the end of the source.
    pub(crate) added: Vec<u8>,
}

impl<R: Read + Seek> BoxTree<R> {
    /// Reads the boxes of a movie, an init file or a segment.
    ///
    /// # Errors
    /// A box overruns its parent or the file, or `source` fails.
    pub fn read(source: R) -> Result<Self> {
        Self::from_source(Source::new(source)?)
    }

    pub(crate) fn from_source(mut source: Source<R>) -> Result<Self> {
        let (mut boxes, mut offset) = (Vec::new(), 0);
        while let Some(top) = source.box_before_trailer(offset)? {
            boxes.push(match fields_length(&top.view(&[])).is_some() || top.kind() == b"sidx" {
                true => BoxNode::from_view(top.header, &source.load(&top)?)?,
                false => BoxNode::in_source(&top),
            });
            offset = top.body().end;
        }
        source.release();
        Ok(Self { tail: offset..source.length(), source, boxes, added: Vec::new() })
    }

    /// The top-level boxes, in file order.
    pub fn boxes(&self) -> &[BoxNode] {
        &self.boxes
    }

    /// Writes the file again.
    ///
    /// # Errors
    /// The source or `out` fails.
    pub fn write(&mut self, mut out: impl Write) -> Result<()> {
        self.write_mended(&mut out, &mut |_, _| Ok(()), &mut |_| {})
    }

    /// `mend` is as for [`BoxNode::put`]. `progress` is told how many bytes have been written.
    pub(crate) fn write_mended(
        &mut self,
        out: &mut dyn Write,
        mend: &mut impl FnMut(&BoxNode, &mut [u8]) -> Result<()>,
        progress: &mut dyn FnMut(u64),
    ) -> Result<()> {
        let (mut copier, mut bytes, source_end) =
            (Copier::new(out, progress), Vec::new(), self.source.length());
        for node in &self.boxes {
            bytes.clear();
            node.put(&mut bytes, mend)?;
            copier.put(&bytes)?;
            for range in &node.media {
                match range.start.checked_sub(source_end) {
                    Some(start) => copier
                        .put(&self.added[start as usize..(range.end - source_end) as usize])?,
                    None => copier.copy(&mut self.source, range.clone())?,
                }
            }
        }
        copier.copy(&mut self.source, self.tail.clone())?;
        copier.finish()
    }
}
