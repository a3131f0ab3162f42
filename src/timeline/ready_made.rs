//! The usual motions.

use std::ops::Range;

use super::{Easing, Repeat, Timeline, Track};
use crate::{Number, RotationPlane};

impl Timeline {
    /// Eases w from one end of `range` to the other in `seconds`, then back, for ever.
    pub fn sweep_w(range: Range<f64>, seconds: f64) -> Self {
        let keys = [(0.0, range.start), (seconds, range.end)];
        Self::new(seconds, Repeat::PingPong).with_track(Track::new("w", Easing::Ease, keys))
    }

    /// One whole turn in `plane` every `seconds`, with no seam.
    pub fn turn(plane: RotationPlane, seconds: f64) -> Self {
        let keys = [(0.0, 0.0), (seconds, 360.0)];
        Self::new(seconds, Repeat::Loop).with_track(Track::new(plane.to_string(), Easing::Linear, keys))
    }

    /// Takes c smoothly through `stops` and back to the first, every `seconds`.
    pub fn path_of_c<C: Into<Number>>(stops: impl IntoIterator<Item = C>, seconds: f64) -> Self {
        let stops: Vec<Number> = stops.into_iter().map(Into::into).collect();
        let time = |stop: usize| seconds * (stop as f64 / stops.len() as f64);
        let keys = stops.iter().chain(stops.first()).enumerate().map(|(stop, &c)| (time(stop), c));
        Self::new(seconds, Repeat::Loop).with_track(Track::new("c", Easing::Spline, keys))
    }
}
