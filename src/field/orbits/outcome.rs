//! How orbits end and what they do on the way, for colourings and measurements.

use crate::{
    Number, Progress,
    algebra::{Packet, Quad, Real},
    field::{BATCH, Field, GROUP, Row, frame::Frame, quadratic::folded::Folded, with_lanes},
    formula::{Machine, Program, Section},
};

/// An escaped orbit is followed to this magnitude, for at most this many more steps, before its
/// growth is read. At the bailout itself, c still bends it.
const FAR: f64 = 100.0;
const EXTRA_STEPS: u32 = 12;
/// An orbit whose step is shorter than this has reached a root.
const AT_REST: f64 = 1e-3;

/// The x, y and z of a batch.
pub(crate) type Places = [[f64; BATCH]; 3];

/// What to measure along each orbit, into [`Outcomes::measure`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OrbitMeasure {
    Nothing,
    /// The step of escape as a real number that varies smoothly. Only it and `inside` are then sure to be set.
    Growth,
    /// The sum of the steps' magnitudes.
    Length,
    /// The least distance from a shape, after the start.
    Trap(Trap),
    /// Ends an orbit when it comes to rest. The measure is the square of its last step.
    Rest,
}

/// Shapes about the origin. The circle and the square reach to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trap {
    Point,
    Circle,
    Square,
    Cross,
}

/// An orbit ends at the first point that escapes, and includes it.
pub(crate) struct Outcomes {
    pub(crate) inside: u64,
    /// The index of the last point.
    pub(crate) steps: Row,
    pub(crate) last: [Row; 4],
    pub(crate) displacement: Row,
    pub(crate) measure: Row,
}

impl Outcomes {
    pub(crate) const BLANK: Self = Self {
        inside: 0,
        steps: Row::ZERO,
        last: [Row::ZERO; 4],
        displacement: Row::ZERO,
        measure: Row::ZERO,
    };

    pub(crate) fn magnitude(&self, n: usize) -> f32 {
        self.last.iter().map(|part| part[n] * part[n]).sum::<f32>().sqrt()
    }
}

/// One thread's way of following orbits. Cuts and bounds play no part.
pub(crate) trait OutcomeSampler {
    fn follow(&mut self, places: &Places, outcomes: &mut Outcomes);
}

impl Field {
    pub(crate) fn outcome_sampler<'a>(
        &'a self,
        orbit_measure: OrbitMeasure,
        in_f64: bool,
        progress: &'a Progress,
    ) -> Box<dyn OutcomeSampler + 'a> {
        if in_f64 {
            return Box::new(OutcomeTracker::new(0.0, self, orbit_measure, progress));
        }
        with_lanes!(self.level, zero => Box::new(OutcomeTracker::new(zero, self, orbit_measure, progress)) as Box<dyn OutcomeSampler>)
    }

    /// The orbit of the number `point` in `f64`, from z₀, and whether that point is inside.
    pub(crate) fn orbit(&self, point: Number) -> (Vec<Number>, bool) {
        let program = &self.program;
        let mut machine = Machine::<f64, 1>::new(0.0, program);
        machine.register_mut(Program::POINT)[0] = Quad(program.algebra.project(point).0);
        let mut points = Vec::new();
        for step in 0..=self.iterations {
            let section = if step == 0 { &program.start } else { &program.step };
            machine.run(section);
            points.push(Number(machine.register(Program::Z)[0].0));
            let (goes_on, settles) = self.verdict(&machine, section, 0);
            if !goes_on {
                return (points, settles);
            }
        }
        (points, program.step.settles.is_none())
    }

    /// Where orbits go on from their latest point, and where they have settled instead.
    #[inline(always)]
    fn verdict<T: Real, const WIDTH: usize>(
        &self,
        machine: &Machine<T, WIDTH>,
        section: &Section,
        slot: usize,
    ) -> (T::Mask, T::Mask) {
        let size = machine.register(self.program.gauge)[slot].norm_squared();
        let mut stays = size.at_most(size.constant(self.limit * self.limit));
        if let Some(escapes) = section.escapes {
            stays = stays & !machine.holds(escapes, slot);
        }
        match section.settles {
            Some(settles) => (stays & !machine.holds(settles, slot), stays & machine.holds(settles, slot)),
            None => (stays, stays & !stays),
        }
    }
}

struct OutcomeTracker<'a, T> {
    zero: T,
    field: &'a Field,
    orbit_measure: OrbitMeasure,
    progress: &'a Progress,
    frame: Frame<T>,
    machine: Machine<T, GROUP>,
    folded: Option<Folded<T>>,
}

/// One vector of orbits, as far as they have gone.
#[derive(Clone, Copy)]
struct Tally<T: Real> {
    is_live: T::Mask,
    has_settled: T::Mask,
    steps: T,
    last: Quad<T>,
    measure: T,
    /// For growth: where the orbit is not yet far, and its last two squared magnitudes.
    is_near: T::Mask,
    sizes: [T; 2],
}

impl<'a, T: Packet> OutcomeTracker<'a, T> {
    fn new(zero: T, field: &'a Field, orbit_measure: OrbitMeasure, progress: &'a Progress) -> Self {
        Self {
            zero,
            field,
            orbit_measure,
            progress,
            frame: field.frame.cast(zero),
            machine: Machine::new(zero, &field.program),
            folded: Folded::new(zero, field)
                .filter(|_| orbit_measure == OrbitMeasure::Growth && field.limit < FAR),
        }
    }

    #[inline(always)]
    fn load(&self, coordinates: &[f64]) -> T {
        if T::LANES == 1 {
            return self.zero.constant(coordinates[0]);
        }
        let mut narrow = [0.0; 16];
        for (narrow, &wide) in narrow.iter_mut().zip(&coordinates[..T::LANES]) {
            *narrow = wide as f32;
        }
        self.zero.load(&narrow)
    }

    #[inline(always)]
    fn grow_group(&self, folded: &Folded<T>, [x, y, z]: &Places, first: usize, outcomes: &mut Outcomes) {
        let mut points = [[self.zero; 3]; GROUP];
        for (slot, point) in points.iter_mut().enumerate() {
            let at = first + slot * T::LANES;
            *point = [self.load(&x[at..]), self.load(&y[at..]), self.load(&z[at..])];
        }
        let all_steps = self.zero.constant(self.field.iterations.into());
        for (slot, end) in folded.growth(&points, FAR, EXTRA_STEPS).iter().enumerate() {
            let (at, is_near) = (first + slot * T::LANES, end.sizes[1].less(self.zero.constant(FAR * FAR)));
            outcomes.inside |= T::bits(end.is_inside) << at;
            T::select(is_near, all_steps, smooth_step(end.steps, end.sizes))
                .store(&mut outcomes.measure[at..]);
        }
    }

    /// Follows the group of points from `first` on.
    #[inline(always)]
    fn follow_group(&mut self, [x, y, z]: &Places, first: usize, outcomes: &mut Outcomes) {
        let (zero, field, program) = (self.zero, self.field, &self.field.program);
        for slot in 0..GROUP {
            let at = first + slot * T::LANES;
            let point = [self.load(&x[at..]), self.load(&y[at..]), self.load(&z[at..])];
            self.machine.register_mut(Program::POINT)[slot] = self.frame.number_at(point);
        }
        self.machine.run(&program.start);
        let starts = *self.machine.register(Program::Z);
        let measure = if matches!(self.orbit_measure, OrbitMeasure::Trap(_) | OrbitMeasure::Rest) {
            zero.constant(f32::MAX.into())
        } else {
            zero
        };
        let mut tallies = [Tally {
            is_live: zero.mask(0),
            has_settled: zero.mask(0),
            steps: zero,
            last: starts[0],
            measure,
            is_near: zero.mask(u64::MAX),
            sizes: [zero; 2],
        }; GROUP];
        let mut pending = zero.mask(0);
        for (slot, tally) in tallies.iter_mut().enumerate() {
            (tally.is_live, tally.has_settled) = field.verdict(&self.machine, &program.start, slot);
            (tally.last, tally.sizes[1]) = (starts[slot], starts[slot].norm_squared());
            pending = pending | tally.is_live;
        }

        let grows = self.orbit_measure == OrbitMeasure::Growth && !program.has_own_rule();
        for step in 0..field.iterations + if grows { EXTRA_STEPS } else { 0 } {
            if (T::bits(pending) == 0 && !grows) || self.progress.is_cancelled() {
                break;
            }
            self.machine.run(&program.step);
            pending = zero.mask(0);
            for (slot, tally) in tallies.iter_mut().enumerate() {
                if step < field.iterations {
                    self.take_step(slot, tally);
                }
                pending = pending | if grows { self.grow(slot, tally) } else { tally.is_live };
            }
            if T::bits(pending) == 0 {
                break;
            }
        }

        for (slot, tally) in tallies.iter().enumerate() {
            let at = first + slot * T::LANES;
            let is_inside = if program.step.settles.is_some() { tally.has_settled } else { tally.is_live };
            outcomes.inside |= T::bits(is_inside) << at;
            tally.steps.store(&mut outcomes.steps[at..]);
            (tally.last - starts[slot]).abs().store(&mut outcomes.displacement[at..]);
            for part in 0..4 {
                tally.last.0[part].store(&mut outcomes.last[part][at..]);
            }
            let measure = match self.orbit_measure {
                // An orbit that turned back instead has only its whole step.
                OrbitMeasure::Growth if grows => {
                    T::select(tally.is_near, tally.steps, smooth_step(tally.measure, tally.sizes))
                }
                OrbitMeasure::Growth => tally.steps,
                _ => tally.measure,
            };
            measure.store(&mut outcomes.measure[at..]);
        }
    }

    #[inline(always)]
    fn take_step(&self, slot: usize, tally: &mut Tally<T>) {
        let (z, was_live) = (self.machine.register(Program::Z)[slot], tally.is_live);
        let (mut goes_on, settles) = self.field.verdict(&self.machine, &self.field.program.step, slot);
        match self.orbit_measure {
            OrbitMeasure::Nothing | OrbitMeasure::Growth => {}
            OrbitMeasure::Length => {
                tally.measure = T::select(was_live, tally.measure + (z - tally.last).abs(), tally.measure)
            }
            OrbitMeasure::Trap(trap) => {
                tally.measure = T::select(was_live, tally.measure.lesser(trap.distance(z)), tally.measure)
            }
            OrbitMeasure::Rest => {
                tally.measure = T::select(was_live, (z - tally.last).norm_squared(), tally.measure);
                // A formula that says where it settles must get there before the orbit ends.
                let rest = if self.field.program.step.settles.is_some() { AT_REST / 10.0 } else { AT_REST };
                goes_on = goes_on & !tally.measure.less(self.zero.constant(rest * rest));
                tally.measure = T::select(was_live & settles, self.zero, tally.measure);
            }
        }
        tally.steps = T::select(was_live, tally.steps + self.zero.one(), tally.steps);
        tally.last = Quad::select(was_live, z, tally.last);
        tally.has_settled = tally.has_settled | (was_live & settles);
        tally.is_live = was_live & goes_on;
    }

    /// Counts the steps to [`FAR`] in the measure. Returns where there is more to follow.
    #[inline(always)]
    fn grow(&self, slot: usize, tally: &mut Tally<T>) -> T::Mask {
        let (size, was_near) = (self.machine.register(Program::Z)[slot].norm_squared(), tally.is_near);
        tally.measure = T::select(was_near, tally.measure + size.one(), tally.measure);
        tally.sizes =
            [T::select(was_near, tally.sizes[1], tally.sizes[0]), T::select(was_near, size, tally.sizes[1])];
        tally.is_near = was_near & size.less(size.constant(FAR * FAR));
        tally.is_near | tally.is_live
    }
}

/// n − log(ln|zₙ| / ln FAR), to the base of the degree that the last step showed.
#[inline(always)]
fn smooth_step<T: Real>(n: T, [before, after]: [T; 2]) -> T {
    let after = n.constant(1e37).lesser(after).greater(n.constant(FAR * FAR)).ln();
    let degree = (after / before.greater(n.constant(2.0)).ln()).greater(n.constant(1.01));
    n - (after.times(1.0 / (FAR * FAR).ln()).ln() / degree.ln()).saturate()
}

impl Trap {
    #[inline(always)]
    fn distance<T: Real>(self, z: Quad<T>) -> T {
        let [a, b, ..] = z.0;
        match self {
            Self::Point => z.abs(),
            Self::Circle => (z.abs() - a.one()).abs(),
            Self::Square => (a.abs().greater(b.abs()) - a.one()).abs(),
            Self::Cross => a.abs().lesser(b.abs()),
        }
    }
}

impl<T: Packet> OutcomeSampler for OutcomeTracker<'_, T> {
    fn follow(&mut self, places: &Places, outcomes: &mut Outcomes) {
        outcomes.inside = 0;
        if let Some(folded) = &self.folded {
            return self.zero.out_of_line(
                #[inline(always)]
                || {
                    for first in (0..BATCH).step_by(GROUP * T::LANES) {
                        self.grow_group(folded, places, first, outcomes);
                    }
                },
            );
        }
        self.zero.vectorize(
            #[inline(always)]
            || {
                for first in (0..BATCH).step_by(GROUP * T::LANES) {
                    self.follow_group(places, first, outcomes);
                }
            },
        );
    }
}
