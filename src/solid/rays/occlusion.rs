//! How much of the sky the solid hides from a point of its surface.
//!
//! The tracer sends one ray for each sample. A frame has one sample, so the GPU tries many points along
//! such rays.

use std::f64::consts::TAU;

use super::sampling::tilted;
use crate::algebra::{Real, Vector};

/// What is farther than this share of the longest side hides nothing.
pub(crate) const REACH: f64 = 0.5;
pub(crate) const PROBES: f64 = 24.0;

/// From the share of rays that are `blocked`. What blocks the sky is itself lit, and passes a little on.
pub(crate) fn openness<T: Real>(blocked: T) -> T {
    blocked.one() - blocked.times(0.8)
}

/// From the surface to probe number `n`, in longest sides. `turn`, from 0 to 1, varies the probes by pixel.
pub(crate) fn probe<T: Real>(normal: Vector<T>, n: T, turn: T) -> Vector<T> {
    // The golden angle spreads them round, and most are near, where a ray is most often blocked.
    let (sin, cos) = (n.times(2.399_963) + turn.times(TAU)).sin_cos();
    let (radius, octaves) =
        ((n + n.constant(0.5)).times(1.0 / PROBES).sqrt(), (n.times(0.754_877_7) + turn).fract());
    tilted(normal, [radius * cos, radius * sin])
        .scale(octaves.times(-4.0 * 2f64.ln()).exp().times(0.4 * REACH))
}

/// The share of rays that are blocked, from the number of probes `inside`. About a third of such a ray is.
pub(crate) fn blocked_share<T: Real>(inside: T) -> T {
    inside.times(3.0 / PROBES).saturate()
}
