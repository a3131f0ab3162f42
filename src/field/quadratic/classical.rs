//! The classical estimate of the distance to a complex or quaternion set of z² + c.

use super::DistanceRule;
use crate::algebra::{Real, Vector};
use crate::field::orbits::escape::{Observer, OrbitPoint, is_within};

/// The squares of |z| and of a bound on its derivative. They stop at the first point that escapes.
#[derive(Clone, Copy)]
pub(crate) struct ClassicalEstimate<T> {
    pub(crate) size: T,
    pub(crate) stretch: T,
}

impl<T: Real> ClassicalEstimate<T> {
    #[inline(always)]
    pub(crate) fn new(size: T, is_julia: bool) -> Self {
        Self { size, stretch: size.constant(is_julia.into()) }
    }

    /// Takes in the `size` of the next point. Returns where the last was within the limit.
    #[inline(always)]
    pub(super) fn advance(&mut self, size: T, limit: T, is_julia: bool) -> T::Mask {
        let (was_within, mut stretch) = (is_within(self.size, limit), self.stretch.times(4.0) * self.size);
        if !is_julia {
            let with_c = stretch.sqrt() + size.one();
            stretch = with_c * with_c;
        }
        (self.size, self.stretch) =
            (T::select(was_within, size, self.size), T::select(was_within, stretch, self.stretch));
        was_within
    }

    /// |z| ln|z| / 2|z′|. That is the distance to the set of all iterations, which a bailout under 2
    /// cuts into; then only the way back counts.
    #[inline(always)]
    pub(crate) fn distance(&self, limit: T, point: Vector<T>) -> T {
        let (size, root) = (self.size, self.size.sqrt());
        let is_cut = limit.less(limit.constant(2.0));
        let reach = T::select(is_cut, (root - limit).times(0.5), (root * size.ln()).times(0.25));
        // It overshoots from far away, but the set lies about the origin.
        let halfway_in = point.dot(point).greater(size.constant(0.25)).sqrt().times(0.5);
        (reach / self.stretch.greater(size.constant(1e-30)).sqrt()).lesser(halfway_in)
    }
}

impl<T: Real> Observer<T> for ClassicalEstimate<T> {
    fn observe<const WIDTH: usize>(&mut self, point: OrbitPoint<'_, T, WIDTH>) -> T::Mask {
        if point.is_start {
            self.size = point.z().norm_squared();
        } else {
            let is_julia = DistanceRule::of(point.program) == DistanceRule::Classical { is_julia: true };
            self.advance(point.z().norm_squared(), point.limit, is_julia);
        }
        is_within(self.size, point.limit)
    }
}
