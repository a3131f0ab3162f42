//! The orbit of any formula.

use crate::{
    Progress,
    algebra::{Packet, Vector},
    field::{BATCH, Field, Points, Sampler, frame::Frame},
    formula::{Machine, Program},
};

pub(crate) struct Interpreter<'a, T, const WIDTH: usize> {
    field: &'a Field,
    progress: &'a Progress,
    frame: Frame<T>,
    machine: Machine<T, WIDTH>,
    limit_squared: T,
}

impl<'a, T: Packet, const WIDTH: usize> Interpreter<'a, T, WIDTH> {
    pub(crate) fn new(like: T, field: &'a Field, progress: &'a Progress) -> Self {
        Self {
            field,
            progress,
            frame: field.frame.cast(like),
            machine: Machine::new(like, &field.program),
            limit_squared: like.constant(field.limit * field.limit),
        }
    }

    #[inline(always)]
    pub(crate) fn set_point(&mut self, slot: usize, point: [T; 3]) {
        self.machine.register_mut(Program::POINT)[slot] = self.frame.number_at(point);
    }

    #[inline(always)]
    pub(crate) fn set_points(&mut self, points: &[Vector<T>; WIDTH]) {
        for (slot, point) in points.iter().enumerate() {
            self.set_point(slot, point.0);
        }
    }

    /// Which of the points that were set are inside. After a cancellation the answer means nothing.
    /// Each of `nearest` is lowered to its orbit's least |z|² after the start.
    #[inline(always)]
    pub(crate) fn follow_orbits(&mut self, nearest: Option<&mut [T; WIDTH]>) -> u64 {
        self.limit_squared.out_of_line(
            #[inline(always)]
            || self.follow(nearest),
        )
    }

    #[inline(always)]
    fn follow(&mut self, mut nearest: Option<&mut [T; WIDTH]>) -> u64 {
        let (program, machine) = (&self.field.program, &mut self.machine);
        let mut undecided = u64::MAX >> (BATCH - WIDTH * T::LANES);
        let mut settled = 0;
        let mut section = &program.start;
        for step in 0..=self.field.iterations {
            machine.run_inline(section);
            if let Some(nearest) = nearest.as_deref_mut().filter(|_| step > 0) {
                for (slot, (nearest, z)) in nearest.iter_mut().zip(machine.register(Program::Z)).enumerate() {
                    let is_live = nearest.mask(undecided >> (slot * T::LANES));
                    *nearest = T::select(is_live, nearest.lesser(z.norm_squared()), *nearest);
                }
            }
            let mut bounded = 0;
            for (slot, gauge) in machine.register(program.gauge).iter().enumerate() {
                bounded |= T::bits(gauge.norm_squared().at_most(self.limit_squared)) << (slot * T::LANES);
            }
            undecided &= bounded;
            if let Some(escapes) = section.escapes {
                undecided &= !where_true(machine, escapes);
            }
            if let Some(settles) = section.settles {
                settled |= undecided & where_true(machine, settles);
                undecided &= !settled;
            }
            if undecided == 0 || self.progress.is_cancelled() {
                break;
            }
            section = &program.step;
        }
        if program.step.settles.is_some() { settled } else { undecided }
    }
}

#[inline(always)]
fn where_true<T: Packet, const WIDTH: usize>(machine: &Machine<T, WIDTH>, condition: usize) -> u64 {
    let mut bits = 0;
    for slot in 0..WIDTH {
        bits |= T::bits(machine.holds(condition, slot)) << (slot * T::LANES);
    }
    bits
}

impl<T: Packet, const WIDTH: usize> Sampler for Interpreter<'_, T, WIDTH> {
    fn is_of_the_set_alone(&self) -> bool {
        true
    }

    fn in_set(&mut self, points: Points<'_>) -> u64 {
        let like = self.limit_squared;
        like.vectorize(
            #[inline(always)]
            || {
                let mut inside = 0;
                for first in (0..BATCH).step_by(WIDTH * T::LANES) {
                    for slot in 0..WIDTH {
                        self.set_point(slot, points.load(like, first + slot * T::LANES));
                    }
                    inside |= self.follow_orbits(None) << first;
                }
                inside
            },
        )
    }
}
