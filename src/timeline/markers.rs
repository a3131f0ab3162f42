//! Named moments, and what a timeline passes as it plays.

use super::{Repeat, Timeline};
use crate::settings::settings;
use crate::support::limits::{MAX_DURATION, MIN_DURATION};

/// Of a step that spans more periods, only the last so many are told of.
const MOST_PERIODS: f64 = 16.0;

settings! {
    /// A named moment of a [`Timeline`].
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Marker: Reflect {
        /// Any text.
        pub name: String = String::new() => required();
        /// In seconds, as for a key. One beyond the timeline's duration is not reached.
        pub time: f64 = 0.0, in 0.0..=MAX_DURATION => called("a marker's time"), required();
    }
}

impl Timeline {
    /// What is passed between two times of playing, in order: a marker, or `None` for the end of a period.
    /// A marker is passed when the time leaves it, or when the timeline `stops` on it.
    pub(crate) fn passed(&self, from: f64, to: f64, stops: bool) -> Vec<Option<&Marker>> {
        // A timeline that is not valid is reported by whatever plays it.
        if !(MIN_DURATION..=MAX_DURATION).contains(&self.duration) {
            return Vec::new();
        }
        // Backwards is forwards with every time negated.
        let (sign, period) = (if to < from { -1.0 } else { 1.0 }, self.period());
        let (from, to) = ((sign * from).max(sign * to - MOST_PERIODS * period), sign * to);
        let repeats = self.repeat != Repeat::Once;
        let times = |phase: f64| {
            let first = if repeats { ((from - sign * phase) / period).floor() } else { 0.0 };
            let count = if repeats { ((to - from) / period).min(MOST_PERIODS) as u32 + 3 } else { 1 };
            (0..count).map(move |n| sign * phase + (first + f64::from(n)) * period)
        };
        let ends = times(0.0).filter(|&time| repeats && from < time && time <= to);
        let mut passed: Vec<_> = ends.map(|time| (time, None)).collect();
        for marker in self.markers.iter().filter(|marker| marker.time <= self.duration) {
            let is_met_again =
                self.repeat == Repeat::PingPong && 0.0 < marker.time && marker.time < self.duration;
            let all =
                [marker.time].into_iter().chain(is_met_again.then_some(period - marker.time)).flat_map(times);
            // A marker at the very end is not met before the first round.
            let is_due = |time: f64| time != 0.0 || marker.time == 0.0 || sign < 0.0;
            let within = all.filter(|&time| from <= time && (time < to || stops && time == to && from < to));
            let within = within.filter(|&time| is_due(time));
            passed.extend(within.map(|time| (time, Some(marker))));
        }
        // Where a loop begins again, the end of the last round comes before the start of the next.
        let rank = |marker: Option<&Marker>| marker.map_or(f64::NEG_INFINITY, |marker| -sign * marker.time);
        passed.sort_by(|one, other| {
            (one.0 + 0.0).total_cmp(&(other.0 + 0.0)).then(rank(one.1).total_cmp(&rank(other.1)))
        });
        passed.into_iter().map(|(_, marker)| marker).collect()
    }
}
