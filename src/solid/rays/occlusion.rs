//! How much of the sky the solid hides from a point of its surface.
//!
//! The tracer sends one ray for each sample. A frame has one sample, so the GPU asks how much room there is at
//! a few points along each of a few rays. That changes smoothly from one pixel to the next.

use crate::algebra::{Real, Vector};

/// What is farther than this share of the longest side hides nothing.
pub(crate) const REACH: f64 = 0.5;
pub(crate) const RAYS: f64 = 7.0;
const PROBES_ON_A_RAY: f64 = 3.0;
pub(crate) const PROBES: f64 = RAYS * PROBES_ON_A_RAY;
/// In longest sides, and as the ratio of one probe's distance to the last's.
const NEAREST: f64 = 0.025;
const GROWTH: f64 = 2.4;
/// A ray is clear where a probe has this share of the room that it would have above a plane.
const ENOUGH_ROOM: f64 = 0.3;

/// From the share of rays that are `blocked`. What blocks the sky is itself lit, and passes a little on.
pub(crate) fn openness<T: Real>(blocked: T) -> T {
    blocked.one() - blocked.times(0.8)
}

/// From the surface to probe number `n`, in longest sides, and whether it is the last of its ray.
pub(crate) fn probe<T: Real>(normal: Vector<T>, n: T) -> (Vector<T>, T::Mask) {
    let ray = (n + n.constant(0.5)).times(1.0 / PROBES_ON_A_RAY).floor();
    let place = n - ray.times(PROBES_ON_A_RAY);
    // Points spread evenly over a ball that lies on the surface give the directions that a matt surface favours.
    let (height, (sin, cos)) =
        (n.one() - (ray + ray + n.one()).times(1.0 / RAYS), ray.times(2.399_963).sin_cos());
    let radius = (n.one() - height * height).sqrt();
    let direction =
        normal.scale_add(n.constant(1.1), Vector([radius * cos, height, radius * sin])).normalized();
    let length = (place + ray.times(0.618_034).fract()).times(GROWTH.ln()).exp().times(NEAREST);
    (direction.scale(length), n.constant(PROBES_ON_A_RAY - 1.5).less(place))
}

/// How much of a ray passes a probe that is `height` above the surface's plane and `estimate` from the solid.
pub(crate) fn passing<T: Real>(estimate: T, height: T) -> T {
    (estimate / height.times(ENOUGH_ROOM)).saturate()
}
