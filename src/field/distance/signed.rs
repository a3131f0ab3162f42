//! What a distance to a surface consists of.

use crate::algebra::{Packet, Row, Scalar, Vector};

/// How far a point is from a surface. Both numbers are negative inside, and only there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Distance<T> {
    /// As likely to be too long as too short.
    pub(crate) estimate: T,
    /// Safe to step by.
    pub(crate) bound: T,
    /// Outwards, of length 1. It is zero where nothing is known.
    pub(crate) normal: Vector<T>,
}

impl<F: Scalar> Distance<Row<F>> {
    /// The lanes from point `at` on.
    #[inline(always)]
    pub(crate) fn read<T: Packet<Scalar = F>>(&self, zero: T, at: usize) -> Distance<T> {
        let (estimate, bound) = (zero.read(&self.estimate, at), zero.read(&self.bound, at));
        Distance { estimate, bound, normal: self.normal.read(zero, at) }
    }

    #[inline(always)]
    pub(crate) fn write<T: Packet<Scalar = F>>(&mut self, at: usize, distance: Distance<T>) {
        distance.estimate.write(&mut self.estimate, at);
        distance.bound.write(&mut self.bound, at);
        self.normal.write(at, distance.normal);
    }
}
