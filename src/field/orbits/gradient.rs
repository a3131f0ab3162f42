//! The exact normal of the set's surface, from dual numbers.
//!
//! The orbit of a point just outside is followed with derivatives along x, y and z, in three slots of a
//! machine. If a comparison flips on the short way in, the surface is that comparison's. Otherwise it is a
//! level of the first value that escapes; later values have gradients that point anywhere.

use super::escape::{Observer, OrbitPoint, is_within};
use crate::algebra::{Dual, Real, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Gradient<T: Real> {
    /// From the point to the inside of the set.
    pub(crate) inward: Vector<T>,
    pub(crate) found: Vector<T>,
    pub(crate) is_searching: T::Mask,
}

impl<T: Real> Gradient<T> {
    #[inline(always)]
    pub(crate) fn new(inward: Vector<T>) -> Self {
        Self { inward, found: Vector([inward.0[0].zero(); 3]), is_searching: inward.0[0].always() }
    }

    /// What the slot for `axis` starts from.
    #[inline(always)]
    pub(crate) fn seed(Vector([x, y, z]): Vector<T>, axis: usize) -> [Dual<T>; 3] {
        let mut point = [Dual::fixed(x), Dual::fixed(y), Dual::fixed(z)];
        point[axis].slope = x.one();
        point
    }

    /// Outwards, of any length. It is zero where the orbit gives none.
    #[inline(always)]
    pub(crate) fn normal(&self) -> Vector<T> {
        Vector::select(self.found.dot(self.inward).is_negative(), self.found, -self.found)
    }
}

impl<T: Real> Observer<Dual<T>> for Gradient<T> {
    #[inline(always)]
    fn observe<const WIDTH: usize>(&mut self, x: OrbitPoint<'_, Dual<T>, WIDTH>) -> T::Mask {
        let (y, z) = (OrbitPoint { slot: 1, ..x }, OrbitPoint { slot: 2, ..x });
        for comparison in x.section.comparisons() {
            let Dual { value: gap, slope } = x.register(comparison).0[1];
            let gradient =
                Vector([slope, y.register(comparison).0[1].slope, z.register(comparison).0[1].slope]);
            // Twice the way, to allow for rounding and curvature.
            let change = gradient.dot(self.inward).times(2.0);
            let flips = (gap * change).at_most(gap.zero()) & gap.abs().less(change.abs());
            self.found = Vector::select(self.is_searching & flips, gradient, self.found);
            self.is_searching = self.is_searching & !flips;
        }
        let size = x.gauge().norm_squared();
        let gradient = Vector([size.slope, y.gauge().norm_squared().slope, z.gauge().norm_squared().slope]);
        // Rounding can leave the point just inside. Its last value then all but escapes, and serves as well.
        let counts = if x.program.has_own_rule() { !is_within(size, x.limit) } else { self.is_searching };
        self.found = Vector::select(self.is_searching & counts, gradient, self.found);
        self.is_searching = self.is_searching & x.stays(size);
        self.is_searching
    }
}
