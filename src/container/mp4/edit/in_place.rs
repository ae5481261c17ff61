//! Changes a progressive movie without moving its media.
//!
//! After each write, and part-way through any but the few that change one header, the file is a
//! sound movie with exactly one `moov`:
//!
//! 1. An `mdat` that runs to the end of the file is appended. It hides the new samples and the new
//!    `moov`, which are written into it.
//! 2. One write turns the header of the old `moov` into that of an `mdat` which reaches up to the
//!    new one. The movie is now the new movie.
//! 3. If the new `moov` fits where the old one was, it is written there too, header last, and the
//!    other copy is cut off. If not, that place becomes a `free` box.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;

use super::fast_start::{VACATED, is_free};
use super::layout::Layout;
use super::offsets::Relocator;
use super::{Editor, state_sizes, widen};
use crate::base::error::Result;
use crate::base::unfinished::unless_abandoned;
use crate::container::mp4::boxes::{BoxNode, BoxTree, FourCc, Header, SizeField};

/// The longest header, and so the most that step 2 overwrites.
const HEAD: usize = 16;

pub(super) enum Step {
    Write(u64, Vec<u8>),
    Truncate(u64),
}

pub(super) struct Plan {
    /// Those of step 1, which leave the movie the old one.
    pub(super) preparation: Vec<Step>,
    pub(super) switch: Vec<Step>,
    loses_fast_start: bool,
}

/// Whether a box can be put after the last one.
pub(super) fn can_append(tree: &BoxTree<File>) -> bool {
    let is_unbounded =
        |last: &BoxNode| last.size_field == SizeField::ToEnd && last.size() > u32::MAX.into();
    tree.tail.is_empty() && !tree.boxes.last().is_some_and(is_unbounded)
}

impl Editor {
    /// `file` is the movie, open for writing. Tells whether `moov` had to move behind the media.
    pub(crate) fn write_in_place(mut self, file: &mut File) -> Result<bool> {
        let (plan, old_length) = (self.plan()?, self.tree.source.length());
        unless_abandoned(|| {
            // The movie is sound either way; this gives a full disk its room back.
            let prepared = plan.preparation.iter().try_for_each(|step| step.apply(file));
            prepared.inspect_err(|_| drop(file.set_len(old_length)))?;
            plan.switch.iter().try_for_each(|step| step.apply(file))
        })?;
        Ok(plan.loses_fast_start)
    }

    pub(super) fn plan(&mut self) -> Result<Plan> {
        let (end, text) = (self.tree.source.length(), self.tree.added.clone());
        let (room, is_fast_start) = self.room();
        let at_end = end + 8 + text.len() as u64;

        let mut preparation = Vec::new();
        if let Some(last) =
            self.tree.boxes.last().filter(|last| last.size_field == SizeField::ToEnd)
        {
            preparation.push(Step::Write(last.offset(), header(&last.kind.0, last.offset()..end)));
        }
        let moov = self.moov_at(at_end, &room)?;
        let spare = (room.end - room.start).checked_sub(moov.len() as u64);
        let closed = header(if text.is_empty() { b"free" } else { b"mdat" }, end..at_end);
        let final_length = if text.is_empty() { end } else { at_end };
        preparation.push(Step::Write(end, b"\0\0\0\0mdat".to_vec()));
        preparation.extend([Step::Write(end + 8, text), Step::Write(at_end, moov)]);

        let mut switch = vec![Step::Write(room.start, header(b"mdat", room.start..at_end))];
        let fits = spare.is_some_and(|spare| spare == 0 || spare >= 8);
        if fits {
            let mut head = self.moov_at(room.start, &room)?;
            let rest = room.start + head.len() as u64..room.end;
            let mut body = head.split_off(HEAD);
            if !rest.is_empty() {
                body.extend(header(b"free", rest));
            }
            switch.extend([
                Step::Write(room.start + HEAD as u64, body),
                Step::Write(room.start, head),
            ]);
            switch.push(Step::Truncate(final_length));
            switch.extend((final_length > end).then_some(Step::Write(end, closed)));
        } else {
            let mut free = header(b"free", room.clone());
            free.extend(VACATED.iter().filter(|_| is_fast_start));
            switch.extend([Step::Write(end, closed), Step::Write(room.start, free)]);
        }
        Ok(Plan { preparation, switch, loses_fast_start: is_fast_start && !fits })
    }

    /// The old `moov` with the free boxes beside it, and whether it is ahead of the media.
    fn room(&self) -> (Range<u64>, bool) {
        let boxes = &self.tree.boxes;
        let (moov, is_fast_start) = self.find_moov();
        let first =
            boxes[..moov].iter().rposition(|node| !is_free(node)).map_or(0, |index| index + 1);
        let end = boxes[moov + 1..].iter().find(|node| !is_free(node)).map(BoxNode::offset);
        (boxes[first].offset()..end.unwrap_or(self.tree.source.length()), is_fast_start)
    }

    /// The bytes of the new `moov`, with the offsets that are right if it starts at `position`.
    fn moov_at(&mut self, position: u64, room: &Range<u64>) -> Result<Vec<u8>> {
        let (end, added) = (self.tree.source.length(), self.tree.added.len() as u64);
        let runs = [(0..room.start, 0), (room.end..end, room.end), (end..end + added, end + 8)];
        let external = self.external_tracks();
        let moov = self.moov()?;
        state_sizes(moov);
        let mut layout = Layout::in_place(moov, position, runs.clone());
        while widen::widen_all(&mut moov.children, &layout, &external)? {
            layout = Layout::in_place(moov, position, runs.clone());
        }
        let (mut bytes, mut relocator) =
            (Vec::with_capacity(moov.size() as usize), Relocator::new(&layout, &external));
        moov.put(&mut bytes, &mut |node, fields| relocator.mend(node, fields))?;
        Ok(bytes)
    }
}

/// The header of a box that covers `range`.
fn header(kind: &[u8; 4], range: Range<u64>) -> Vec<u8> {
    let (size, mut bytes) = (range.end - range.start, Vec::new());
    let size_field = if size > u32::MAX.into() { SizeField::Large } else { SizeField::Compact };
    Header { kind: FourCc(*kind), size, size_field }.put(&mut bytes);
    bytes
}

impl Step {
    pub(super) fn apply(&self, file: &mut File) -> io::Result<()> {
        match self {
            Self::Write(offset, bytes) => {
                file.seek(SeekFrom::Start(*offset)).and_then(|_| file.write_all(bytes))
            }
            Self::Truncate(length) => file.set_len(*length),
        }?;
        // On Linux the file is opened to write through, which spares flushing all the rest of it.
        if cfg!(target_os = "linux") { Ok(()) } else { file.sync_data() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::finding::Findings;
    use crate::container::mp4::{Reader, SampleEntry, Track, Writer};

    fn writer(sample: &str) -> Writer {
        let mut track = Track::new(FourCc(*b"text"), 1000.try_into().unwrap());
        track.entries.push(SampleEntry::new(FourCc(*b"test"), []));
        let mut writer = Writer::new(track);
        writer.push(0, 1000, sample.as_bytes()).unwrap();
        writer
    }

    fn file_of(bytes: &[u8]) -> File {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(bytes).unwrap();
        file
    }

    /// The sample of each track, from a file whose boxes must be whole and have one `moov`.
    fn contents(file: &File) -> String {
        let tree = BoxTree::read(file).unwrap();
        assert!(tree.tail.is_empty());
        assert_eq!(tree.boxes.iter().filter(|node| node.is(b"moov")).count(), 1);
        let mut reader = Reader::new(file).unwrap();
        let read = |id| {
            let sample = reader.samples(id, &mut Findings::new()).unwrap()[0];
            String::from_utf8(reader.read(&sample).unwrap().into()).unwrap()
        };
        (1..=tree
            .boxes
            .iter()
            .flat_map(|node| &node.children)
            .filter(|node| node.is(b"trak"))
            .count() as u32)
            .map(read)
            .collect()
    }

    /// A movie as [`Writer`] lays it out, with `spare` bytes of free space after its `moov`.
    fn movie(spare: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        writer("old").write(&mut bytes).unwrap();
        let mut editor = Editor::open(file_of(&bytes), false).unwrap();
        let mut free = BoxNode::new(b"free");
        free.fields = vec![0; spare];
        editor.tree.boxes.insert(2, free);
        bytes.clear();
        editor.into_copy().unwrap().write(&mut bytes, &mut |_| {}).unwrap();
        bytes
    }

    #[test]
    fn cut_short_after_or_inside_any_write_the_movie_is_the_old_or_the_new() {
        let mut unbounded = movie(0);
        let size = unbounded.len() - "....mdatold".len();
        unbounded[size..size + 4].fill(0);
        let mut moov_last = file_of(&movie(0));
        let mut editor = Editor::open(moov_last.try_clone().unwrap(), true).unwrap();
        editor
            .relabel(&Track {
                name: Some("long enough to move".into()),
                ..editor.tracks[0].clone()
            })
            .unwrap();
        assert!(editor.write_in_place(&mut moov_last).unwrap());
        let mut moved = Vec::new();
        BoxTree::read(moov_last).unwrap().write(&mut moved).unwrap();

        for (bytes, loses_fast_start) in
            [(movie(0), true), (movie(4000), false), (unbounded, true), (moved, false)]
        {
            let mut file = file_of(&bytes);
            let mut editor = Editor::open(file.try_clone().unwrap(), true).unwrap();
            editor.add(writer("new")).unwrap();
            let plan = editor.plan().unwrap();
            assert_eq!(plan.loses_fast_start, loses_fast_start);
            let preparation = plan.preparation.iter().map(|step| (step, "old"));
            for (step, expected) in
                preparation.chain(plan.switch.iter().map(|step| (step, "oldnew")))
            {
                if let Step::Write(offset, whole) = step
                    && whole.len() > HEAD
                {
                    Step::Write(*offset, whole[..whole.len() / 2].into()).apply(&mut file).unwrap();
                    assert_eq!(contents(&file), expected);
                }
                step.apply(&mut file).unwrap();
                assert_eq!(contents(&file), expected);
            }
        }
    }
}
