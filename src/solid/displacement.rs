//! Displacement, as a warp of space.
//!
//! A point p is in the displaced solid if p − shift(p) is in the plain one. A ray tests exactly
//! that, and a mesh solves it for each vertex, so the two agree. The shift fades to nothing at the
//! bounds and at cuts, which therefore stay flat and still enclose the solid.

use super::Evaluator;
use crate::algebra::{Packet, Real, Vector};
use crate::surface::Packed;

/// The shift is full this many displacements away from a bound or a cut.
const FADE: f64 = 3.0;

impl<T: Real> Packed<T> {
    /// From the gradient of the noise at a point, and the point's clearance.
    #[inline(always)]
    pub(crate) fn shift(&self, gradient: Vector<T>, clearance: T) -> Vector<T> {
        gradient.scale((clearance / self.displacement.abs().times(FADE)).saturate() * self.displacement)
    }
}

impl Packed<f64> {
    /// No point is shifted farther, nor does a shift fade farther from the bounds.
    pub(crate) fn longest_shift(&self) -> f64 {
        FADE * self.displacement.abs()
    }
}

impl<T: Packet> Evaluator<'_, T> {
    /// The point of the plain solid that is shown at `point`.
    #[inline(always)]
    pub(super) fn source(&self, point: Vector<T>) -> Vector<T> {
        let (surface, octaves) = (&self.surface, self.solid.surface.warp_octaves as u32);

        surface.bump.out_of_line(
            #[inline(always)]
            || {
                point
                    - surface.shift(
                        surface.noise(point, octaves, surface.bump.one()).1,
                        self.solid.clip.clearance(point),
                    )
            },
        )
    }

    /// Where `source` is shown. Part steps keep the search steady under strong displacement.
    #[inline(always)]
    pub(crate) fn displace(&self, source: Vector<T>) -> Vector<T> {
        let mut point = source;
        for _ in 0..8 {
            point = (source - self.source(point))
                .scale_add(self.surface.step_scale.greater(point.0[0].constant(0.6)), point);
        }
        point
    }

    /// The normal at `point`, given its `source` and the plain solid's normal there.
    #[inline(always)]
    pub(super) fn displace_normal(&self, point: Vector<T>, source: Vector<T>, plain: Vector<T>) -> Vector<T> {
        let mut normal = plain;
        for axis in 0..3 {
            let mut beside = point;
            beside.0[axis] = beside.0[axis] + self.surface.nudge;
            normal.0[axis] = (self.source(beside) - source).dot(plain);
        }
        normal.normalized()
    }
}
