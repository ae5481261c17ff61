//! Cuts a timeline of overlapping cues into intervals in which nothing changes.

use std::ops::Range;

/// A stretch of time, and the cues that are on screen for all of it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Interval<'a> {
    pub(crate) ticks: Range<i64>,
    /// Indices of cues, ascending. None in a gap.
    pub(crate) active: &'a [usize],
}

/// Walks from time zero to the end of the last cue, leaving no gaps.
pub(crate) struct Splitter<'a> {
    cues: &'a [Range<i64>],
    /// The cues that have yet to start, the earliest last.
    waiting: Vec<usize>,
    active: Vec<usize>,
    now: i64,
}

impl<'a> Splitter<'a> {
    /// The cues may come in any order. Each has a length, and starts at or after zero.
    pub(crate) fn new(cues: &'a [Range<i64>]) -> Self {
        let mut waiting: Vec<usize> = (0..cues.len()).collect();
        waiting.sort_by_key(|&cue| cues[cue].start);
        waiting.reverse();
        Self { cues, waiting, active: Vec::new(), now: 0 }
    }

    /// The next interval. `latest_end` is given its start, and may end it early.
    pub(crate) fn next(&mut self, latest_end: impl FnOnce(i64) -> i64) -> Option<Interval<'_>> {
        let (cues, start) = (self.cues, self.now);
        self.active.retain(|&cue| cues[cue].end > start);
        while let Some(cue) = self.waiting.pop_if(|cue| cues[*cue].start <= start) {
            self.active.push(cue);
        }
        self.active.sort_unstable();

        let next_start = self.waiting.last().map(|&cue| cues[cue].start);
        let next_change = self.active.iter().map(|&cue| cues[cue].end).chain(next_start).min()?;
        self.now = next_change.min(latest_end(start));
        Some(Interval { ticks: start..self.now, active: &self.active })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(cues: &[Range<i64>], longest: i64) -> Vec<(Range<i64>, Vec<usize>)> {
        let mut splitter = Splitter::new(cues);
        let next = || {
            let interval = splitter.next(|start| start + longest)?;
            Some((interval.ticks, interval.active.to_vec()))
        };
        std::iter::from_fn(next).collect()
    }

    #[test]
    fn cuts_at_every_boundary_and_keeps_file_order() {
        assert_eq!(
            split(&[2..4, 1..3, 6..7], 100),
            [
                (0..1, vec![]),
                (1..2, vec![1]),
                (2..3, vec![0, 1]),
                (3..4, vec![0]),
                (4..6, vec![]),
                (6..7, vec![2])
            ]
        );
    }

    #[test]
    fn cuts_long_intervals_where_asked() {
        assert_eq!(split(&[0..3, 3..4], 2), [(0..2, vec![0]), (2..3, vec![0]), (3..4, vec![1])]);
    }

    #[test]
    fn no_cues_give_no_intervals() {
        assert_eq!(split(&[], 1), []);
    }
}
