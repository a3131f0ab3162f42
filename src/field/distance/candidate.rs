//! A distance to the set, from one point of an orbit or from one condition.

use crate::algebra::{Dual, Real, Vector};
use crate::field::orbits::escape::OrbitPoint;
use crate::formula::Logic;
use crate::tape::{Recorded, carried};

pub(super) const FAR: f64 = 1e37;
/// The least distance inside, which keeps the sign where a product underflows.
pub(super) const TINY: f64 = 1e-30;

#[derive(Clone, Copy)]
pub(super) struct Candidate<T> {
    pub(super) distance: T,
    /// Of any length.
    pub(super) normal: Vector<T>,
}

impl<T: Real> Candidate<T> {
    pub(super) fn select(mask: T::Mask, one: Self, other: Self) -> Self {
        let distance = T::select(mask, one.distance, other.distance);
        Self { distance, normal: Vector::select(mask, one.normal, other.normal) }
    }

    pub(super) fn nearer(self, other: Self) -> Self {
        Self::select(other.distance.less(self.distance), other, self)
    }

    pub(super) fn farther(self, other: Self) -> Self {
        Self::select(self.distance.less(other.distance), other, self)
    }

    pub(super) fn negated_where(self, mask: T::Mask) -> Self {
        Self::select(mask, Self { distance: -self.distance, normal: -self.normal }, self)
    }

    /// To where `gap` is 0, with its sign.
    pub(super) fn to_zero(Dual { value, slopes }: Dual<T>) -> Self {
        // No division here is by zero, which a shader need not answer with infinity.
        Self { distance: value / slopes.dot(slopes).greater(value.constant(TINY)).sqrt(), normal: slopes }
    }
}

carried! { 't; Candidate<Recorded<'t>> { distance, normal } }

/// How far the condition in `register` is from failing. It is negative where it does not hold.
pub(super) fn margin<T: Real>(point: OrbitPoint<'_, Dual<T>>, register: usize) -> Candidate<T> {
    let (like, of) = (point.limit.value, |part| margin(point, part));
    match point.section.logic(register) {
        Logic::Comparison => Candidate::to_zero(-point.register(register).0[1]),
        Logic::And(p, q) => of(p).nearer(of(q)),
        Logic::Or(p, q) => of(p).farther(of(q)),
        Logic::Not(p) => of(p).negated_where(like.always()),
        Logic::Given if !point.is_start => {
            margin(OrbitPoint { section: &point.program.start, is_start: true, ..point }, register)
        }
        Logic::Given => Candidate { distance: like.constant(-FAR), normal: Vector([like.zero(); 3]) }
            .negated_where(point.machine.holds(register)),
    }
}
