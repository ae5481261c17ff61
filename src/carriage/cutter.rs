//! Where samples must end, and the limits on cutting them.

use std::num::NonZeroU32;

use super::PackOptions;
use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_REPEATED_BYTES, MAX_SAMPLES};
use crate::base::place::Place;
use crate::base::time::{Grid, Time};
use crate::container::mp4::Writer;

pub(super) struct Cutter {
    timescale: NonZeroU32,
    fragments: Option<Grid>,
    repeated_bytes: u64,
}

impl Cutter {
    pub(super) fn new(options: &PackOptions, timescale: NonZeroU32) -> Result<Self> {
        let fragments = options.fragment_duration.map(|period| Grid::new(period, timescale));
        Ok(Self { timescale, fragments: fragments.transpose()?, repeated_bytes: 0 })
    }

    /// Refuses a track that reaches `end`, if that takes too many fragments.
    pub(super) fn check_end(&self, end: i64) -> Result<()> {
        if self.fragments.is_some_and(|grid| grid.lines_before(end) > MAX_SAMPLES as i64) {
            return Err(Error::limit(format!("the track would have over {MAX_SAMPLES} fragments"))
                .with_hint("give a longer --fragment-duration, or move the cues with --shift"));
        }
        Ok(())
    }

    /// The latest end of a sample that starts at `start`.
    pub(super) fn latest_end(&self, start: i64) -> i64 {
        let longest = start.saturating_add(Writer::LONGEST_SAMPLE);
        self.fragments.map_or(longest, |grid| grid.next_after(start).min(longest))
    }

    /// Counts bytes of the sample at `start` that repeat those of an earlier one.
    pub(super) fn count_repeat(&mut self, bytes: usize, start: i64) -> Result<()> {
        self.repeated_bytes += bytes as u64;
        if self.repeated_bytes > MAX_REPEATED_BYTES {
            return Err(Error::limit(format!(
                "the cues would repeat over {MAX_REPEATED_BYTES} bytes"
            ))
            .at(Place::at_time(Time::new(start, self.timescale)))
            .with_hint("a cue is stored again in each sample that it spans; check its end"));
        }
        Ok(())
    }
}
