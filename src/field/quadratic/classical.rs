//! The classical estimate of the distance to a complex or quaternion set of z² + c.
//!
//! Such a step stretches space by at most 2|z|, so one number does the work of the Jacobian.

use super::Quadratic;
use crate::Algebra;
use crate::algebra::{Dual, Real, Vector};
use crate::field::Distance;
use crate::field::orbits::escape::{Observer, OrbitPoint, is_within};
use crate::field::orbits::follow::Traced;
use crate::formula::Program;
use crate::tape::{Recorded, carried};

/// How many times the limit an orbit is followed to, where its estimate must be close and not only safe.
const FURTHER: f64 = 8.0;

/// The squares of |z| and of a bound on its derivative, at the last point that counts.
#[derive(Clone, Copy)]
pub(crate) struct ClassicalEstimate<T: Real> {
    is_julia: bool,
    goes_further: bool,
    goes_on: T::Mask,
    size: T,
    stretch: T,
}

carried! { 't; ClassicalEstimate<Traced<'t>> { goes_on, size, stretch } }

impl Program {
    /// Bicomplex squares do not, since they can stretch more than their magnitude says.
    pub(crate) fn has_classical_estimate(&self) -> bool {
        Quadratic::of(self).is_some_and(|it| it.algebra != Algebra::Bicomplex)
    }
}

impl<T: Real> ClassicalEstimate<T> {
    pub(crate) fn new(program: &Program, like: T, goes_further: bool) -> Self {
        let is_julia = Quadratic::of(program).is_some_and(|it| it.is_julia);
        Self {
            is_julia,
            goes_further,
            goes_on: like.always(),
            size: like.zero(),
            stretch: like.constant(is_julia.into()),
        }
    }
}

impl<'t> ClassicalEstimate<Dual<Recorded<'t>>> {
    /// |z| ln(|z| / limit) / |z′|. A ray goes by ln|z| instead, which is for the set of all iterations and so
    /// takes it through the surface, unless a limit under 2 cuts into that set.
    pub(crate) fn distance(
        &self,
        limit: Recorded<'t>,
        point: Vector<Recorded<'t>>,
    ) -> Distance<Recorded<'t>> {
        let (size, stretch) = (self.size.value, self.stretch.value.greater(limit.constant(1e-30)));
        let is_cut = limit.less(limit.constant(2.0));
        let base = if self.goes_further { limit } else { Real::select(is_cut, limit, limit.one()) };
        let estimate = (size / stretch).sqrt() * (size * (limit.one() / (base * base))).ln().times(0.5);
        // It overshoots from far away, but the set lies about the origin.
        let estimate =
            point.dot(point).greater(size.constant(0.25)).sqrt().lesser(estimate).greater(size.zero());
        let estimate = Real::select(is_within(size, limit), -size.one(), estimate);
        Distance { estimate, bound: estimate.times(0.5), normal: Vector([size.zero(); 3]) }
    }
}

impl<T: Real> Observer<T> for ClassicalEstimate<T> {
    fn observe(&mut self, point: OrbitPoint<'_, T>) -> T::Mask {
        let (size, mut counts, mut stretch) = (point.z().norm_squared(), self.goes_on, self.stretch);
        if !point.is_start {
            stretch = stretch.times(4.0) * self.size;
            if !self.is_julia {
                let with_c = stretch.sqrt() + size.one();
                stretch = with_c * with_c;
            }
        }
        if self.goes_further {
            counts = counts & (is_within(self.size, point.limit) | self.size.less(size));
        }
        (self.size, self.stretch) =
            (T::select(counts, size, self.size), T::select(counts, stretch, self.stretch));
        self.goes_on =
            counts & is_within(size, point.limit.times(if self.goes_further { FURTHER } else { 1.0 }));
        self.goes_on
    }
}
