//! The escape rule: which orbits go on, and which points are in the set.

use crate::algebra::{Quad, Real};
use crate::formula::{Machine, Program, Section};

/// The latest point of an orbit.
#[derive(Clone, Copy)]
pub(crate) struct OrbitPoint<'a, N: Real> {
    pub(crate) machine: &'a Machine<N>,
    pub(crate) program: &'a Program,
    /// What has just run.
    pub(crate) section: &'a Section,
    pub(crate) is_start: bool,
    /// The gauge's largest magnitude.
    pub(crate) limit: N,
}

/// Something that is worked out along an orbit.
pub(crate) trait Observer<N: Real> {
    /// Takes in the next point, z₀ first. Returns where it wants more.
    fn observe(&mut self, point: OrbitPoint<'_, N>) -> N::Mask;
}

impl<N: Real, A: Observer<N>, B: Observer<N>> Observer<N> for (A, B) {
    fn observe(&mut self, point: OrbitPoint<'_, N>) -> N::Mask {
        self.0.observe(point) | self.1.observe(point)
    }
}

/// From a squared magnitude. What is not a number is never within the limit.
#[inline(always)]
pub(crate) fn is_within<N: Real>(size: N, limit: N) -> N::Mask {
    size.at_most(limit * limit)
}

impl<N: Real> OrbitPoint<'_, N> {
    pub(crate) fn register(&self, index: usize) -> Quad<N> {
        self.machine.registers[index]
    }

    pub(crate) fn z(&self) -> Quad<N> {
        self.register(Program::Z)
    }

    /// What is held against the limit.
    pub(crate) fn gauge(&self) -> Quad<N> {
        self.register(self.program.gauge)
    }

    /// Where the point is defined, and neither the limit nor the formula's own rule puts it outside. `size` is
    /// the square of the gauge's magnitude, which most callers need for themselves too.
    pub(crate) fn stays(&self, size: N) -> N::Mask {
        let stays = is_within(size, self.limit) & !self.machine.has_failed;
        match self.section.escapes {
            Some(condition) => stays & !self.machine.holds(condition),
            None => stays,
        }
    }

    /// Brings `status` up to this point. Returns where the orbits go on.
    pub(crate) fn advance(&self, status: &mut Status<N::Mask>, stays: N::Mask) -> N::Mask {
        let mut is_live = status.is_live & stays;
        if let Some(condition) = self.section.settles {
            let settles = is_live & self.machine.holds(condition);
            (status.has_settled, is_live) = (status.has_settled | settles, is_live & !settles);
        }
        status.is_live = is_live;
        is_live
    }
}

/// Whether orbits have escaped or settled.
#[derive(Clone, Copy)]
pub(crate) struct Status<M> {
    pub(crate) is_live: M,
    pub(crate) has_settled: M,
}

impl<M: Copy + std::ops::Not<Output = M>> Status<M> {
    pub(crate) fn new(always: M) -> Self {
        Self { is_live: always, has_settled: !always }
    }

    /// Once the orbits have been followed to their end.
    pub(crate) fn is_inside(&self, program: &Program) -> M {
        if program.step.settles.is_some() { self.has_settled } else { self.is_live }
    }
}

impl<N: Real> Observer<N> for Status<N::Mask> {
    fn observe(&mut self, point: OrbitPoint<'_, N>) -> N::Mask {
        point.advance(self, point.stays(point.gauge().norm_squared()))
    }
}

/// The nearest that orbits come to the origin after their start.
#[derive(Clone, Copy)]
pub(crate) struct OrbitTrap<N: Real> {
    pub(crate) status: Status<N::Mask>,
    pub(crate) nearest_squared: N,
}

impl<N: Real> OrbitTrap<N> {
    pub(crate) fn new(like: N) -> Self {
        Self { status: Status::new(like.always()), nearest_squared: like.constant(f32::MAX.into()) }
    }
}

impl<N: Real> Observer<N> for OrbitTrap<N> {
    fn observe(&mut self, point: OrbitPoint<'_, N>) -> N::Mask {
        if !point.is_start {
            let nearer = self.nearest_squared.lesser(point.z().norm_squared());
            self.nearest_squared = N::select(self.status.is_live, nearer, self.nearest_squared);
        }
        self.status.observe(point)
    }
}
