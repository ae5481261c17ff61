//! Formats laid into the samples of a track, and recovered from them.

use crate::base::error::Result;
use crate::base::finding::Findings;
use crate::base::time::Time;
use crate::container::mp4::presentation::Showing;
use crate::container::mp4::{FourCc, Track, Writer};
use crate::format::TextDocument;

pub(crate) mod wvtt;

pub use wvtt::Dialect;

/// One way to carry a text format in MP4.
pub(crate) trait Carriage: Sync {
    /// The type of its sample entries.
    fn entry_kind(&self) -> FourCc;

    /// A track with no samples, and with the entry that samples like `sample` would have.
    /// `None` if the sample is not of this carriage.
    fn assume_track(&self, sample: &[u8]) -> Option<Track>;

    fn pack(
        &self,
        document: Box<dyn TextDocument>,
        options: &PackOptions<'_>,
        findings: &mut Findings,
    ) -> Result<Writer>;

    fn unpacker(&self, track: &Track, findings: &mut Findings) -> Result<Box<dyn Unpacker>>;

    /// What the sample at `offset` holds, for people to read.
    fn inspect(&self, sample: &[u8], offset: u64) -> Result<Vec<SamplePart>>;
}

pub(crate) struct PackOptions<'a> {
    /// Sets what is said of the track, such as its language.
    pub(crate) label: &'a dyn Fn(&mut Track),
    pub(crate) dialect: Dialect,
    /// No sample may cross a multiple of this.
    pub(crate) fragment_duration: Option<Time>,
}

/// Builds a document from the samples of a track, which it is given in the order shown.
pub(crate) trait Unpacker {
    fn push(&mut self, showing: &Showing<'_>, sample: &[u8], findings: &mut Findings)
    -> Result<()>;

    fn dialect(&self) -> Option<Dialect>;

    fn finish(self: Box<Self>, findings: &mut Findings) -> Box<dyn TextDocument>;
}

/// One thing in a sample, such as a cue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SamplePart {
    /// What the standard calls it, such as `vttc`.
    pub kind: &'static str,
    /// Its fields, by the standard's names, as they are stored.
    pub fields: Vec<(&'static str, String)>,
}
