//! How far the cues of each segment must move to lie on one timeline.
//!
//! A map ties cues to the video's timestamps, and those start anywhere. So the first segment keeps
//! its times, and each later one moves by as much as its map differs.

use std::collections::HashSet;

use super::{Run, Segment};
use crate::base::time::Time;
use crate::container::manifest::Clock;
use crate::container::mpeg_ts::{TIMESCALE, WRAP};

/// How far a cue may start outside its segment, since playlists round their durations.
const SLACK: Time = Time::from_millis(100);
/// How many earlier runs a run might continue, after breaks for advertising.
const RESUMABLE_RUNS: usize = 8;

pub(super) struct Offsets {
    /// For each segment of each run.
    pub(super) runs: Vec<Vec<Time>>,
    /// When the first segment starts.
    pub(super) start: Time,
}

pub(super) fn offsets(runs: &[Run]) -> Offsets {
    let (mut all, mut start) = (Vec::new(), None);
    // The time on the result's timeline at which the playlist starts.
    let mut zero = Time::ZERO;
    let (mut ends, mut previous) = (Vec::<Time>::new(), None);
    for run in runs {
        let mut own = relative_offsets(&run.segments);
        let slots = || run.segments.iter().filter_map(|segment| segment.slot.clone());
        let listed = slots().next().map_or(Time::ZERO, |first| first.start);
        let offset = if let Clock::Stated { offset, .. } = run.clock {
            start.get_or_insert(listed);
            offset
        } else {
            let resumed = ends.iter().rev().take(RESUMABLE_RUNS).copied();
            let origin = origin(&run.segments, &own, previous, resumed);
            ends.extend(slots().next_back().map(|last| origin + last.end - listed));
            if start.is_none() {
                (start, zero) = (Some(origin), origin - listed);
            }
            zero + listed - origin
        };
        own.iter_mut().for_each(|own| *own = *own + offset);
        all.push(own);
        previous = run.segments.last().or(previous);
    }
    Offsets { runs: all, start: start.unwrap_or_default() }
}

/// Against the segment with the earliest timestamp.
fn relative_offsets(segments: &[Segment]) -> Vec<Time> {
    let (mut offsets, mut last) = (Vec::new(), None);
    let mut earliest = None::<(i64, i64)>;
    // The latest start of a cue so far, less the start of its segment in the playlist.
    let mut lead = None::<i64>;
    for Segment { document, map, slot } in segments {
        let ticks = |time: Time| time.to_ticks(TIMESCALE);
        let Some(map) = map.or_else(|| document.cues().next().map(|_| Default::default())) else {
            offsets.push(0);
            continue;
        };
        let local = ticks(Time::from_millis(map.local_millis));
        let stated = map.mpeg_ticks % WRAP - local;
        let mut offset = last.map_or(stated, |last| nearest(stated, last));
        if let Some(slot) = slot
            && let Some((start, end)) = document
                .cues()
                .map(|cue| (cue.start, cue.end))
                .reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))
        {
            // Some packagers let the times of the cues themselves wrap.
            let (end, listed) = (ticks(end) + offset, ticks(slot.start));
            offset += lead.map_or(0, |lead| (nearest(end, lead + listed) - end).max(0));
            lead = Some(ticks(start) + offset - listed);
        }
        if earliest.is_none_or(|(stamp, _)| slot.is_none() && offset + local < stamp) {
            earliest = Some((offset + local, offset));
        }
        offsets.push(*last.insert(offset));
    }
    let first = earliest.map_or(0, |(_, offset)| offset);
    offsets.into_iter().map(|offset| Time::new(offset - first, TIMESCALE)).collect()
}

/// What `ticks` stands for, if it is near `other` and has wrapped any number of times.
fn nearest(ticks: i64, other: i64) -> i64 {
    ticks + (other - ticks + WRAP / 2).div_euclid(WRAP) * WRAP
}

/// The cue time at which a run starts. Only its video could tell for sure, so this is the likely
/// value by which most cues start in the segment that first has them.
fn origin(
    segments: &[Segment],
    offsets: &[Time],
    before: Option<&Segment>,
    resumed: impl Iterator<Item = Time>,
) -> Time {
    const LONGEST_SILENCE: Time = Time::from_millis(3_600_000);
    let first_slot = segments.iter().find_map(|segment| segment.slot.clone());
    let listed = first_slot.map_or(Time::ZERO, |slot| slot.start);
    let starts = |segment: &Segment, offset: Time| -> HashSet<i64> {
        segment.document.cues().map(|cue| (cue.start + offset).to_millis()).collect()
    };
    // For each new cue, the origins by which it starts in its segment.
    let (mut bounds, mut known) =
        (Vec::new(), before.map(|last| starts(last, Time::ZERO)).unwrap_or_default());
    for (segment, &offset) in segments.iter().zip(offsets) {
        let slot = segment.slot.clone().unwrap_or(Time::ZERO..LONGEST_SILENCE);
        let own = starts(segment, offset);
        let new = own.difference(&known).map(|&start| Time::from_millis(start) + listed);
        bounds.extend(new.map(|start| (start - slot.end, start - slot.start)));
        known = own;
    }
    if segments.iter().all(|segment| segment.slot.is_none()) {
        bounds = Vec::from_iter(bounds.into_iter().min());
    }
    let fits = |origin: Time| {
        bounds.iter().filter(|(low, high)| (*low - SLACK..=*high + SLACK).contains(&origin)).count()
    };
    let mapped = segments.iter().zip(offsets).filter_map(|(segment, &offset)| {
        Some(Time::from_millis(segment.map?.local_millis) + offset)
    });
    let likely: Vec<_> = mapped.min().into_iter().chain(resumed).chain([Time::ZERO]).collect();
    let best = likely.into_iter().rev().max_by_key(|&origin| fits(origin));
    let latest_possible = || bounds.iter().map(|&(_, high)| high).min();
    best.filter(|&best| 2 * fits(best) >= bounds.len()).or_else(latest_possible).unwrap_or_default()
}
