//! Rays on their way, one at a time or in the rows of a batch.

use crate::algebra::{Packet, Row, Scalar, Vector};

/// Distances are from where a ray enters the bounds, which keeps them precise.
#[derive(Clone, Copy)]
pub(super) struct Marched<T> {
    pub(super) start: Vector<T>,
    pub(super) direction: Vector<T>,
    /// The last distance known to be outside, and the next to try.
    pub(super) behind: T,
    pub(super) ahead: T,
    pub(super) end: T,
    /// The parts of a [`Stride`](super::stepping::Stride).
    pub(super) length: T,
    pub(super) shortest: T,
    /// How far off the set the surface lies at the start, and how much more with each unit of length.
    pub(super) detail: T,
    pub(super) widening: T,
}

impl<F: Scalar> Marched<Row<F>> {
    pub(super) fn new() -> Self {
        let (row, rows) = (Row::default(), Vector::default());
        Self {
            start: rows,
            direction: rows,
            behind: row,
            ahead: row,
            end: row,
            length: row,
            shortest: row,
            detail: row,
            widening: row,
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, place: usize, ray: &Marched<F>) {
        for axis in 0..3 {
            self.start.0[axis][place] = ray.start.0[axis];
            self.direction.0[axis][place] = ray.direction.0[axis];
        }
        (self.behind[place], self.ahead[place], self.end[place]) = (ray.behind, ray.ahead, ray.end);
        (self.length[place], self.shortest[place]) = (ray.length, ray.shortest);
        (self.detail[place], self.widening[place]) = (ray.detail, ray.widening);
    }

    /// Takes the next step of the rays from `at` on, unless they are inside. Returns the bits of those at their end.
    #[inline(always)]
    pub(super) fn move_on<T: Packet<Scalar = F>>(&mut self, zero: T, at: usize, is_inside: T::Mask) -> u64 {
        let (ahead, end) = (zero.read(&self.ahead, at), zero.read(&self.end, at));
        T::select(is_inside, zero.read(&self.behind, at), ahead).write(&mut self.behind, at);
        T::select(is_inside, ahead, (ahead + zero.read(&self.length, at)).lesser(end))
            .write(&mut self.ahead, at);
        T::bits(!ahead.less(end)) << at
    }

    /// `ray`, which was set at `place`, as far as it has come since.
    #[inline(always)]
    pub(super) fn advanced(&self, place: usize, ray: Marched<F>) -> Marched<F> {
        let [behind, ahead, length, shortest] =
            [self.behind[place], self.ahead[place], self.length[place], self.shortest[place]];
        Marched { behind, ahead, length, shortest, ..ray }
    }
}
