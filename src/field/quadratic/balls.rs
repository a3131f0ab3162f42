//! Ruling out whole balls of points at once, for z² + c.

use super::Quadratic;
use crate::algebra::{BATCH, Packet, Points, Quad, with_lanes};
use crate::{Algebra, Engine, Field};

/// By then a ball that has not escaped has grown too large to tell anything.
const MOST_STEPS: u32 = 7;
/// Several times the rounding of one step in `f32`, as a share of its result.
const ROUNDING: f64 = 2e-6;

impl Field {
    /// The balls that may hold a point of the set. They reach along w too.
    pub(crate) fn may_hold(&self, centers: Points<'_>, radius: f64) -> u64 {
        match Quadratic::of(&self.program).filter(|_| self.engine != Engine::ScalarInterpreter) {
            Some(quadratic) => {
                with_lanes!(self.level, zero => !self.escaping_balls(zero, quadratic, centers, radius))
            }
            None => u64::MAX,
        }
    }

    /// If |d| ≤ r, then (z + d)² is within (2|z| + r) r of z², or √2 times that for bicomplex numbers.
    #[inline(always)]
    fn escaping_balls<T: Packet>(
        &self,
        zero: T,
        quadratic: Quadratic,
        centers: Points<'_>,
        radius: f64,
    ) -> u64 {
        let (frame, algebra) = (self.frame.cast(zero), quadratic.algebra);
        let fixed = Quad::constant(zero, quadratic.fixed);
        let stretch = if algebra == Algebra::Bicomplex { 1.42 } else { 1.001 };
        let mut escaping = 0;
        for at in (0..BATCH).step_by(T::LANES) {
            let number = frame.number_at(centers.load(zero, at));
            let radius = zero.constant(1.001 * radius) + number.abs().times(ROUNDING);
            let (mut z, c, mut reach, reach_of_c) = if quadratic.is_julia {
                (number, fixed, radius, zero)
            } else {
                (fixed, number, zero, radius)
            };
            let (spread, mut has_escaped) = (reach_of_c + c.abs().times(ROUNDING), zero.mask(0));
            for _ in 0..=self.iterations.min(MOST_STEPS) {
                let size = z.abs();
                // Where the size has overflowed, only a modest reach is sure to be less.
                let is_beyond = (zero.constant(1.001 * self.limit) + reach).less(size);
                has_escaped = has_escaped | (is_beyond & reach.less(zero.constant(1e18)));
                if T::bits(!has_escaped) == 0 {
                    break;
                }
                reach =
                    ((size + size + reach) * reach).times(stretch) + (size * size).times(ROUNDING) + spread;
                z = algebra.square_add(z, c);
            }
            escaping |= T::bits(has_escaped) << at;
        }
        escaping
    }
}
