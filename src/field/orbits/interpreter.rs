//! The CPU's loop over the orbits of any formula.

use super::escape::{Observer, OrbitPoint, Status};
use crate::algebra::{Packet, Real};
use crate::field::{BATCH, Frame, Points, Sampler};
use crate::formula::{Machine, Program};
use crate::{Field, Progress};

/// `WIDTH` vectors of orbits in numbers of type `N`, which are lanes or duals of lanes.
pub(crate) struct Interpreter<'a, N, const WIDTH: usize> {
    field: &'a Field,
    progress: &'a Progress,
    frame: Frame<N>,
    pub(super) machine: Machine<N, WIDTH>,
    limit: N,
}

impl<'a, N: Real, const WIDTH: usize> Interpreter<'a, N, WIDTH> {
    pub(crate) fn new(like: N, field: &'a Field, progress: &'a Progress) -> Self {
        let (frame, machine) = (field.frame.cast(like), Machine::new(like, &field.program));
        Self { field, progress, frame, machine, limit: like.constant(field.limit) }
    }

    #[inline(always)]
    pub(crate) fn set_point(&mut self, slot: usize, point: [N; 3]) {
        self.machine.register_mut(Program::POINT)[slot] = self.frame.number_at(point);
    }

    /// Shows each observer the orbits of its slot, for at most `steps`. After a cancellation, what they
    /// hold means nothing. `IS_HOT` saves a call on each step, for another copy of every instruction.
    #[inline(always)]
    pub(crate) fn follow<T: Packet<Mask = N::Mask>, const IS_HOT: bool>(
        &mut self,
        observers: &mut [impl Observer<N>],
        steps: u32,
    ) {
        let (program, limit) = (&self.field.program, self.limit);
        let mut section = &program.start;
        for step in 0..steps + 1 {
            if IS_HOT {
                self.machine.run_inline(section)
            } else {
                self.machine.run(section)
            }
            let (machine, mut goes_on) = (&self.machine, !limit.always());
            for (slot, observer) in observers.iter_mut().enumerate() {
                let point = OrbitPoint { machine, program, section, slot, is_start: step == 0, limit };
                goes_on = goes_on | observer.observe(point);
            }
            if T::bits(goes_on) == 0 || self.progress.is_cancelled() {
                break;
            }
            section = &program.step;
        }
    }
}

impl<T: Packet, const WIDTH: usize> Interpreter<'_, T, WIDTH> {
    /// Which of the points that were set are inside.
    #[inline(always)]
    pub(crate) fn find_inside(&mut self) -> u64 {
        self.limit.out_of_line(
            #[inline(always)]
            || {
                let (mut statuses, mut inside) = ([Status::new(self.limit.always()); WIDTH], 0);
                self.follow::<T, true>(&mut statuses, self.field.iterations);
                for (slot, status) in statuses.iter().enumerate() {
                    inside |= T::bits(status.is_inside(&self.field.program)) << (slot * T::LANES);
                }
                inside
            },
        )
    }
}

impl<T: Packet, const WIDTH: usize> Sampler for Interpreter<'_, T, WIDTH> {
    fn contains(&mut self, points: Points<'_>) -> u64 {
        let like = self.limit;
        like.vectorize(
            #[inline(always)]
            || {
                let mut inside = 0;
                for first in (0..BATCH).step_by(WIDTH * T::LANES) {
                    for slot in 0..WIDTH {
                        self.set_point(slot, points.load(like, first + slot * T::LANES));
                    }
                    inside |= self.find_inside() << first;
                }
                inside
            },
        )
    }
}
