//! How far a ray can go without entering the solid, for any formula.
//!
//! One dual number follows the orbit along the ray. Each point of the orbit that has escaped says
//! how far the ray must go to bring it back, and the farthest of these wins. A formula with
//! conditions can jump, so no estimate reaches past the next place where a comparison flips.
//! `assets/shaders/field.wgsl` has the same loop.

use super::evaluator::{GROUP, Group};
use crate::{
    Progress,
    algebra::{Dual, Packet, Quad, Real},
    field::{Field, frame::Frame},
    formula::{Machine, Program, Section},
};

const FAR: f64 = 1e30;

pub(crate) struct Estimator<'a, T> {
    field: &'a Field,
    progress: &'a Progress,
    frame: Frame<Dual<T>>,
    machine: Machine<Dual<T>, GROUP>,
}

#[derive(Clone, Copy)]
struct Tally<T: Real> {
    /// Negative until there is an estimate.
    distance: T,
    next_jump: T,
    /// For a formula with its own rule: how far the comparisons are from changing.
    leeway: T,
    last_size: T,
    has_escaped: T::Mask,
    has_settled: T::Mask,
    is_done: T::Mask,
}

impl<'a, T: Packet> Estimator<'a, T> {
    pub(crate) fn new(like: T, field: &'a Field, progress: &'a Progress) -> Self {
        let like = Dual::fixed(like);
        Self { field, progress, frame: field.frame.cast(like), machine: Machine::new(like, &field.program) }
    }

    #[inline(always)]
    pub(crate) fn estimate(&mut self, points: &Group<T>, directions: &Group<T>) -> (u64, [T; GROUP]) {
        points[0].0[0].out_of_line(
            #[inline(always)]
            || self.follow(points, directions),
        )
    }

    #[inline(always)]
    fn follow(&mut self, points: &Group<T>, directions: &Group<T>) -> (u64, [T; GROUP]) {
        let (program, zero) = (&self.field.program, points[0].0[0].zero());
        for slot in 0..GROUP {
            let ([x, y, z], [dx, dy, dz]) = (points[slot].0, directions[slot].0);
            let point = [Dual::new(x, dx), Dual::new(y, dy), Dual::new(z, dz)];
            self.machine.register_mut(Program::POINT)[slot] = self.frame.number_at(point);
        }
        let (far, no) = (zero.constant(FAR), zero.mask(0));
        let fresh = Tally {
            distance: -zero.one(),
            next_jump: far,
            leeway: far,
            last_size: zero,
            has_escaped: no,
            has_settled: no,
            is_done: no,
        };
        let mut tallies = [fresh; GROUP];
        let mut section = &program.start;
        for _ in 0..=self.field.iterations {
            self.machine.run(section);
            let mut pending = no;
            for (slot, tally) in tallies.iter_mut().enumerate() {
                self.judge(section, slot, tally);
                pending = pending | !tally.is_done;
            }
            if T::bits(pending) == 0 || self.progress.is_cancelled() {
                break;
            }
            section = &program.step;
        }

        let (mut inside, mut distances) = (0, [zero; GROUP]);
        for (slot, tally) in tallies.iter().enumerate() {
            let is_inside =
                if program.step.settles.is_some() { tally.has_settled } else { !tally.has_escaped };
            inside |= T::bits(is_inside) << (slot * T::LANES);
            distances[slot] =
                if program.has_own_rule() { tally.leeway.lesser(tally.next_jump) } else { tally.distance };
        }
        (inside, distances)
    }

    /// Takes in the latest point of one vector of orbits.
    #[inline(always)]
    fn judge(&self, section: &Section, slot: usize, tally: &mut Tally<T>) {
        let (program, machine) = (&self.field.program, &self.machine);
        let (size, gauge_speed) = size_and_speed(machine.register(program.gauge)[slot]);
        let speed = if program.gauge == Program::Z {
            gauge_speed
        } else {
            gauge_speed.greater(size_and_speed(machine.register(Program::Z)[slot]).1)
        };
        let (zero, is_live) = (size.zero(), !tally.is_done);
        let limit = zero.constant(self.field.limit);
        let mut escapes = !size.at_most(limit);
        if let Some(condition) = section.escapes {
            escapes = escapes | machine.holds(condition, slot);
        }

        // A division by zero below gives NaN or infinity, which `lesser` passes over.
        for comparison in section.comparisons() {
            let Dual { value: gap, slope } = machine.register(comparison)[slot].0[1];
            let to_flip = -gap / slope;
            tally.next_jump =
                T::select(is_live & zero.less(to_flip), tally.next_jump.lesser(to_flip), tally.next_jump);
            // An orbit must move by the whole gap before it can settle, whichever way it goes.
            let (counts, leeway) = if program.step.settles.is_some() {
                (is_live, (gap.abs() / speed).times(0.25))
            } else {
                (is_live & escapes, to_flip.abs().times(0.5))
            };
            tally.leeway = T::select(counts, tally.leeway.lesser(leeway), tally.leeway);
        }

        if program.has_own_rule() {
            if let Some(condition) = section.settles {
                tally.has_settled = tally.has_settled | (is_live & !escapes & machine.holds(condition, slot));
            }
            tally.has_escaped = tally.has_escaped | escapes;
            tally.is_done = tally.has_escaped | tally.has_settled;
            return;
        }
        // Follow an escaped orbit for a few more steps, or rays would crawl through each level.
        let counts = is_live & escapes & (!tally.has_escaped | tally.last_size.less(size));
        let estimate = ((size - limit) / speed).times(0.5).lesser(tally.next_jump);
        tally.distance = T::select(counts, tally.distance.greater(estimate), tally.distance);
        tally.has_escaped = tally.has_escaped | escapes;
        tally.is_done = tally.is_done | (tally.has_escaped & !(counts & size.less(limit.times(4.0))));
        tally.last_size = size;
    }
}

/// The magnitudes of a number and of its derivative.
#[inline(always)]
pub(crate) fn size_and_speed<T: Real>(Quad([a, b, c, d]): Quad<Dual<T>>) -> (T, T) {
    (Quad([a.value, b.value, c.value, d.value]).abs(), Quad([a.slope, b.slope, c.slope, d.slope]).abs())
}
