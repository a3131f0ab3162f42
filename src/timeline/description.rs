//! Tracks that share a length and a way of repeating.

use super::flight::{EYE, LOOK_AT};
use super::{Marker, Track};
use crate::settings::{choices, settings};
use crate::support::limits::{MAX_DURATION, MIN_DURATION};
use crate::support::names::quoted;
use crate::{FractalError, Number, Result};

settings! {
    /// How settings change. The value at a time depends on that time alone.
    ///
    /// ```
    /// use bevy_hyperfractal::prelude::*;
    ///
    /// let timeline = Timeline::sweep_w(-0.6..0.6, 8.0)
    ///     .with_track(Track::new("surface.roughness", Easing::Linear, [(0.0, 0.1), (8.0, 0.9)]));
    /// assert_eq!(timeline.period(), 16.0);
    /// ```
    #[derive(Clone, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct Timeline: Component {
        /// In seconds. Keys beyond it shape the curve but are not reached.
        pub duration: f64 = 8.0, in MIN_DURATION..=MAX_DURATION => called("the timeline's duration");
        /// What happens at the end.
        pub repeat: Repeat = Repeat::Loop;
        /// At most one for each target.
        pub tracks: Vec<Track> = Vec::new(), in 0..=16_384 => called("the number of tracks");
        /// Moments that a game is told of as they are passed.
        pub markers: Vec<Marker> = Vec::new(), in 0..=16_384 => called("the number of markers");
        /// The tracks `camera.eye` and `camera.look_at` are one path, which keeps an even apparent speed through a zoom.
        pub flight: bool = false;
    }

    fn check_together(&self) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        let twin = self.tracks.iter().find(|track| !seen.insert((&track.target, track.fractal)));
        let Some(Track { target, .. }) = twin else { return Ok(()) };
        Err(FractalError::Setting(format!("`{}` has two tracks", quoted(target))))
    }
}

choices! {
    /// What a timeline does at its end.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Repeat: Reflect, "way to repeat" {
        /// It stops.
        Once = "once",
        /// It starts again.
        #[default]
        Loop = "loop",
        /// It runs back to the start, and then again.
        PingPong = "ping-pong",
    }
}

impl Timeline {
    /// With no tracks yet.
    pub const fn new(duration: f64, repeat: Repeat) -> Self {
        Self { duration, repeat, tracks: Vec::new(), markers: Vec::new(), flight: false }
    }

    /// Adds `track`, in place of any other for its target.
    #[must_use]
    pub fn with_track(mut self, track: Track) -> Self {
        self.tracks.retain(|other| (&other.target, other.fractal) != (&track.target, track.fractal));
        self.tracks.push(track);
        self
    }

    /// Adds a [`Marker`].
    #[must_use]
    pub fn with_marker(mut self, name: impl Into<String>, time: f64) -> Self {
        self.markers.push(Marker { name: name.into(), time });
        self
    }

    /// What the first track for `target` gives after `seconds` of playing, if there is one with keys.
    ///
    /// ```
    /// use bevy_hyperfractal::prelude::*;
    ///
    /// let timeline = Timeline::new(4.0, Repeat::Loop).with_track(Track::new("w", Easing::Linear, [(0.0, 0.0), (4.0, 1.0)]));
    /// assert_eq!(timeline.value_at("w", 5.0), Some(0.25.into()));
    /// ```
    pub fn value_at(&self, target: &str, seconds: f64) -> Option<Number> {
        self.value_of(self.tracks.iter().find(|track| track.target == target)?, seconds)
    }

    /// The same for one of its tracks.
    pub(crate) fn value_of(&self, track: &Track, seconds: f64) -> Option<Number> {
        let (time, end) = (self.key_time(seconds), [EYE, LOOK_AT].iter().position(|&it| it == track.target));
        let flown = end.and_then(|end| Some(self.as_a_flight()?.at(time)?[end].extend(0.0).into()));
        flown.or_else(|| track.value_at(time))
    }

    /// One as long as this, which repeats alike and has only `tracks`.
    pub(crate) fn timing(&self, tracks: impl IntoIterator<Item = Track>) -> Self {
        Self { tracks: tracks.into_iter().collect(), ..Self::new(self.duration, self.repeat) }
    }

    /// The seconds until it stops or is back where it began.
    pub fn period(&self) -> f64 {
        if self.repeat == Repeat::PingPong { 2.0 * self.duration } else { self.duration }
    }

    /// The time on the keys' scale, after `seconds` of playing.
    pub(crate) fn key_time(&self, seconds: f64) -> f64 {
        match self.repeat {
            _ if (0.0..=self.duration).contains(&seconds) => seconds,
            Repeat::Once => seconds.min(self.duration).max(0.0),
            Repeat::Loop => seconds.rem_euclid(self.duration),
            Repeat::PingPong => self.duration - (seconds.rem_euclid(self.period()) - self.duration).abs(),
        }
    }

    /// With one key on each track, for its value after `seconds`.
    pub(crate) fn held_at(&self, seconds: f64) -> Self {
        let held = |track: &Track| {
            let key = self.value_of(track, seconds).map(|value| (0.0, value));
            Track { fractal: track.fractal, ..Track::new(&*track.target, track.easing, key) }
        };
        self.timing(self.tracks.iter().map(held))
    }

    /// Times that between them show everything that the timeline does: even steps, and the keys.
    pub(crate) fn survey_times(&self) -> Vec<f64> {
        // A prime, so that the steps do not fall in with whole turns.
        const STEPS: u32 = 29;
        const MOST_KEYS: usize = 64;
        let keys: Vec<_> =
            self.tracks.iter().flat_map(|track| &track.keys).map(|key| key.time.min(self.duration)).collect();
        let steps = (0..=STEPS).map(|step| self.duration * (f64::from(step) / f64::from(STEPS)));
        let mut times: Vec<_> =
            steps.chain(keys.iter().copied().step_by(keys.len().div_ceil(MOST_KEYS).max(1))).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }
}
