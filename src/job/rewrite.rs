//! What `add` and `edit` share: opening a movie, and writing it as a copy or in place.

use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::formats::Format;
use super::load::expect_movie;
use super::output::{Output, would_replace_input};
use super::rules;
use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::output::{reserve, write_whole};
use crate::base::place::Place;
use crate::container::mp4::Track;
use crate::container::mp4::edit::{Editor, MovieCopy};

/// Where a changed movie goes.
#[derive(Debug)]
#[non_exhaustive]
pub enum Destination<'a> {
    /// Into a copy. The movie itself is only read.
    Copy(Output<'a>),
    /// Into the movie itself, which at every instant is either the old one or the new.
    InPlace,
}

/// How far a copy has come, in bytes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Written so far.
    pub done: u64,
    /// To be written in all.
    pub total: u64,
}

pub(super) struct Rewrite<'a> {
    path: PathBuf,
    destination: Destination<'a>,
    file: File,
    pub(super) editor: Editor,
}

impl<'a> Rewrite<'a> {
    pub(super) fn open(path: &Path, destination: Destination<'a>) -> Result<Self> {
        let is_in_place = matches!(destination, Destination::InPlace);
        let mut file = if is_in_place { open_for_change(path)? } else { File::open(path)? };
        if !file.metadata()?.is_file() {
            return Err(Error::usage("the movie must be a file"));
        }
        expect_movie(&mut file)?;
        if let Destination::Copy(Output::File(output)) = destination {
            check_output(output, path).map_err(|error| error.in_file(output))?;
        }
        let editor = Editor::open(file.try_clone()?, is_in_place)?;
        Ok(Self { path: path.to_owned(), destination, file, editor })
    }

    /// The file that it is written to, unless that is the movie itself.
    pub(super) fn copy(&self) -> Option<&Path> {
        if let Destination::Copy(Output::File(path)) = self.destination { Some(path) } else { None }
    }

    /// Makes the track with `id` the only enabled one of those that it is an alternative to.
    pub(super) fn make_default(&mut self, id: u32) -> Result<()> {
        let tracks = self.editor.tracks().to_vec();
        let Some(chosen) = tracks.iter().find(|track| track.id == id) else { return Ok(()) };
        let is_alternative = |track: &&Track| match chosen.is_subtitles() {
            true => track.is_subtitles(),
            false => track.handler == chosen.handler && track.chapters == chosen.chapters,
        };
        let mut alternatives = tracks.iter().filter(is_alternative);
        alternatives.try_for_each(|track| {
            self.editor.relabel(&Track { enabled: track.id == id, ..track.clone() })
        })
    }

    pub(super) fn finish(
        mut self,
        findings: &mut Findings,
        mut progress: impl FnMut(Progress),
    ) -> Result<()> {
        let mut copy_to = |editor: Editor, file: &mut File| {
            let copy = editor.into_copy()?;
            reserve(file, copy.size())?;
            write_copy(copy, file, &mut progress)
        };
        match self.destination {
            Destination::Copy(Output::Writer(out)) => {
                write_copy(self.editor.into_copy()?, out, &mut progress)
            }
            Destination::Copy(Output::File(path)) => {
                write_whole(path, |file| copy_to(self.editor, file))
                    .map_err(|error| blame(error, &self.path, path))
            }
            Destination::InPlace if self.editor.is_in_place() => {
                if self.editor.write_in_place(&mut self.file)? {
                    let message = "the index no longer fits ahead of the media, so the movie has lost \
                                   fast start; a copy made with -o keeps it, or brings it back";
                    findings.report(&rules::FAST_START_LOST, Place::whole(), message);
                }
                Ok(())
            }
            Destination::InPlace => {
                let message = "a movie that is fragmented, or has data after its last box, cannot be \
                               extended, so a copy took its place; any hard link keeps the old one";
                findings.report(&rules::COPIED, Place::whole(), message);
                // The copy must be on the disk before the only original is given up.
                write_whole(&self.path, |out| {
                    copy_to(self.editor, out).and_then(|()| Ok(out.sync_all()?))
                })
            }
        }
    }
}

fn check_output(output: &Path, movie: &Path) -> Result<()> {
    const OTHER_CONTAINERS: [&str; 4] = ["avi", "mkv", "ts", "webm"];
    if output.canonicalize().ok() == Some(movie.canonicalize()?) {
        return Err(would_replace_input().with_hint("use --in-place to change the movie itself"));
    }
    let extension = output.extension().unwrap_or_default();
    if OTHER_CONTAINERS.iter().any(|other| extension.eq_ignore_ascii_case(other))
        || Format::of_extension(output).is_some_and(Format::is_text)
    {
        return Err(Error::usage(
            "the output is a movie of the same kind, and its name says otherwise",
        )
        .with_hint("give it the movie's extension"));
    }
    Ok(())
}

fn write_copy(
    copy: MovieCopy,
    out: &mut dyn Write,
    progress: &mut impl FnMut(Progress),
) -> Result<()> {
    let total = copy.size();
    copy.write(out, &mut |done| progress(Progress { done, total }))
}

/// A fault that has a box is the movie's; any other is the output's.
fn blame(error: Error, movie: &Path, output: &Path) -> Error {
    let file = if error.place().box_path.is_some() { movie } else { output };
    error.in_file(file)
}

/// Each write reaches the disk before the next begins, so their order holds through a power cut.
fn open_for_change(path: &Path) -> Result<File> {
    let mut options = File::options();
    #[cfg(target_os = "linux")]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        rustix::fs::OFlags::DSYNC.bits().cast_signed(),
    );
    let file = options.read(true).write(true).open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Error::usage("another program is changing the movie")
            .with_hint("wait for it to finish")),
        // Some file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
