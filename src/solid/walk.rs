//! A distance that is good enough for offsets and fillets.
//!
//! An estimate can be half the truth, but its normal leads to the set. So a point walks there, and its
//! distance is how far it ends from where it began.

use crate::algebra::{Real, Vector};
use crate::field::Distance;

/// The estimates after the first.
pub(crate) const STEPS: u32 = 5;
/// What is left to go is taken to be this many times its estimate, so that later steps count for more.
const DOUBT: f64 = 1.6;

/// An estimate is seldom more than this many times the truth.
const LONGEST: f64 = 1.3;

#[derive(Clone, Copy)]
pub(crate) struct Walk<T> {
    start: Vector<T>,
    first: Distance<T>,
    /// Where the next estimate is wanted.
    pub(crate) at: Vector<T>,
    pub(crate) shortest: T,
    pub(crate) normal: Vector<T>,
}

impl<T: Real> Walk<T> {
    #[inline(always)]
    pub(crate) fn new(start: Vector<T>, first: Distance<T>) -> Self {
        let at = first.normal.scale_add(-first.estimate, start);
        Self { start, first, at, shortest: first.estimate.times(DOUBT), normal: first.normal }
    }

    /// Whether the first estimate leaves it open on which side of a surface `reach` from the set the start is.
    #[inline(always)]
    pub(crate) fn is_needed(&self, reach: T) -> T::Mask {
        reach.zero().less(self.first.estimate) & self.first.estimate.less(reach.times(LONGEST))
    }

    #[inline(always)]
    pub(crate) fn step(&mut self, found: Distance<T>) {
        let back = self.start - self.at;
        let length = back.length() + found.estimate.greater(found.estimate.times(DOUBT));
        let is_shorter = length.less(self.shortest) & length.zero().less(length);
        self.shortest = T::select(is_shorter, length, self.shortest);
        self.normal = Vector::select(is_shorter, found.normal.scale_add(found.estimate, back), self.normal);
        self.at = found.normal.scale_add(-found.estimate, self.at);
    }

    #[inline(always)]
    pub(crate) fn distance(&self, reach: T) -> Distance<T> {
        let walked = Distance { estimate: self.shortest, normal: self.normal.normalized(), ..self.first };
        Distance::select(self.is_needed(reach), walked, self.first)
    }
}
