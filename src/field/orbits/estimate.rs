//! How far a ray can go without entering the set, for any formula.
//!
//! One dual number follows the orbit along the ray. Each point of the orbit that has escaped says
//! how far the ray must go to bring it back, and the farthest of these wins. A formula with
//! conditions can jump, so no estimate reaches past the next place where a comparison flips.

use super::escape::{Observer, OrbitPoint, Status};
use crate::algebra::{Dual, Real};
use crate::formula::Program;

const FAR: f64 = 1e30;

#[derive(Clone, Copy)]
pub(crate) struct LinearEstimate<T: Real> {
    pub(crate) status: Status<T::Mask>,
    /// Negative until there is an estimate.
    pub(crate) farthest: T,
    pub(crate) next_jump: T,
    /// For a formula with its own rule: how far the comparisons are from changing.
    pub(crate) leeway: T,
    pub(crate) last_size: T,
    /// It goes on a little longer than the orbit.
    pub(crate) goes_on: T::Mask,
}

impl<T: Real> LinearEstimate<T> {
    #[inline(always)]
    pub(crate) fn new(like: T) -> Self {
        let (far, goes_on) = (like.constant(FAR), like.always());
        let status = Status::new(goes_on);
        Self { status, farthest: -like.one(), next_jump: far, leeway: far, last_size: like.zero(), goes_on }
    }

    /// Negative where the orbit gives no estimate.
    #[inline(always)]
    pub(crate) fn distance(&self, program: &Program) -> T {
        if program.has_own_rule() { self.leeway.lesser(self.next_jump) } else { self.farthest }
    }
}

impl<T: Real> Observer<Dual<T>> for LinearEstimate<T> {
    #[inline(always)]
    fn observe<const WIDTH: usize>(&mut self, point: OrbitPoint<'_, Dual<T>, WIDTH>) -> T::Mask {
        let (program, limit) = (point.program, point.limit.value);
        let (zero, far) = (limit.zero(), limit.constant(FAR));
        // No division here is by zero, which a shader need not answer with infinity.
        let (gauge, was_live) = (point.gauge(), self.status.is_live);
        let size = gauge.values().norm_squared();
        let mut speed = gauge.slopes().abs().greater(limit.constant(1.0 / FAR));
        if program.gauge != Program::Z {
            speed = speed.greater(point.z().slopes().abs());
        }
        let stays = point.stays(Dual::fixed(size));
        for comparison in point.section.comparisons() {
            let Dual { value: gap, slope } = point.register(comparison).0[1];
            let to_flip = T::select(slope.is_zero(), far, -gap / slope);
            self.next_jump =
                T::select(self.goes_on & zero.less(to_flip), self.next_jump.lesser(to_flip), self.next_jump);
            // An orbit must move by the whole gap before it can settle, whichever way it goes.
            let (counts, leeway) = if program.step.settles.is_some() {
                (self.goes_on, (gap.abs() / speed).times(0.25))
            } else {
                (self.goes_on & !stays, to_flip.abs().times(0.5))
            };
            self.leeway = T::select(counts, self.leeway.lesser(leeway), self.leeway);
        }
        let is_live = point.advance(&mut self.status, stays);
        if program.has_own_rule() {
            self.goes_on = is_live;
            return is_live;
        }
        // Follow an escaped orbit for a few more steps, or rays would crawl through each level.
        let size = size.sqrt();
        let counts = self.goes_on & !stays & (was_live | self.last_size.less(size)) & size.less(far);
        let estimate = ((size - limit) / speed).times(0.5).lesser(self.next_jump);
        self.farthest = T::select(counts, self.farthest.greater(estimate), self.farthest);
        (self.last_size, self.goes_on) = (size, is_live | (counts & size.less(limit.times(4.0))));
        self.goes_on
    }
}
