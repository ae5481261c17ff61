//! Changing someone's movie: tracks are added, relabelled and removed, and all else stays as it is.

use std::fs::File;
use std::io::Write;
use std::ops::Range;

use super::boxes::{BoxNode, BoxTree, SizeField, Source};
use super::read::Movie;
use super::track::Track;
use crate::base::error::{Error, Result};
use crate::base::time::Time;

mod fast_start;
mod headers;
mod in_place;
mod insert;
mod layout;
mod offsets;
mod relabel;
mod remove;
mod widen;

use layout::Layout;
use offsets::Relocator;

pub(crate) struct Editor {
    tree: BoxTree<File>,
    /// As it was read.
    movie: Movie,
    /// As they now are, in the order of their `trak` boxes.
    tracks: Vec<Track>,
    is_in_place: bool,
    /// The points of the source at which new samples can go in; found when first needed.
    anchors: Option<Vec<(Time, u64)>>,
    /// New media, each with the offset in the source that it goes before.
    insertions: Vec<(u64, Range<u64>)>,
    /// Media of the source that is left out.
    holes: Vec<Range<u64>>,
}

impl Editor {
    /// `wants_in_place` is granted if the movie allows it; see [`Self::is_in_place`].
    pub(crate) fn open(file: File, wants_in_place: bool) -> Result<Self> {
        let mut source = Source::new(file)?;
        let movie = Movie::read(&mut source)?.ok_or_else(|| {
            Error::usage("this is a segment, and not a movie").with_hint("join it to its init file")
        })?;
        let tree = BoxTree::from_source(source)?;
        if movie.is_fragmented && !tree.tail.is_empty() {
            return Err(super::read::cut_short(tree.tail.start));
        }
        if let Some(second) = tree.boxes.iter().filter(|node| node.is(b"moov")).nth(1) {
            return Err(Error::unsupported("another movie starts here").at(second.view().place()));
        }
        let is_in_place = wants_in_place && !movie.is_fragmented && in_place::can_append(&tree);
        let (tracks, anchors, insertions, holes) =
            (movie.tracks.clone(), None, Vec::new(), Vec::new());
        Ok(Self { tree, movie, tracks, is_in_place, anchors, insertions, holes })
    }

    /// Whether to finish with [`Self::write_in_place`], or else with [`Self::into_copy`].
    pub(crate) fn is_in_place(&self) -> bool {
        self.is_in_place
    }

    pub(crate) fn movie(&self) -> &Movie {
        &self.movie
    }

    pub(crate) fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// Lays out a copy of the movie.
    pub(crate) fn into_copy(mut self) -> Result<MovieCopy> {
        self.splice_media();
        self.restore_fast_start()?;
        if !self.tree.added.is_empty() && !self.movie.is_fragmented {
            self.leave_room();
        }
        self.tree.boxes.iter_mut().rev().skip(1).for_each(state_sizes);
        let external = self.external_tracks();
        let mut layout = Layout::of(&self.tree);
        // Wider tables move the media, which may push other offsets past 32 bits in turn.
        while widen::widen_all(&mut self.tree.boxes, &layout, &external)? {
            layout = Layout::of(&self.tree);
        }
        Ok(MovieCopy { tree: self.tree, layout, external })
    }

    fn moov(&mut self) -> Result<&mut BoxNode> {
        let moov = self.tree.boxes.iter_mut().find(|node| node.is(b"moov"));
        moov.ok_or_else(|| Error::malformed("the file changed while it was read"))
    }

    /// The index of a track in [`Self::tracks`], and its box.
    fn trak(&mut self, id: u32) -> Result<(usize, &mut BoxNode)> {
        let missing = || Error::usage(format!("the movie has no track {id}"));
        let index = self.tracks.iter().position(|track| track.id == id).ok_or_else(missing)?;
        let mut traks = self.moov()?.children.iter_mut().filter(|node| node.is(b"trak"));
        Ok((index, traks.nth(index).ok_or_else(missing)?))
    }

    /// The ids of the tracks whose offsets point into other files.
    fn external_tracks(&self) -> Vec<u32> {
        let is_external = |track: &&Track| track.entries.iter().any(|entry| entry.is_external);
        self.tracks.iter().filter(is_external).map(|track| track.id).collect()
    }

    /// Works the insertions and the holes into the `mdat` boxes.
    fn splice_media(&mut self) {
        let insertions = self.insertions.drain(..).map(|(at, added)| (at..at, Some(added)));
        let mut cuts: Vec<_> =
            insertions.chain(self.holes.drain(..).map(|hole| (hole, None))).collect();
        cuts.sort_by_key(|(cut, _)| cut.start);
        let mut cuts = cuts.into_iter().peekable();
        self.tree.boxes.retain_mut(|node| {
            let ([whole], Some(_), true) = (&node.media[..], node.origin, node.is(b"mdat")) else {
                return true;
            };
            let (whole, mut media) = (whole.clone(), Vec::new());
            let mut position = whole.start;
            while let Some((cut, added)) = cuts.next_if(|(cut, _)| cut.start < whole.end) {
                media.push(position..cut.start);
                media.extend(added);
                position = position.max(cut.end.min(whole.end));
            }
            media.push(position..whole.end);
            media.retain(|range| !range.is_empty());
            node.media = media;
            whole.is_empty() || !node.media.is_empty()
        });
    }
}

pub(crate) struct MovieCopy {
    tree: BoxTree<File>,
    layout: Layout,
    external: Vec<u32>,
}

impl MovieCopy {
    pub(crate) fn size(&self) -> u64 {
        self.layout.end() + (self.tree.tail.end - self.tree.tail.start)
    }

    /// `progress` is told how many bytes have been written.
    pub(crate) fn write(
        mut self,
        out: &mut dyn Write,
        progress: &mut dyn FnMut(u64),
    ) -> Result<()> {
        let mut relocator = Relocator::new(&self.layout, &self.external);
        self.tree.write_mended(out, &mut |node, fields| relocator.mend(node, fields), progress)
    }
}

/// A box that runs to the end of what holds it would swallow what is put after it.
fn state_sizes(node: &mut BoxNode) {
    node.visit_mut(&mut |node| {
        if node.size_field == SizeField::ToEnd {
            node.size_field = SizeField::Compact;
        }
    });
}
